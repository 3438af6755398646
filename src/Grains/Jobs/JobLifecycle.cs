using System.Diagnostics.CodeAnalysis;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

internal delegate Task<JobEnd> JobDriver(Job job, JobContext context, CancellationToken cancellation);

/// <summary>
/// The states of one job of any kind, and the ways between them. While the job does not run here, it trusts nothing but the store.
/// It is used in the turns of its grain.
/// </summary>
/// <param name="stayActive">Keeps the grain from being collected for this long.</param>
[SuppressMessage("Design", "CA1001", Justification = "A run disposes of itself when it ends, and deactivation ends it.")]
internal sealed class JobLifecycle(string id, JobServices services, JobDriver drive, Action<TimeSpan> stayActive)
{
    /// <summary>A job that ends its silo, as by taking all memory, must not take the whole cluster round in a circle.</summary>
    private const int MostBarrenRuns = 3;
    private const int LongestLabel = 200;

    private static readonly TimeSpan WatchPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(250);

    private JobRun? _run;

    /// <summary>A failure that could not be stored, as on a full disk.</summary>
    private JobStatus? _unsavedFailure;

    /// <summary>Whether jobs of that kind belong to this grain.</summary>
    public required Predicate<string> Owns { get; init; }

    private JobRun? LiveRun => _run is { Completion.IsCompleted: false } ? _run : null;

    private IJobDatabase Database => services.Store.Database;

    private IQueueGrain? Queue => services.Settings.IsUnattended ? services.Grains.GetGrain<IQueueGrain>(0) : null;

    /// <summary>Returns the job's state before, which is null for a new one, and its status now.</summary>
    public async Task<(JobState? Before, JobStatus Status)> SubmitAsync(JobSubmission submission, Job job, bool isPaged)
    {
        if (await RunThatGoesOnAsync() is { } run)
        {
            return (JobState.Running, run.Board.Status);
        }

        return await ChangeAsync<(JobState?, JobStatus)>(submission.Kind, async (rows, record) =>
        {
            if (record is not null && IsSettled(record.Status))
            {
                return (JobState.Done, record.Status);
            }

            // What is no part of the id, such as a time limit, may have changed, and a silo that takes the job over must find the latest.
            await rows.ReplaceAsync(RowNames.Request, submission.Request);
            JobRecord known = record ?? await CreateAsync(rows, submission, job);
            known = known with { Status = known.Status with { Priority = submission.Priority ?? known.Status.Priority } };
            return (record?.Status.State, await BeginAsync(rows, known, submission.Submitter, isPaged ? null : job));
        });
    }

    /// <summary>Writes rows ahead of the job's submission. Null if the job exists.</summary>
    public async Task<int?> DraftAsync(Func<JobRows, Task<int?>> write) =>
        LiveRun is not null ? null : await ChangeAsync("", async (rows, record) => record is null ? await write(rows) : null);

    public async Task<JobStatus> WaitForChangeAsync(DateTime seen)
    {
        if (LiveRun is { } run)
        {
            return await run.Board.WaitForChangeAsync(seen, WatchPatience);
        }

        NoteEnd();
        JobStatus status = _unsavedFailure ?? await ReadStoredStatusAsync();
        await Task.Delay(status.Updated == seen ? PollPeriod : TimeSpan.Zero);
        return status;
    }

    /// <summary>Null if the job is gone.</summary>
    public async Task<JobStatus?> ActAsync(JobOrder order) => order.Action switch
    {
        JobAction.Resume => await ResumeAsync(order.Submitter),
        JobAction.Pause => await StopAsync(JobState.Paused),
        JobAction.Cancel => await StopAsync(JobState.Cancelled),
        _ => await DeleteAsync(order.Force),
    };

    public async Task ReviveAsync()
    {
        if (LiveRun is not null || services.Running.IsClosed)
        {
            return;
        }

        await ChangeAsync("", async (rows, record) =>
        {
            if (record?.Status.IsActive != true)
            {
                await Database.EnlistAsync(id, JobClaims.Gateway, isAdmitted: false);
            }
            else if (record.BarrenRuns >= MostBarrenRuns)
            {
                const string Cause = "Its silo died three times in a row before it had saved anything, perhaps for want of memory.";
                await rows.WriteRecordAsync(record.With(record.Status with { State = JobState.Failed, Stage = Cause }));
            }
            else if (rows.Entry!.IsAdmitted)
            {
                await StartAsync(rows, record, null, isTakeover: record.Status is { State: JobState.Running, Silo.Length: > 0 });
            }

            return true;
        });
    }

