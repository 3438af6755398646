using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Client.Searching;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;

namespace Downrun.Client.Commands;

internal static class SearchCommand
{
    private static readonly Argument<string[]> Forms = new("FORM")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "An expression with one variable, such as 10^999+k or 3*2^n-1. With several, or with ±, all must be prime.",
    };

    private static readonly Option<string[]> Range = new("--range")
    {
        HelpName = "k=A..B[:STEP]",
        Description = "The variable, its first and last value, and perhaps a step.",
    };

    private static readonly Option<bool> Primes = new("--primes") { Description = "Take only prime values of the variable." };
    private static readonly Option<bool> First = new("--first") { Description = "Stop at the first find." };
    private static readonly Option<bool> Prove = new("--prove") { Description = "Prove each find, and write its certificate." };

    public static KindCommand Kind => KindCommand.For<SearchJob>(SearchJob.Definition, (job, delivery) =>
        new SearchDelivery(job, delivery.Store, job.Request.Prove ? delivery.OpenFolder(isImplied: true) : null).RunAsync(delivery));

    public static Command Create()
    {
        var command = new Command("search", "Find the primes of a form: sieve, test, and prove.")
        {
            Forms, Range, Primes, First, Prove, ProofFolder.Output, SharedOptions.Force, SharedOptions.Format,
            SharedOptions.Json, SharedOptions.Threads,
        };
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun search '10^499+k' --range k=1..5000 --prove -o found",
            "downrun search 'k*2^5000+1' --range k=1..10^6 --first",
            "downrun search 'k*2^1000±1' --range k=3..10^6:6",
            "downrun search '(10^n-1)/9' --range n=2..2000 --primes");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        bool proves = parsed.GetValue(Prove);
        CertificateFormat? format = SharedOptions.Format.Read(parsed);
        if (!proves && (format is not null || parsed.GetValue(ProofFolder.Output) is not null))
        {
            throw UserError.BadInput("-o and --format are for certificates, and need --prove");
        }

        SearchRequest request = ReadRange(parsed) with
        {
            PrimesOnly = parsed.GetValue(Primes),
            First = parsed.GetValue(First),
            Prove = proves,
            Format = format ?? CertificateFormat.Json,
        };
        var job = new SearchJob(new SearchPlan(request, cancellation).Request);
        await using var store = new JobStore(parsed, cancellation);
        return parsed.GetValue(JobOptions.Detach)
            ? await store.DetachAsync(job)
            : await new SearchDelivery(job, store, proves ? new ProofFolder(parsed) : null).RunAsync(stored: null);
    }

    private static SearchRequest ReadRange(ParseResult parsed)
    {
        try
        {
            return parsed.GetValue(Range) switch
            {
                [string range] => SearchRequest.Parse(parsed.GetRequiredValue(Forms), range),
                null or [] => throw UserError.BadInput("a search needs a range, such as --range k=1..20000"),
                _ => throw UserError.BadInput("a search has one variable, and so takes one --range"),
            };
        }
        catch (InputException failure)
        {
            throw UserError.BadInput($"{Range.Name}: {failure.Message}");
        }
    }
}
