using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class CountCommand
{
    private static readonly Option<bool> Explain = new("--explain")
    {
        Description = "Show the working, such as each prime with its residue.",
    };

    public static KindCommand Kind => KindCommand.For<CountJob>(
        CountJob.Definition, async (job, delivery) => CountReport.Print(job, await delivery.ResultAsync(job), delivery.Store.PrintsJson));

    public static Command Create()
    {
        var command = new Command("count", "Count the points of an elliptic curve.");
        CurveOptions.AddTo(command);
        command.Add(CurveOptions.Method);
        command.Add(CurveOptions.Group);
        command.Add(Explain);
        command.Add(SharedOptions.Json);
        command.Add(SharedOptions.Threads);
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun count --p 19 --a 2 --b 1 --method schoof --explain",
            "downrun count --p '2^255-19' --form montgomery --a 486662 --group",
            "downrun count --p 1009 --modulus 'z^2+11' --a '3*z+1' --b z",
            "downrun count --p 2 --modulus 'z^17+z^3+1' --weierstrass 1,0,0,0,0x1f2b");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var job = new CountJob(CurveOptions.Read(parsed).Read(cancellation));
        await using var store = new JobStore(parsed, cancellation);
        return parsed.GetValue(JobOptions.Detach)
            ? await store.DetachAsync(job)
            : CountReport.Print(job, await store.RunAsync(job), store.PrintsJson, parsed.GetValue(Explain));
    }
}
