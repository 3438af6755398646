using System.CommandLine;
using Downrun.Grains;
using Downrun.Hosting.Access;

namespace Downrun.Bench.Cluster;

/// <summary>
/// Runs a <see cref="LoadJob"/> on many silo processes, to see whether the dispatcher, the messages and the database keep up.
/// </summary>
internal static class LoadBenchmark
{
    public static Command Create()
    {
        var silos = new Option<int>("--silos") { DefaultValueFactory = _ => 16 };
        var threads = new Option<int>("--threads") { Description = "Of each silo or worker.", DefaultValueFactory = _ => 64 };
        var workers = new Option<int>("--workers") { Description = "This many workers and one silo with SQLite, in place of the silos." };
        var steps = new Option<int>("--steps")
        {
            Description = "Of each short run; the long one has a third.",
            DefaultValueFactory = _ => 6,
        };
        var command = new Command("load", "Drive steps whose items wait instead of computing.") { silos, workers, threads, steps };
        command.SetAction((parsed, cancellation) =>
            RunAsync(parsed.GetValue(silos), parsed.GetValue(workers), parsed.GetValue(threads), parsed.GetValue(steps), cancellation));
        return command;
    }

    private static async Task RunAsync(int silos, int workers, int threads, int steps, CancellationToken cancellation)
    {
        await using IStandInCluster cluster = workers > 0 ? new LocalWorkers(workers, threads) : new LocalCluster(silos, threads);
        await using JobClient jobs = await cluster.ConnectAsync(cancellation);
        var load = new LoadJob((workers > 0 ? workers + 1 : silos) * threads, steps);
        JobStatus job = await StandInSilo.FinishAsync(jobs, load, cancellation);
        string machines = workers > 0 ? $"{workers} workers and a silo with SQLite" : $"{silos} silos with PostgreSQL";
        Console.WriteLine($"{machines}, each of {threads} threads, on {Environment.ProcessorCount} cores");
        Console.Write(await load.ReadResultAsync(jobs.Open(job, cancellation).Result));
    }
}