    public Task SuspendAsync() => LiveRun?.SuspendAsync() ?? Task.CompletedTask;

    /// <summary>For an undecided job, the time, the memory or the release may have changed.</summary>
    private static bool IsSettled(JobStatus status) => status is { State: JobState.Done, Verdict: not JobVerdict.Undecided };

    private static string Shorten(string label) =>
        label.Length <= LongestLabel ? label : $"{label[..(LongestLabel / 2)]}…{label[^(LongestLabel / 4)..]}";

    /// <summary>A run that is saving its end is waited for, since the store may show that end already.</summary>
    private async Task<JobRun?> RunThatGoesOnAsync()
    {
        await (LiveRun is { IsEnding: true } ending ? ending.Completion : Task.CompletedTask);
        return LiveRun;
    }

    private async Task<JobRecord> CreateAsync(JobRows rows, JobSubmission submission, Job job)
    {
        // A journal says which steps have been checked, so a cluster takes none from its clients.
        bool isOwn = !services.Settings.IsUnattended;
        foreach (JournalRow row in isOwn ? submission.InitialRows : [])
        {
            await rows.ReplaceAsync(RowNames.Journal(row.Key), row.Content);
        }

        (job.Subject is string subject ? services.Locks.TryAcquire(subject) : null)?.Dispose();
        var status = new JobStatus
        {
            Id = id,
            Kind = submission.Kind,
            Label = UserText.Printable(Shorten(submission.Label)),
            Format = job.OutputFormatName,
            Digits = job.Digits,
            RemainingDigits = job.DigitsToProve,
            Elapsed = isOwn ? submission.InitialElapsed : TimeSpan.Zero,
            CoreTime = isOwn ? submission.InitialCoreTime : TimeSpan.Zero,
            Created = DateTime.UtcNow,
            History = [new HistoryPoint(TimeSpan.Zero, job.DigitsToProve)],
        };
        return new JobRecord(status) { Subject = job.Subject ?? "" };
    }

    /// <summary>Starts the job at a user's wish, or queues it.</summary>
    private async Task<JobStatus> BeginAsync(JobRows rows, JobRecord record, string? submitter, Job? job)
    {
        record = record with { BarrenRuns = 0 };
        await rows.TakeAsync();
        if (await TryAdmitAsync(rows, submitter ?? JobClaims.Gateway))
        {
            return await StartAsync(rows, record, job, isTakeover: false);
        }

        record = record.With(record.Status with { State = JobState.Queued, Verdict = JobVerdict.None, Stage = "waiting for its turn" });
        await rows.WriteRecordAsync(record);
        return record.Status;
    }

    private async Task<bool> TryAdmitAsync(JobRows rows, string submitter)
    {
        try
        {
            return Queue is null || await Queue.TryAdmitAsync(id, submitter);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.QueueFull && rows.Entry?.Record is null)
        {
            await Database.DeleteAsync(id);
            throw;
        }
    }

    private async Task<JobStatus> StartAsync(JobRows rows, JobRecord record, Job? job, bool isTakeover)
    {
        JobStatus status = record.Status with
        {
            State = JobState.Running,
            Verdict = JobVerdict.None,
            Stage = "starting",
            ResumedSteps = record.Status.Steps,
            Silo = services.Settings.IsUnattended ? services.Dispatcher.Self.Name : "",
        };
        record = record.With(status) with { BarrenRuns = record.BarrenRuns + 1 };
        await rows.WriteRecordAsync(record);
        if (isTakeover)
        {
            services.Telemetry.CountTakeover();
        }

        _run = new JobRun(services, rows, record, isFirstRun: rows.Entry?.Record is null, drive);
        _run.Start(job);
        stayActive(TimeSpan.MaxValue);
        _ = NoteEndOfAsync(_run);
        return record.Status;
    }

    private async Task<JobStatus> ResumeAsync(string? submitter) =>
        (await RunThatGoesOnAsync())?.Board.Status ?? await ChangeAsync("", async (rows, record) => Existing(record).Status switch
        {
            { State: JobState.Cancelled } =>
                throw JobException.Refused($"{id} was cancelled. To go on from its saved steps, give the command that started it again."),
            var status when IsSettled(status) || (status.State == JobState.Queued && Queue is not null) => status,
            _ => await BeginAsync(rows, record!, submitter, null),
        });

