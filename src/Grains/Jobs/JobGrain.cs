using System.Diagnostics.CodeAnalysis;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Input;
using Orleans.Placement;

namespace Downrun.Grains.Jobs;

[GrainType("proof")]
internal sealed class ProofGrain(JobServices services) : JobGrain(JobKind.Proof, services), IProofGrain;

[GrainType("count")]
internal sealed class CountGrain(JobServices services) : JobGrain(JobKind.Count, services), ICountGrain;

[GrainType("search")]
internal sealed class SearchGrain(JobServices services) : JobGrain(JobKind.Search, services), ISearchGrain;

[GrainType("factor")]
internal sealed class FactorGrain(JobServices services) : JobGrain(JobKind.Factor, services), IFactorGrain;

[GrainType("test")]
internal sealed class TestGrain(JobServices services) : JobGrain(JobKind.Test, services), ITestGrain;

/// <summary>Takes a job's commands one at a time. While the job does not run here, it trusts nothing but the store.</summary>
[RandomPlacement]
[SuppressMessage("Design", "CA1001", Justification = "A run disposes of itself when it ends, and deactivation ends it.")]
internal abstract class JobGrain(JobKind kind, JobServices services) : Grain, IJobGrain
{
    private const int LongestLabel = 200;
    private static readonly TimeSpan WatchPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(250);

    private JobRun? _run;
    private RequestUpload? _upload;

    /// <summary>A failure that could not be stored, as on a full disk.</summary>
    private JobStatus? _unsavedFailure;

    private string Id => this.GetPrimaryKeyString();

    private JobRun? LiveRun => _run is { Completion.IsCompleted: false } ? _run : null;

    public async Task<JobStatus> SubmitAsync(JobSubmission submission)
    {
        JobCatalog.CheckSize(submission);
        Job job = services.Settings.Catalog.ReadJob(kind, submission.Request);
        bool isPaged = job.Id != Id;
        if (isPaged && !await HasPagesOfAsync(submission.Request))
        {
            throw JobCatalog.Mismatch();
        }

        if (LiveRun is { } run)
        {
            await ClaimAsync(submission.Submitter, JobState.Running);
            return run.Board.Status;
        }

        return await ChangeAsync(async (rows, record) =>
        {
            if (record?.Status is { State: JobState.Done, Verdict: not JobVerdict.Undecided })
            {
                await ClaimAsync(submission.Submitter, JobState.Done);
                return record.Status;
            }

            await AdmitAsync(submission.Submitter);
            await ClaimAsync(submission.Submitter, record?.Status.State);
            if (record is not null && kind == JobKind.Factor)
            {
                // Its time limit is no part of its id, and a silo that takes the job over must find the latest.
                await rows.ReplaceAsync(RowNames.Request, submission.Request);
            }

            JobRecord known = record ?? await CreateAsync(rows, submission, job with { Id = Id });
            return await StartAsync(rows, known, isPaged ? null : job, isFirstRun: record is null);
        });
    }

    public async Task<int?> UploadAsync(int index, byte[] page) => LiveRun is not null ? null : await ChangeAsync(async (rows, record) =>
    {
        if (_upload is { IsWrong: true })
        {
            ForgetUpload();
        }

        return record is null ? await (_upload ??= new RequestUpload(Id)).AddAsync(rows, index, page) : null;
    });

    public async Task<JobStatus> WaitForChangeAsync(DateTime seen)
    {
        if (LiveRun is { } run)
        {
            return await run.Board.WaitForChangeAsync(seen, WatchPatience);
        }

        NoteEnd();
        JobStatus status = _unsavedFailure ?? await ReadStoredStatusAsync();
        if (status.Updated == seen)
        {
            await Task.Delay(PollPeriod);
        }

        return status;
    }

    public async Task<JobStatus?> ActAsync(JobOrder order)
    {
        JobStatus? status = order switch
        {
            { ActsForAll: false, Submitter: string submitter } => await ActForAsync(submitter, order),
            { Action: JobAction.Resume } => await ResumeForAsync(null),
            { Action: JobAction.Pause } => await StopAsync(JobState.Paused),
            { Action: JobAction.Cancel } => await StopAsync(JobState.Cancelled),
            _ => await DeleteAsync(order.Force),
        };
        services.Logger.JobActedOn(Id, order.Action, order.Actor, status?.State.ToString() ?? "Deleted");
        return status;
    }

