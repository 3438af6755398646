using System.CommandLine;
using System.Diagnostics;
using Downrun.Hosting.Access;
using Downrun.Hosting.Workers;

namespace Downrun.Bench.Cluster;

/// <summary>A stand-in silo with SQLite, and trusted workers that dial it under TLS on loopback.</summary>
internal sealed class LocalWorkers : IStandInCluster
{
    /// <summary>As many as there are silos in a usual run. Each worker has its own line, threads and operands.</summary>
    private const int MostProcesses = 16;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("downrun-workers-");
    private readonly List<Process> _processes = [];

    public LocalWorkers(int workers, int threadsEach)
    {
        const int FirstPort = LocalCluster.FirstPort;
        Start(
            "--silo-port", $"{FirstPort}", "--gateway-port", $"{FirstPort + 1}", "--http-port", $"{FirstPort + 2}",
            "--data", _folder.FullName, "--threads", $"{threadsEach}", "--invite", InvitationFile, "--invite-trusted");
        foreach (IGrouping<int, int> group in Enumerable.Range(0, workers).GroupBy(worker => worker % MostProcesses))
        {
            Start("work", InvitationFile, $"{group.Count()}", $"{threadsEach}");
        }
    }

    private string InvitationFile => Path.Combine(_folder.FullName, "invitation.json");

    /// <summary>What each process of workers runs.</summary>
    public static Command CreateCommand()
    {
        var (invitation, workers, threads) = (new Argument<string>("FILE"), new Argument<int>("WORKERS"), new Argument<int>("THREADS"));
        var command = new Command("work") { invitation, workers, threads };
        command.Hidden = true;
        command.SetAction(parsed => Task.WhenAll(Enumerable.Range(0, parsed.GetValue(workers)).Select(
            index => WorkAsync($"{Environment.ProcessId}:{index}", parsed.GetRequiredValue(invitation), parsed.GetValue(threads)))));
        return command;
    }

    public Task<JobClient> ConnectAsync(CancellationToken cancellation) =>
        Invitation.ConnectAsync(InvitationFile, null, new DataFolder(_folder.FullName), cancellation);

    public async ValueTask DisposeAsync()
    {
        foreach (Process process in _processes)
        {
            process.Kill();
            await process.WaitForExitAsync();
            process.Dispose();
        }

        _folder.Delete(recursive: true);
    }

    private static async Task WorkAsync(string name, string invitation, int threads)
    {
        using var bench = new WorkerBench(StandInSilo.SettingsFor(threads));
        await new WorkerSession(name, bench, () => Invitation.Read(invitation).ForWorker(), _ => { }).RunAsync(CancellationToken.None);
    }

    private void Start(params string[] arguments)
    {
        Process process = Process.Start(new ProcessStartInfo(Environment.ProcessPath!, arguments) { RedirectStandardError = true })!;
        process.ErrorDataReceived += (_, line) => LocalCluster.ShowUnlessRoutine(line.Data);
        process.BeginErrorReadLine();
        _processes.Add(process);
    }
}
