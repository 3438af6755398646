using Downrun.Grains.Storage;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Orleans.Placement;

namespace Downrun.Grains.Jobs;

[GrainType("job"), RandomPlacement]
internal sealed class PlainJobGrain(JobServices services) : JobGrain(services), IPlainJobGrain
{
    protected override Task<JobEnd> DriveAsync(Job job, JobContext context, CancellationToken cancellation) =>
        job.RunToEndAsync(context, cancellation);
}

/// <summary>Takes a job's commands one at a time, and decides who may give them. A <see cref="JobLifecycle"/> carries them out.</summary>
internal abstract class JobGrain(JobServices services) : Grain, IJobGrain
{
    private RequestUpload? _upload;

    private string Id => this.GetPrimaryKeyString();

    private JobLifecycle Lifecycle => field ??= new JobLifecycle(Id, services, DriveAsync, DelayDeactivation)
    {
        Owns = kind => GrainFactory.GetJob(kind, Id).GetGrainId() == this.GetGrainId(),
    };

    public async Task<JobStatus> SubmitAsync(JobSubmission submission)
    {
        submission.CheckSize();
        Job job = JobSubmission.ReadJob(submission.Kind, submission.Request);
        bool isPaged = job.Id != Id;
        if (isPaged && _upload is not { IsComplete: true } && !await IsStoredAsync(submission.Request))
        {
            throw JobSubmission.Mismatch();
        }

        (JobState? before, JobStatus status) = await Lifecycle.SubmitAsync(submission, job, isPaged);
        ForgetUpload();
        if (services.Settings.IsUnattended)
        {
            await (await JobClaims.ReadAsync(services.Store.Database, Id, before)).AddAsync(submission.Submitter ?? JobClaims.Gateway);
            await NoteAsync(submission.Submitter ?? JobClaims.Gateway, action: null);
        }

        return status;
    }

    public Task<int?> UploadAsync(int index, byte[] page)
    {
        if (_upload is { IsWrong: true })
        {
            ForgetUpload();
        }

        return Lifecycle.DraftAsync(rows => (_upload ??= new RequestUpload(Id)).AddAsync(rows, index, page));
    }

    public Task<JobStatus> WaitForChangeAsync(DateTime seen) => Lifecycle.WaitForChangeAsync(seen);

    public async Task<JobStatus?> ActAsync(JobOrder order)
    {
        JobStatus? status =
            await (order is { ActsForAll: false, Submitter: string submitter } ? ActForAsync(submitter, order) : Lifecycle.ActAsync(order));
        services.Logger.JobActedOn(Id, order.Action, order.Actor, status?.State.ToString() ?? "Deleted");
        await (status is not null && services.Settings.IsUnattended ? NoteAsync(order.Actor, order.Action) : Task.CompletedTask);
        return status;
    }

    public Task ReviveAsync() => Lifecycle.ReviveAsync();

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        await Lifecycle.SuspendAsync();

        // No list shows the pages of an upload that was given up, so nobody else would remove them.
        if (_upload is not null && await services.Store.Database.FindAsync(Id) is { Record: null })
        {
            await Lifecycle.ActAsync(new JobOrder(JobAction.Delete) { Force = true });
        }
    }

    /// <summary>Goes on from whatever the journal holds. It runs on the thread pool, and never waits for a turn of the grain.</summary>
    protected abstract Task<JobEnd> DriveAsync(Job job, JobContext context, CancellationToken cancellation);

    private async Task<bool> IsStoredAsync(byte[] request) =>
        await services.Store.Database.ReadAsync(Id, RowNames.Request) is { } stored && stored.AsSpan().SequenceEqual(request);

    private async Task NoteAsync(string actor, JobAction? action)
    {
        try
        {
            await services.Store.Database.NoteActAsync(Id, new JobAct(DateTime.UtcNow, UserText.Printable(actor), action));
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Storage)
        {
            // The act has been carried out, and must not be reported as failed.
        }
    }

    private void ForgetUpload()
    {
        _upload?.Dispose();
        _upload = null;
    }

    private async Task<JobStatus?> ActForAsync(string submitter, JobOrder order)
    {
        JobStatus status = await Lifecycle.WaitForChangeAsync(seen: default);
        JobClaims claims = await JobClaims.ReadAsync(services.Store.Database, Id, status.State);
        if (!claims.Has(submitter))
        {
            throw new JobException(
                JobProblem.NotAllowed, $"{Id} is not a job of {submitter}'s. Only its submitters and admins may change it.");
        }

        if (order.Action == JobAction.Resume || (order.Action == JobAction.Delete && !claims.HasOthersThan(submitter)))
        {
            JobStatus? after = await Lifecycle.ActAsync(order);
            await (after is null ? Task.CompletedTask : claims.AddAsync(submitter));
            return after;
        }

        await claims.WithdrawAsync(submitter, order.Action);
        return claims.Wish == JobState.Running
            ? status
            : await Lifecycle.ActAsync(order with { Action = claims.Wish == JobState.Paused ? JobAction.Pause : JobAction.Cancel });
    }
}