    public async Task ReviveAsync()
    {
        if (LiveRun is null && !services.Running.IsClosed)
        {
            await ChangeAsync(async (rows, record) =>
            {
                if (record?.Status.State == JobState.Running)
                {
                    return await StartAsync(rows, record, null, isFirstRun: false);
                }

                await rows.ReplaceAsync(RowNames.Queued, null);
                return record?.Status;
            });
        }
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        if (LiveRun is { } run)
        {
            await run.SuspendAsync();
        }
        else if (_upload is not null && await services.Store.Database.ReadAsync(Id, RowNames.Record) is null)
        {
            // No list shows the pages of an upload that was given up, so nobody else would remove them.
            await DeleteAsync(force: true);
        }
    }

    private static string Shorten(string label) =>
        label.Length <= LongestLabel ? label : $"{label[..(LongestLabel / 2)]}…{label[^(LongestLabel / 4)..]}";

    private async Task<JobRecord> CreateAsync(JobRows rows, JobSubmission submission, Job job)
    {
        await rows.ReplaceAsync(RowNames.Request, submission.Request);

        // A journal says which steps have been checked, so a cluster takes none from its clients.
        foreach (JournalRow row in services.Settings.IsUnattended ? [] : submission.InitialRows)
        {
            await rows.ReplaceAsync(RowNames.Journal(row.Key), row.Content);
        }

        var status = new JobStatus
        {
            Id = job.Id,
            Label = UserText.Printable(Shorten(submission.Label)),
            Digits = job.Digits,
            RemainingDigits = job.Digits,
            Elapsed = TimeSpan.FromSeconds(Math.Clamp(submission.InitialElapsed.TotalSeconds, 0, TimeSpan.SecondsPerDay)),
            CoreTime = services.Settings.IsUnattended ? TimeSpan.Zero : submission.InitialCoreTime,
            Created = DateTime.UtcNow,
        };
        return new JobRecord(status, [new HistoryPoint(TimeSpan.Zero, job.Digits)], 0);
    }

    private async Task<JobStatus> StartAsync(JobRows rows, JobRecord record, Job? job, bool isFirstRun)
    {
        record = record.With(record.Status with
        {
            Kind = kind,
            State = JobState.Running,
            Verdict = JobVerdict.None,
            Stage = "starting",
            ResumedSteps = record.Status.Steps,
            Silo = services.Settings.IsUnattended ? services.Dispatcher.Self.Name : "",
        });
        await rows.WriteRecordAsync(record);
        ForgetUpload();
        _run = new JobRun(services, rows, record, isFirstRun);
        _run.Start(job);
        DelayDeactivation(TimeSpan.MaxValue);
        _ = NoteEndOfAsync(_run);
        return record.Status;
    }

    /// <summary>Whether the request may stand for a <see cref="PagedRequest"/> that is stored here.</summary>
    private async Task<bool> HasPagesOfAsync(byte[] request) => _upload is { IsComplete: true }
        || (await services.Store.Database.ReadAsync(Id, RowNames.Request) is { } stored && stored.AsSpan().SequenceEqual(request));

    private void ForgetUpload()
    {
        _upload?.Dispose();
        _upload = null;
    }

    private async Task<JobStatus?> ActForAsync(string submitter, JobOrder order)
    {
        JobStatus status = LiveRun?.Board.Status ?? await ReadStoredStatusAsync();
        JobClaims claims = await JobClaims.ReadAsync(services.Store, Id, status.State);
        if (!claims.Has(submitter))
        {
            throw new JobException(
                JobProblem.NotAllowed, $"{Id} is not a job of {submitter}'s. Only its submitters and admins may change it.");
        }

        if (order.Action == JobAction.Resume)
        {
            status = await ResumeForAsync(submitter);
            await claims.AddAsync(submitter);
            return status;
        }

        if (order.Action == JobAction.Delete && !claims.HasOthersThan(submitter))
        {
            return await DeleteAsync(order.Force);
        }

        await claims.WithdrawAsync(submitter, order.Action);
        return claims.Wish == JobState.Running ? status : await StopAsync(claims.Wish);
    }

    /// <summary>Returns null, the status of a job that is gone.</summary>
    private async Task<JobStatus?> DeleteAsync(bool force)
    {
        if (LiveRun is { } run)
        {
            await (force ? run.StopAsync(JobState.Cancelled) : throw RefuseToDelete());
        }

        using JobRows rows = Lock();
        if (await rows.ReadAsync(RowNames.Record) is { } row)
        {
            JobRecord.RefuseNewerVersion(Id, row);
            if (!force && JobRecord.Decode(Id, row).Status.State is not (JobState.Done or JobState.Cancelled))
            {
                throw RefuseToDelete();
            }
        }

        await services.Store.Database.DeleteAsync(Id);
        ForgetUpload();
        NoteEnd();
        _unsavedFailure = null;
        return null;
    }

