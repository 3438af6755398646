using System.CommandLine;
using Downrun.Client.Factoring;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class FactorCommand
{
    private static readonly Argument<string> Number = new("NUMBER") { Description = "A positive number or expression, as for prove." };

    private static readonly Option<string> Seconds = new("--seconds")
    {
        HelpName = "N",
        Description =
            $"Stop after so long. By default the search stops after {FactorRequest.DefaultSeconds}, and proofs take what they need.",
    };

    private static readonly Option<bool> Explain = new("--explain") { Description = "Show which method or curve found each factor." };

    public static KindCommand Kind => KindCommand.For<FactorJob>(FactorJob.Definition, async (job, delivery) =>
        new FactorReport(job, delivery.Store, delivery.OpenFolder()).Print(await delivery.ResultAsync(job)));

    public static Command Create()
    {
        var command = new Command("factor", "Factor a number, and prove each factor prime.")
        {
            Number, Seconds, FactorsOption.OfNumber, Explain, ProofFolder.Output, SharedOptions.Force, SharedOptions.Format,
            SharedOptions.Json, SharedOptions.Threads,
        };
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples("downrun factor '2^256+1' --explain", "downrun factor '10^199+152' --seconds 600 > factors.txt");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int? seconds = (int?)parsed.Integer(Seconds, 1, FactorRequest.MostSeconds);
        var job = FactorJob.Of(parsed.GetRequiredValue(Number), seconds, SharedOptions.Format.Read(parsed));
        job = job.Knowing(FactorsOption.ReadDivisors(parsed, job.Request.Number));
        bool lacksFolder = parsed.GetValue(SharedOptions.Format) is not null && parsed.GetValue(ProofFolder.Output) is null;
        if (lacksFolder && !parsed.GetValue(JobOptions.Detach))
        {
            throw UserError.BadInput("--format is for the certificates, and needs -o FOLDER");
        }

        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(JobOptions.Detach))
        {
            return await store.DetachAsync(job);
        }

        ProofFolder? folder = ProofFolder.NamedIn(parsed) is null ? null : new ProofFolder(parsed);
        return new FactorReport(job, store, folder) { Explains = parsed.GetValue(Explain) }.Print(await store.RunAsync(job));
    }
}
