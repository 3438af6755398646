using System.Diagnostics;
using Downrun.Grains.Storage;
using Downrun.Hosting.Storage;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>Needs the programs of 1.0.0, anywhere under the folder that DOWNRUN_RELEASED names.</summary>
[Trait("Category", "Slow")]
public sealed class UpgradeTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public async Task A_cluster_is_upgraded_during_a_proof_under_the_eyes_of_a_released_console()
    {
        string released = Released("downrun-silo");
        using var database = new PostgresServer();
        string[] cluster = ["--cluster", database.Url];
        using var first = new SiloProcess(released, new Dictionary<string, string>(), cluster);
        using var second = new SiloProcess(released, new Dictionary<string, string>(), cluster);
        await Task.WhenAll(first.UntilReadyAsync(), second.UntilReadyAsync());
        string finished = RunOld(["prove", SamplePrimes.Quick, .. cluster]).Json().Text("id");
        string id = RunOld(["prove", SamplePrimes.Lasting, "--format", "pari", "--detach", .. cluster]).Json().Text("id");
        using var watcher = new RunningProcess(OldConsole(["watch", id, .. cluster]));
        await watcher.WaitForErrorLineAsync(@"\b([3-9]|\d\d+) steps");

        await Task.WhenAll(first.StopAsync(), second.StopAsync());
        int saved = JobRecord.Decode(id, await new PostgresDatabase(database.Url).ReadAsync(id, RowNames.Record)).Status.Steps;
        using var upgraded = new SiloProcess(cluster);
        await upgraded.Process.WaitForErrorLineAsync($"{id} .* runs here, from step {saved}");
        Assert.Equal(0, (await watcher.WaitForExitAsync()).ExitCode);

        string[] gateway = ["--gateway", upgraded.Gateway];
        Assert.InRange(
            (await new ApiClient(upgraded.Url(""), null).GetAsync($"/api/jobs/{id}")).Json.Number("resumedSteps"), saved, int.MaxValue);
        Assert.True(Pari.AcceptsCertificate(_console.Read(RunOld(["export", id, .. gateway]).Json().Text("certificate"))));
        Assert.Equal(0, _console.Run(["export", finished, .. cluster]).ExitCode);
        Assert.Equal("27", RunOld(["count", "--p", "19", "--a", "2", "--b", "1", .. gateway]).Json().Text("order"));
        string other = RunOld(["prove", SamplePrimes.Endless, "--detach", .. gateway]).Json().Text("id");
        (string, string)[] commands = [("pause", "paused"), ("resume", "running"), ("cancel", "cancelled"), ("delete", "deleted")];
        foreach ((string command, string state) in commands)
        {
            Assert.Equal(state, RunOld([command, other, .. gateway]).Json().Text("state"));
        }

        // The manual's last step, for a database that is to be shared.
        database.Execute("DROP TABLE OrleansQuery");
        Assert.Equal(3, _console.Run(["list", "--json", .. cluster]).JsonLines().Length);
    }

    [Fact]
    public async Task A_released_console_uses_a_database_that_this_version_created()
    {
        Released("downrun");
        await using RealCluster cluster = await RealCluster.StartAsync(1);
        Assert.Equal("prime", RunOld(["prove", SamplePrimes.Quick, "--gateway", cluster.Silos[0].Gateway]).Json().Text("verdict"));
        cluster.Database.Execute("CREATE VIEW OrleansQuery AS TABLE downrun_queries");
        Assert.Single(RunOld(["list", "--cluster", cluster.Database.Url]).JsonLines());
    }

    private static string Released(string program)
    {
        string folder = Environment.GetEnvironmentVariable("DOWNRUN_RELEASED");
        Assert.SkipUnless(Directory.Exists(folder), "DOWNRUN_RELEASED names no folder with the programs of 1.0.0.");
        return Directory.GetFiles(folder, OperatingSystem.IsWindows() ? program + ".exe" : program, SearchOption.AllDirectories)[0];
    }

    private ProcessStartInfo OldConsole(string[] arguments) =>
        new(Released("downrun"), [.. arguments, "--json", "--data", _console.DataFolder]) { WorkingDirectory = _console.Folder };

    private ToolResult RunOld(string[] arguments) => Tool.Run(OldConsole(arguments));
}