    private JobException RefuseToDelete() => JobCatalog.Refuse(
        $"{Id} is not finished, and its saved work would be lost. Cancel it first, or give --force (over HTTP, force=true).");

    private async Task<JobStatus> ResumeForAsync(string? submitter) => LiveRun?.Board.Status ?? await ChangeAsync(async (rows, record) =>
    {
        switch (Existing(record).Status.State)
        {
            case JobState.Done when record!.Status is not { Kind: JobKind.Proof, Verdict: JobVerdict.Undecided }:
                return record.Status;
            case JobState.Cancelled:
                throw JobCatalog.Refuse($"{Id} was cancelled. To go on from its saved steps, give the command that started it again.");
            default:
                await AdmitAsync(submitter);
                return await StartAsync(rows, record!, null, isFirstRun: false);
        }
    });

    private async Task<JobStatus> StopAsync(JobState state)
    {
        if (LiveRun is { } run)
        {
            RunEnd end = await run.StopAsync(state);
            return end.Unsaved is null ? end.Status : throw end.Unsaved;
        }

        return await ChangeAsync(async (rows, record) =>
        {
            if (Existing(record).Status.State is JobState.Done or JobState.Cancelled)
            {
                return record!.Status;
            }

            record = record!.With(record.Status with { State = state, Stage = "" });
            await rows.WriteRecordAsync(record);
            await rows.ReplaceAsync(RowNames.Queued, null);
            return record.Status;
        });
    }

    /// <summary>Runs a change under the job's lock, which passes to the run if the change starts one.</summary>
    private async Task<T> ChangeAsync<T>(Func<JobRows, JobRecord?, Task<T>> change)
    {
        NoteEnd();
        _unsavedFailure = null;
        JobRows rows = Lock();
        try
        {
            return await change(rows, OfThisKind(await rows.ReadRecordAsync()));
        }
        finally
        {
            if (_run is null)
            {
                rows.Dispose();
            }
        }
    }

    private JobRows Lock()
    {
        if (Id.Length != JobStatus.IdLength || !Id.All(char.IsAsciiHexDigitLower))
        {
            throw JobException.NotFound(Id);
        }

        IDisposable held = services.Locks.TryAcquire(Id) ?? throw new JobException(
            JobProblem.Locked,
            $"Another downrun process is working on {Id} in this data folder. Stop it there, or follow it with 'downrun watch {Id}'.");
        return new JobRows(Id, services.Store, held);
    }

    private async Task AdmitAsync(string? submitter)
    {
        if (services.Settings.IsUnattended)
        {
            IQueueGrain queue = GrainFactory.GetGrain<IQueueGrain>(0);
            await (submitter is null ? queue.AdmitAsync(kind, Id) : queue.AdmitForAsync(kind, Id, submitter));
        }
    }

    private async Task ClaimAsync(string? submitter, JobState? state)
    {
        if (services.Settings.IsUnattended)
        {
            JobClaims claims = await JobClaims.ReadAsync(services.Store, Id, state);
            await claims.AddAsync(submitter ?? JobClaims.Gateway);
        }
    }

    private async Task<JobStatus> ReadStoredStatusAsync()
    {
        IJobDatabase database = services.Store.Database;
        byte[]? row = await database.ReadAsync(Id, RowNames.Record);
        JobRecord record = Existing(OfThisKind(row is null ? null : JobRecord.Decode(Id, row)));
        bool mayBeQueued = record.Status.State == JobState.Running && services.Settings.IsUnattended;
        if (mayBeQueued && await database.ReadAsync(Id, RowNames.Queued) is not null)
        {
            GrainFactory.GetJob(kind, Id).ReviveAsync().Ignore();
            return record.Status;
        }

        return record.SeenFromOutside(services.Locks);
    }

    private async Task NoteEndOfAsync(JobRun run)
    {
        await run.Completion;
        NoteEnd();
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
            DelayDeactivation(TimeSpan.Zero);
        }
    }

    private JobRecord? OfThisKind(JobRecord? record) =>
        record is null || record.Status.Kind == kind ? record : throw JobException.NotFound(Id);

    private JobRecord Existing(JobRecord? record) => record ?? throw JobException.NotFound(Id);
}
