using System.CommandLine;
using Downrun.Bench.Cluster;
using Downrun.Silo.Startup;

// The script that starts a cluster runs this program in the place of downrun-silo, with that program's options.
if (args is ["--silo-port", ..])
{
    return await SiloCommandLine.Parse(args, StandInSilo.RunAsync).InvokeAsync(new() { ProcessTerminationTimeout = null });
}

var root = new RootCommand("Benchmarks of real silos and a real PostgreSQL, with stand-ins for the work. They need Linux.")
{
    LoadBenchmark.Create(),
    ResultBenchmark.Create(),
    LocalWorkers.CreateCommand(),
};
return await root.Parse(args).InvokeAsync();
