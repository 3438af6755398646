using System.CommandLine;
using System.Net;
using System.Text.Json.Nodes;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Workers;

namespace Downrun.Client.Commands;

internal static class WorkCommand
{
    private static readonly TimeSpan IdleWatchPeriod = TimeSpan.FromMilliseconds(200);

    private static readonly Option<string> ExitWhenIdle = new("--exit-when-idle")
    {
        HelpName = "SECONDS",
        Description = "End after this long without work, or without a silo.",
    };

    private static readonly Option<string> Name = new("--name")
    {
        HelpName = "NAME",
        Description = "What the silo calls this worker; by default its host and process.",
    };

    public static Command Create()
    {
        var command = new Command("work", "Lend this machine's cores to a silo.")
        {
            SharedOptions.Threads, ExitWhenIdle, Name, SharedOptions.Data, SharedOptions.Json,
        };
        JobOptions.AddForWorking(command);
        command.SetAction(RunAsync);
        return command.WithExamples("downrun work --server team.json --exit-when-idle 60");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        Func<ServerConnection> locate = JobOptions.LocateForWorking(parsed);
        TimeSpan patience =
            parsed.Integer(ExitWhenIdle, 1, int.MaxValue) is { } seconds ? TimeSpan.FromSeconds((int)seconds) : TimeSpan.MaxValue;
        string name = ReadName(parsed);
        var settings = new GrainSettings { Threads = parsed.ThreadCount(), Cache = parsed.DataFolder().Cache, IsUnattended = true };
        using var bench = new WorkerBench(settings);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task working = new WorkerSession(name, bench, locate, Terminal.Note).RunAsync(stop.Token);
        while (!working.IsCompleted && bench.IdleTime < patience)
        {
            await Task.WhenAny(working, Task.Delay(IdleWatchPeriod, CancellationToken.None));
        }

        if (working.IsCompleted && !cancellation.IsCancellationRequested)
        {
            await working;
        }

        await stop.CancelAsync();
        await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Report(parsed, name, bench);
        return cancellation.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Success;
    }

    private static string ReadName(ParseResult parsed)
    {
        if (parsed.GetValue(Name) is { } given)
        {
            return WorkProtocol.IsName(given)
                ? given
                : throw UserError.BadInput($"--name takes 1 to {WorkProtocol.LongestName} letters, digits and the signs . _ @ : -");
        }

        string usual = $"{Dns.GetHostName()}:{Environment.ProcessId}";
        return WorkProtocol.IsName(usual) ? usual : $"worker:{Environment.ProcessId}";
    }

    private static void Report(ParseResult parsed, string name, WorkerBench bench)
    {
        double coreSeconds = Math.Round(bench.CoreTime.Total.TotalSeconds, 1);
        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(new JsonObject { ["name"] = name, ["itemsFinished"] = bench.FinishedItems, ["coreSeconds"] = coreSeconds });
        }
        else
        {
            Terminal.Result(FormattableString.Invariant($"{name} has finished {bench.FinishedItems} items in {coreSeconds} core-seconds"));
        }
    }
}
