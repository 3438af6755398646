using Downrun.Client.Output;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>
/// Takes one job to its result. A new job starts at once on local threads, and a silo takes it over if it lasts.
/// Whatever names a grain type stands in a method of its own, so that a short job loads neither Orleans nor SQLite.
/// </summary>
internal sealed class JobRunner<TResult>(JobStore store, Job<TResult> job, Action<JobProgress> report)
{
    private JobStatus? _last;
    private bool _ranHere;

    /// <summary>The journal of a run that ended on local threads; null if the store has it.</summary>
    public IJournal? UnstoredJournal { get; private set; }

    /// <summary>Whether this process has done all the work so far, as it has on a job that was new to the data folder.</summary>
    public bool IsAllOwnWork { get; private set; }

    /// <summary>An interruption ends in a <see cref="UserError"/> that says how to go on, once the work is saved.</summary>
    /// <param name="stored">Its status, if it was found in the store. A folder that was copied without its locks does not tell.</param>
    public async Task<TResult> RunAsync(JobStatus? stored)
    {
        if (stored is not null || store.IsCluster || store.Folder.MayHold(job))
        {
            return await RunStoredAsync(null);
        }

        IsAllOwnWork = true;
        using var headStart = new HeadStart<TResult>(job, store.Runner, store.Cancellation);
        await headStart.WaitWhileShortAsync();
        UnstoredJournal = headStart.Journal;
        return await (headStart.NeedsNoStorage ? headStart.Result : RunStoredAsync(headStart));
    }

    private async Task<TResult> RunStoredAsync(HeadStart<TResult>? headStart)
    {
        JobSubmission submission = store.SubmissionOf(job);
        if (headStart is not null)
        {
            await Task.WhenAny(headStart.Result, WarmUpAsync());
            if (headStart.NeedsNoStorage)
            {
                return await headStart.Result;
            }

            await store.ClientAsync();
            headStart.Stop();
            submission = submission.WithHeadStart(headStart.Journal, headStart.Elapsed, headStart.CoreTime.Total);
        }

        UnstoredJournal = null;
        JobStatus status = await FinishAsync(submission);
        if (status.State != JobState.Done)
        {
            store.Folder.Database.RequirePresent();
            throw JobText.Unfinished(status, store.Parsed);
        }

        // This process's silo has just checked its result, and a checksum guards the way through storage.
        return await (_ranHere ? job.ReadResultAsync(store.Folder.Open(status, store.Cancellation).Result) : CheckAsync(status));
    }

    private Task<TResult> CheckAsync(JobStatus status)
    {
        report(JobText.Progress(status) with { Stage = "checking the stored result" });
        return store.ReadCheckedResultAsync(job, status);
    }

    /// <summary>The first call to a silo is slow, and is best made while the local run still works.</summary>
    private async Task WarmUpAsync() => await (await store.ClientAsync()).ListAsync(job.Id, CancellationToken.None);

    private async Task<JobStatus> FinishAsync(JobSubmission submission)
    {
        try
        {
            while (true)
            {
                JobStatus? stored = store.IsCluster ? null : await FollowOtherConsoleAsync();

                if (stored is { State: JobState.Done, Verdict: not JobVerdict.Undecided })
                {
                    return stored;
                }

                if (await TrySubmitAsync(submission) is JobStatus submitted)
                {
                    _ranHere = !store.IsCluster && submitted.State != JobState.Done;
                    return await (await store.ClientAsync()).WatchAsync(submitted, Show, store.Cancellation);
                }

                await Task.Delay(TimeSpan.FromMilliseconds(100), store.Cancellation);
            }
        }
        catch (OperationCanceledException) when (store.Cancellation.IsCancellationRequested)
        {
            throw JobText.Interrupted(job.Id, _last, store);
        }
    }

    /// <summary>The job's status in the data folder, once no other process runs it; null if the folder does not hold it.</summary>
    private async Task<JobStatus?> FollowOtherConsoleAsync()
    {
        if (await store.Folder.ListAsync(job.Id, CancellationToken.None) is not [JobStatus stored])
        {
            return null;
        }

        IsAllOwnWork = false;
        if (stored.State == JobState.Running)
        {
            Terminal.Note($"{job.Id} is already running on this data folder; following it.");
        }

        return stored.State == JobState.Queued ? stored : await store.Folder.WatchAsync(stored, Show, store.Cancellation);
    }

    /// <summary>Null when another console has just taken the job.</summary>
    private async Task<JobStatus?> TrySubmitAsync(JobSubmission submission)
    {
        try
        {
            // After Ctrl-C, a submission to this process's silo must still go through: it saves the head start.
            return await (await store.ClientAsync()).SubmitAsync(submission, store.IsCluster ? store.Cancellation : CancellationToken.None);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Locked)
        {
            return null;
        }
    }

    private void Show(JobStatus status)
    {
        _last = status;
        if (status.IsActive)
        {
            report(JobText.Progress(status));
        }
    }
}
