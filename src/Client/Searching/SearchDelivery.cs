using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Searching;

namespace Downrun.Client.Searching;

/// <summary>Runs a search, and prints each find as it comes.</summary>
/// <param name="target">Where certificates go; null to write none.</param>
internal sealed class SearchDelivery(SearchPlan plan, JobStore store, ProofFolder? target)
{
    private readonly RequestJob<long> _job = JobOf(plan);
    private int _unproved;

    /// <summary>The job's status, if it is done and only to be read.</summary>
    public JobStatus? Finished { get; init; }

    public static RequestJob<long> JobOf(SearchPlan plan) => new(JobKind.Search, plan.Request, plan.Request.Label);

    public async Task<int> RunAsync(CancellationToken cancellation)
    {
        var finds = new ResultStream<Find>(_job, store, Find.Read, (find, isStored) => DeliverAsync(find, isStored, cancellation));
        await (Finished is null ? finds.RunAsync(JobKind.Search.StepNoun(), cancellation) : finds.ReadAsync(Finished, cancellation));
        if (!plan.Request.First || finds.Delivered == 0)
        {
            Terminal.Note($"{Display.Count(finds.Delivered, "find")} among {Display.Count(plan.Request.Count, "value")}.");
        }

        if (_unproved > 0)
        {
            throw UserError.CouldNotFinish($"{Display.Count(_unproved, "find")} could not be proved; 'downrun prove' says why.");
        }

        return finds.Delivered > 0 ? ExitCode.Success : ExitCode.Negative;
    }

    private async Task DeliverAsync(Find find, bool isStored, CancellationToken cancellation)
    {
        BigInteger number = plan.NumberOf(find);
        if (isStored && find.Certificate is Certificate stored
            && (stored.Number != number || !(await Verifier.VerifyAsync(stored, store.Runner, cancellation)).IsValid))
        {
            throw JobText.DoesNotVerify(_job.Id, store.Parsed);
        }

        string? path = find.Certificate is null ? null : target?.Write(find.Certificate, plan.Request.Format);
        _unproved += plan.Request.Prove && find.Certificate is null ? 1 : 0;

        // Below 2^64 the test decides.
        bool isPrime = find.Certificate is not null || number <= ulong.MaxValue;
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            PrintJson(find, number, isPrime, path);
            return;
        }

        string verdict = $"{(isPrime ? "prime" : "a probable prime")} ({Display.Count(Big.CountDigits(number), "digit")})";
        Terminal.Result($"{plan.Text.ExpressionOf(find)} is {verdict}{(path is null ? "" : $": {path}")}");
    }

    private void PrintJson(Find find, BigInteger number, bool isPrime, string? path) => JsonLine.Print(json =>
    {
        json.WriteString("id", _job.Id);
        json.WriteString("expression", plan.Text.ExpressionOf(find));
        json.WriteBig("at", plan.Text.VariableOf(find));
        json.WriteString("verdict", isPrime ? "prime" : "probable-prime");
        json.WriteNumber("digits", Big.CountDigits(number));
        if (path is not null)
        {
            json.WriteString("certificate", path);
        }

        json.WriteBig("number", number);
    });
}
