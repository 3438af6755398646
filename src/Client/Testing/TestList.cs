using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Testing;

/// <summary>Cuts a list of numbers into jobs, and runs or submits them.</summary>
internal sealed class TestList(TestPlanner planner, JobStore store, TestPrinter printer)
{
    /// <summary>
    /// A longer file becomes several jobs. Each test counts with its number, and with what it takes in memory beside that.
    /// </summary>
    private const int BytesPerJob = 8 << 20;
    private const int BytesPerTest = 100;

    /// <summary>A job's results come in order, so with <c>--unordered</c> a test that takes this long is a job of its own.</summary>
    private const double NoticeableSeconds = 0.1;

    private readonly bool _isUnordered = store.Parsed.GetValue(NumberSource.Unordered);
    private UserError? _interruption;

    /// <returns>The exit code.</returns>
    public async Task<int> RunAsync(IEnumerable<InputNumber> numbers)
    {
        IAsyncEnumerable<List<int>> codes = OrderedWork.RunAsync(
            CutIntoJobs(numbers.Select(planner.Plan)),
            (part, _) => RunJobAsync(part),
            () => _isUnordered && !planner.MakesTables ? store.ListWidth : 1,
            CancellationToken.None,
            keepsOrder: false);
        int code = ExitCode.Success;
        await foreach (List<int> ready in codes)
        {
            ready.ForEach(each => code = Math.Max(code, each));
        }

        return _interruption is null ? code : throw _interruption;
    }

    private async Task<int> RunJobAsync(List<PlannedNumber> part)
    {
        var batch = new TestBatch(part, new TestJob(planner.RequestFor(part)), store, printer);
        try
        {
            store.Cancellation.ThrowIfCancellationRequested();
            return await (store.Parsed.GetValue(JobOptions.Detach) ? batch.DetachAsync() : batch.RunAsync(stored: null));
        }
        catch (Exception failure) when (UserError.From(failure) is { Code: ExitCode.Interrupted } error)
        {
            _interruption ??= error;
            batch.ReportUnfinished();
            return error.Code;
        }
    }

    /// <summary>The numbers are computed as they are needed, so only the running jobs' worth is held at a time.</summary>
    private IEnumerable<List<PlannedNumber>> CutIntoJobs(IEnumerable<PlannedNumber> numbers)
    {
        (List<PlannedNumber> part, long bytes) = ([], 0);
        foreach (PlannedNumber planned in numbers)
        {
            if (Terminal.HasLostReader)
            {
                throw _interruption ?? UserError.From(new OperationCanceledException());
            }

            bool isLong = _isUnordered && planner.SecondsOf(planned) > NoticeableSeconds;
            if (!isLong)
            {
                part.Add(planned);
                bytes += Math.Max(planned.Methods.Length, 1) * (planned.Number.Value.GetByteCount() + BytesPerTest);
            }

            // The short tests must not wait for a place that the long ones have taken.
            if (bytes >= BytesPerJob || (isLong && part.Count > 0))
            {
                yield return part;
                (part, bytes) = ([], 0);
            }

            if (isLong)
            {
                yield return [planned];
            }
        }

        yield return part;
    }
}
