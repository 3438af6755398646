using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Commands;

internal static class CountCommand
{
    private static readonly Option<bool> Explain = new("--explain")
    {
        Description = "Show the working, such as each prime with its residue.",
    };

    public static Command Create()
    {
        var command = new Command("count", "Count the points of an elliptic curve.");
        CurveOptions.AddTo(command);
        command.Add(CurveOptions.Method);
        command.Add(CurveOptions.Group);
        command.Add(Explain);
        command.Add(SharedOptions.Json);
        command.Add(SharedOptions.Threads);
        JobOptions.AddTo(command);
        command.Add(JobOptions.Detach);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun count --p 19 --a 2 --b 1 --method schoof --explain",
            "downrun count --p '2^255-19' --form montgomery --a 486662 --group",
            "downrun count --p 1009 --modulus 'z^2+11' --a '3*z+1' --b z",
            "downrun count --p 2 --modulus 'z^17+z^3+1' --weierstrass 1,0,0,0,0x1f2b");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        CountRequest request = CurveOptions.Read(parsed).Read(cancellation);
        var job = new CountJob(request);
        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(JobOptions.Detach))
        {
            return await DetachAsync(job, store, cancellation);
        }

        CountResult result;
        using (var progress = new ProgressDisplay("residue"))
        {
            result = await new JobRunner<CountResult>(store, job, progress.Report, cancellation).RunAsync();
        }

        return CountReport.Print(request, result, parsed.GetValue(SharedOptions.Json), parsed.GetValue(Explain));
    }

    private static async Task<int> DetachAsync(CountJob job, JobStore store, CancellationToken cancellation)
    {
        JobText.PrintState(await (await store.ClusterToDetachFromAsync()).SubmitAsync(job.CreateSubmission(), cancellation), store.Parsed);
        return ExitCode.Success;
    }
}
