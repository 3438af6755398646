using Downrun.Client.Output;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>Takes a job with a <see cref="ResultLog"/> to its end, and hands on each result as soon as it is saved.</summary>
/// <param name="deliver">Gets each result once, in order. One from storage or a cluster has been checked.</param>
internal sealed class ResultStream<T>(LoggedJob<T> job, JobStore store, Action<T> deliver)
{
    private volatile JobProgress? _saved;
    private JobRunner<long>? _runner;
    private ResultLog? _log;
    private long _read;

    /// <summary>How many results have been handed on.</summary>
    public long Delivered { get; private set; }

    /// <summary>How many inputs the job could not use; known when it has ended.</summary>
    public long PassedOver { get; private set; }

    /// <param name="stored">The job as it was found in the store; null if a command starts it.</param>
    public async Task RunAsync(Delivery? stored)
    {
        if (stored?.Finished is JobStatus finished)
        {
            await DeliverRestAsync(await store.ReadCheckedResultAsync(job, finished), null);
            return;
        }

        using var progress = new ProgressDisplay(store.Parsed, job);
        _runner = new JobRunner<long>(store, job, report => progress.Report(_saved = report));
        Task<long> run = _runner.RunAsync(stored?.Status);
        while (await Task.WhenAny(run, Task.Delay(ResultLog.PollPeriod, CancellationToken.None)) != run)
        {
            if (_saved?.Steps > Delivered && !store.Cancellation.IsCancellationRequested)
            {
                await DeliverUnlessInterruptedAsync();
            }
        }

        await DeliverRestAsync(await run, _runner.UnstoredJournal);
    }

    /// <summary>Runs the job in memory alone, and hands on the results that are still missing.</summary>
    public async Task RunUnsavedAsync()
    {
        using var progress = new ProgressDisplay(store.Parsed, job);
        var context = new JobContext(store.Runner, new MemoryJournal()) { Report = progress.Report, ReportWrongResult = Terminal.Note };
        Task run = Task.Run(() => job.RunAsync(context, store.Cancellation), CancellationToken.None);
        _read = 0;
        await DeliverAsync(new ResultLog(context.Journal).FollowAsync(run, job.ReadEntry), isStored: false);
    }

    private async Task DeliverRestAsync(long count, IJournal? unstored)
    {
        ResultLog log = unstored is null ? await OpenLogAsync() : new ResultLog(unstored);
        await (unstored is null ? DeliverSavedAsync(log) : DeliverUnstoredAsync(log));
        PassedOver = log.PassedOver;
        if (Delivered != count)
        {
            throw Damaged();
        }
    }

    /// <summary>A run that needed no storage has handed on nothing yet.</summary>
    private async Task DeliverUnstoredAsync(ResultLog log)
    {
        List<T> results = await log.ReadNewAsync(job.ReadEntry).ToListAsync(store.Cancellation);
        Terminal.Gather(() => results.ForEach(result =>
        {
            store.Cancellation.ThrowIfCancellationRequested();
            deliver(result);
            Delivered++;
        }));
    }

    /// <summary>After Ctrl-C the run is what says how to go on.</summary>
    private async Task DeliverUnlessInterruptedAsync()
    {
        try
        {
            await DeliverSavedAsync(await OpenLogAsync());
        }
        catch (OperationCanceledException) when (store.Cancellation.IsCancellationRequested)
        {
        }
    }

    private async Task DeliverSavedAsync(ResultLog log)
    {
        try
        {
            await DeliverAsync(log.ReadNewPagesAsync(row => job.ReadPageAsync(log, row, RedoAsync)), isStored: true);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    private async Task<IJournal> RedoAsync(Job part)
    {
        Terminal.Note($"Some saved results of {job.Id} are damaged, and are computed again.");
        var context = new JobContext(store.Runner, new MemoryJournal());
        await part.RunToEndAsync(context, store.Cancellation);
        return context.Journal;
    }

    private async Task<ResultLog> OpenLogAsync() => _log ??= new ResultLog((await store.OpenAsync(new JobStatus { Id = job.Id })).Journal);

    private async Task DeliverAsync(IAsyncEnumerable<T> results, bool isStored)
    {
        await foreach (T result in results)
        {
            store.Cancellation.ThrowIfCancellationRequested();
            if (++_read > Delivered)
            {
                // A checksum guards the way through storage of what this process has computed.
                bool isTrusted = !isStored || _runner is { IsAllOwnWork: true };
                deliver(
                    isTrusted || await job.ConfirmsAsync(result, Delivered, store.Runner, store.Cancellation) ? result : throw Damaged());
                Delivered++;
            }
        }
    }

    private UserError Damaged() => JobText.DoesNotVerify(job.Id, store.Parsed);
}
