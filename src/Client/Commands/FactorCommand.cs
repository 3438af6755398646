using System.CommandLine;
using Downrun.Client.Factoring;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Proving.Factoring;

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

    public static Command Create()
    {
        var command = new Command("factor", "Factor a number, and prove each factor prime.")
        {
            Number, Seconds, Explain, ProofFolder.Output, SharedOptions.Force, SharedOptions.Format,
            SharedOptions.Json, SharedOptions.Threads,
        };
        JobOptions.AddTo(command);
        command.Add(JobOptions.Detach);
        command.SetAction(RunAsync);
        return command.WithExamples("downrun factor '2^256+1' --explain", "downrun factor '10^199+152' --seconds 600 > factors.txt");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string text = parsed.GetRequiredValue(Number);
        var request = new FactorRequest(NumberExpression.Parse(text))
        {
            Seconds = (int?)parsed.Integer(Seconds, 1, FactorRequest.MostSeconds),
            Format = SharedOptions.Format.Read(parsed) ?? CertificateFormat.Json,
        };
        if (request.Number.IsZero)
        {
            throw UserError.BadInput("0 has no factorisation, since every number divides it");
        }

        bool lacksFolder = parsed.GetValue(SharedOptions.Format) is not null && parsed.GetValue(ProofFolder.Output) is null;
        if (lacksFolder && !parsed.GetValue(JobOptions.Detach))
        {
            throw UserError.BadInput("--format is for the certificates, and needs -o FOLDER");
        }

        var job = new FactorJob(request, Display.Label(new InputNumber(null, request.Number) { Expression = text }));
        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(JobOptions.Detach))
        {
            return await job.DetachAsync(store, cancellation);
        }

        var report = new FactorReport(job, store) { Explains = parsed.GetValue(Explain) };
        return report.Print(await job.RunAsync(store, cancellation));
    }
}
