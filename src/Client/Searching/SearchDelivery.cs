using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;

namespace Downrun.Client.Searching;

/// <summary>Runs a search, and prints each find as it comes.</summary>
/// <param name="target">Where certificates go; null to write none.</param>
internal sealed class SearchDelivery(SearchJob job, JobStore store, ProofFolder? target)
{
    private int _unproved;

    /// <param name="stored">The job as it was found in the store; null if a command starts it.</param>
    public async Task<int> RunAsync(Delivery? stored)
    {
        var finds = new ResultStream<Find>(job, store, Deliver);
        await finds.RunAsync(stored);
        if (finds.PassedOver > 0)
        {
            Terminal.Note(finds.Delivered == 0 && job.Request.TakesExactly(finds.PassedOver, store.Cancellation)
                ? throw PlannedForm.NeverExact()
                : $"{Display.Count(finds.PassedOver, "value")} passed over, at which a division is not exact.");
        }

        if (!job.Request.First || finds.Delivered == 0)
        {
            long found = finds.Delivered / job.Request.Forms.Count;
            Terminal.Note($"{Display.Count(found, "find")} among {Display.Count(job.Request.Count, "value")}.");
        }

        if (_unproved > 0)
        {
            throw UserError.CouldNotFinish($"{Display.Count(_unproved, "find")} could not be proved; 'downrun prove' says why.");
        }

        return finds.Delivered > 0 ? ExitCode.Success : ExitCode.Negative;
    }

    private void Deliver(Find find)
    {
        string? path = find.Certificate is null ? null : target?.Write(new ProofFile(find.Certificate, job.Request.Format));
        _unproved += job.Request.Prove && find.Certificate is null ? 1 : 0;
        if (store.PrintsJson)
        {
            JsonLine.Print(job.ToJson(find, _ => path));
            return;
        }

        BigInteger number = job.NumberOf(find);
        string verdict =
            $"{(SearchJob.IsPrime(find, number) ? "prime" : "a probable prime")} ({Display.Count(Big.CountDigits(number), "digit")})";
        Terminal.Result($"{job.ExpressionOf(find)} is {verdict}{(path is null ? "" : $": {path}")}");
    }
}
