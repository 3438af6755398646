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
    private ResultLog? _log;
    private long _read;

    /// <summary>How many results have been handed on.</summary>
    public long Delivered { get; private set; }

    /// <param name="finished">The job's status, if it is done and only to be read.</param>
    public async Task RunAsync(JobStatus? finished)
    {
        if (finished is not null)
        {
            await DeliverRestAsync(await store.ReadCheckedResultAsync(job, finished), null);
            return;
        }

        using var progress = new ProgressDisplay(job);
        var runner = new JobRunner<long>(store, job, report => progress.Report(_saved = report));
        Task<long> run = runner.RunAsync();
        while (await Task.WhenAny(run, Task.Delay(ResultLog.PollPeriod, CancellationToken.None)) != run)
        {
            if (_saved?.Steps > Delivered && !store.Cancellation.IsCancellationRequested)
            {
                await DeliverUnlessInterruptedAsync();
            }
        }

        await DeliverRestAsync(await run, runner.UnstoredJournal);
    }

    /// <summary>Runs the job in memory alone, and hands on the results that are still missing.</summary>
    public async Task RunUnsavedAsync()
    {
        using var progress = new ProgressDisplay(job);
        var context = new JobContext(store.Runner, new MemoryJournal()) { Report = progress.Report, ReportWrongResult = Terminal.Note };
        Task run = Task.Run(() => job.RunAsync(context, store.Cancellation), CancellationToken.None);
        _read = 0;
        await DeliverAsync(new ResultLog(context.Journal).FollowAsync(run, job.ReadEntry), isStored: false);
    }

    private async Task DeliverRestAsync(long count, IJournal? unstored)
    {
        await (unstored is null ? DeliverSavedAsync() : DeliverAsync(new ResultLog(unstored).ReadNewAsync(job.ReadEntry), isStored: false));
        if (Delivered != count)
        {
            throw Damaged();
        }
    }

    /// <summary>After Ctrl-C the run is what says how to go on, and a page that is damaged is the run's to mend.</summary>
    private async Task DeliverUnlessInterruptedAsync()
    {
        try
        {
            await DeliverAsync((await OpenLogAsync()).ReadNewAsync(job.ReadEntry), isStored: true);
        }
        catch (Exception failure) when (failure is InvalidDataException
            || (failure is OperationCanceledException && store.Cancellation.IsCancellationRequested))
        {
        }
    }

    private async Task DeliverSavedAsync()
    {
        try
        {
            await DeliverAsync((await OpenLogAsync()).ReadNewAsync(job.ReadEntry), isStored: true);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    private async Task<ResultLog> OpenLogAsync() => _log ??= new ResultLog((await store.OpenAsync(new JobStatus { Id = job.Id })).Journal);

    private async Task DeliverAsync(IAsyncEnumerable<T> results, bool isStored)
    {
        await foreach (T result in results)
        {
            store.Cancellation.ThrowIfCancellationRequested();
            if (++_read > Delivered)
            {
                deliver(
                    !isStored || await job.ConfirmsAsync(result, Delivered, store.Runner, store.Cancellation) ? result : throw Damaged());
                Delivered++;
            }
        }
    }

    private UserError Damaged() => JobText.DoesNotVerify(job.Id, store.Parsed);
}