    private async Task<JobStatus> StopAsync(JobState state)
    {
        if (LiveRun is { } run)
        {
            RunEnd end = await run.StopAsync(state);
            return end.Unsaved is null ? end.Status : throw end.Unsaved;
        }

        return await ChangeAsync("", async (rows, record) =>
        {
            if (Existing(record).Status.State is JobState.Done or JobState.Cancelled)
            {
                return record!.Status;
            }

            record = record!.With(record.Status with { State = state, Stage = "" });
            await rows.WriteRecordAsync(record);
            return record.Status;
        });
    }

    private async Task<JobStatus?> DeleteAsync(bool force)
    {
        if (await RunThatGoesOnAsync() is { } run)
        {
            await (force ? run.StopAsync(JobState.Cancelled) : throw RefuseToDelete());
        }

        using JobRows rows = await LockAsync("");
        byte[] stored = rows.Entry?.Record ?? [];
        JobRecord.RefuseNewerVersion(id, stored);
        JobRecord? record = null;
        try
        {
            record = stored.Length > 0 ? JobRecord.Decode(id, stored) : null;
        }
        catch (JobException) when (force)
        {
            // Deleting is the cure for a damaged record.
        }

        if (!force && record?.Status.State is not (null or JobState.Done or JobState.Cancelled))
        {
            throw RefuseToDelete();
        }

        await Database.DeleteAsync(id);
        services.Locks.Forget(id);
        if (record?.Subject is { Length: > 0 } subject
            && (await Database.ListAsync(new JobQuery { Subject = subject, Limit = 1 })).Total == 0)
        {
            services.Locks.Forget(subject);
        }

        return null;
    }

    private JobException RefuseToDelete() => JobException.Refused(
        $"{id} is not finished, and its saved work would be lost. Cancel it first, or give --force (over HTTP, force=true).");

    /// <summary>Runs a change under the job's lock, which passes to the run if the change starts one.</summary>
    private async Task<T> ChangeAsync<T>(string kind, Func<JobRows, JobRecord?, Task<T>> change)
    {
        JobRows rows = await LockAsync(kind);
        try
        {
            return await change(rows, RecordOf(rows.Entry));
        }
        finally
        {
            if (_run is null)
            {
                rows.Dispose();
            }
        }
    }

    private async Task<JobRows> LockAsync(string kind)
    {
        NoteEnd();
        _unsavedFailure = null;
        if (id.Length != JobStatus.IdLength || !id.All(char.IsAsciiHexDigitLower))
        {
            throw JobException.NotFound(id);
        }

        IDisposable held = services.Locks.TryAcquire(id) ?? throw new JobException(
            JobProblem.Locked,
            $"Another downrun process is working on {id} in this data folder. Stop it there, or follow it with 'downrun watch {id}'.");
        try
        {
            return new JobRows(id, kind, await Database.FindAsync(id), services.Store, held);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    private async Task<JobStatus> ReadStoredStatusAsync()
    {
        JobEntry? entry = await Database.FindAsync(id);
        JobRecord record = Existing(RecordOf(entry));
        if (entry!.IsAdmitted && Queue is not null)
        {
            services.Grains.GetJob(record.Status.Kind, id).ReviveAsync().Ignore();
            return record.Status;
        }

        return record.SeenFromOutside(services.Locks);
    }

    private async Task NoteEndOfAsync(JobRun run)
    {
        await run.Completion;
        NoteEnd();
        Queue?.AdvanceAsync().Ignore();
    }

    private void NoteEnd()
    {
        if (_run is { Completion.IsCompleted: true })
        {
            RunEnd end = _run.Completion.GetAwaiter().GetResult();
            _unsavedFailure = end is { Unsaved: not null, Status.State: JobState.Failed }
                ? _run.Board.Status with { State = JobState.Failed, Stage = end.Status.Stage }
                : null;
            _run = null;
            stayActive(TimeSpan.Zero);
        }
    }

    private JobRecord? RecordOf(JobEntry? entry)
    {
        JobRecord? record = entry?.Record is byte[] stored ? JobRecord.Decode(id, stored) : null;
        return record is null || Owns(record.Status.Kind) ? record : throw JobException.NotFound(id);
    }

    private JobRecord Existing(JobRecord? record) => record ?? throw JobException.NotFound(id);
}
