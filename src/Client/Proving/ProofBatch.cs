using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>
/// Proves the numbers of a list side by side, and prints their results. A number is computed when its turn comes,
/// and results that wait for an earlier one hold up new numbers once they fill their share of memory.
/// </summary>
internal sealed class ProofBatch(ProofPlan plan, JobStore store, CertificateTarget target) : IDisposable
{
    // A report has some small objects of its own, and a step has about six numbers as long as its N.
    private const int BytesPerReport = 1024;
    private const int NumbersPerStep = 6;

    private static readonly long MostWaitingBytes = Math.Min(64 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 16);

    private readonly ListProgress _progress = new(store.Parsed, plan.Numbers);
    private long _waitingBytes;
    private int _finished;

    public async Task<int> RunAsync()
    {
        // An interruption does not stop the list, since each number that is left gets its line.
        IAsyncEnumerable<List<Ending>> endings = OrderedWork.RunAsync(
            plan.Numbers.Index().TakeWhile(_ => !Terminal.HasLostReader),
            (entry, _) => EndAsync(entry.Item, entry.Index),
            () => Volatile.Read(ref _waitingBytes) < MostWaitingBytes ? int.MaxValue : 0,
            CancellationToken.None,
            (_, running) => running.Count < store.ListWidth,
            keepsOrder: !store.Parsed.GetValue(NumberSource.Unordered));
        int code = ExitCode.Success;
        await foreach (Ending ending in endings.SelectMany(ready => ready))
        {
            Interlocked.Add(ref _waitingBytes, -ending.Bytes);
            code = Math.Max(code, Print(ending));
        }

        string unfinished = Display.Count(plan.Numbers.Count - _finished, "number");
        return _finished == plan.Numbers.Count
            ? code
            : throw new UserError(
                ExitCode.Interrupted, $"interrupted, with {unfinished} to go. Progress is saved, and the same command goes on.");
    }

    public void Dispose() => _progress.Dispose();

    private int Print(Ending ending)
    {
        if (ending is { Error.Code: ExitCode.Interrupted, Id: string id })
        {
            NumberSource.ReportUnfinished(store.Parsed, ending.Number, id);
            return ExitCode.Interrupted;
        }

        _finished++;
        return ending.Report?.Print(store.PrintsJson, isOneOfSeveral: true)
            ?? NumberSource.ReportFailure(store.Parsed, ending.Number, ending.Error!);
    }

    private async Task<Ending> EndAsync(InputNumber number, int index)
    {
        var ending = new Ending(number);
        try
        {
            ProofJob job = plan.JobFor(number);
            ending = ending with { Id = job.Id };
            ending = store.Cancellation.IsCancellationRequested
                ? ending with { Error = UserError.From(new OperationCanceledException()) }
                : ending with { Report = await ProveAsync(job, index) };
        }
        catch (Exception failure)
        {
            ending = ending with { Error = UserError.From(failure) };
        }

        Interlocked.Add(ref _waitingBytes, ending.Bytes);
        _progress.Show(index, null);
        return ending;
    }

    private async Task<ProofReport> ProveAsync(ProofJob job, int index)
    {
        void Show(JobProgress progress) => _progress.Show(index, progress);
        return await ProofDelivery.VerifyExistingAsync(job, store, target, Show) ?? await ProofDelivery.RunAsync(job, store, target, Show);
    }

    /// <summary>What became of a number: a report, or an error.</summary>
    private sealed record Ending(InputNumber Number, string? Id = null, ProofReport? Report = null, UserError? Error = null)
    {
        public long Bytes
        {
            get
            {
                long stepBytes = (Report?.Outcome as ProofOutcome.Prime)?.Certificate.Steps.Sum(step => (long)step.N.GetByteCount()) ?? 0;
                return BytesPerReport + Number.Value.GetByteCount() + (NumbersPerStep * stepBytes);
            }
        }
    }
}
