namespace Downrun.Grains.Jobs;

/// <summary>
/// A running job's published status, which any thread may set or wait for. Watchers poll it, since the enumerator behind an
/// <c>IAsyncEnumerable</c> of Orleans would tie each to one activation, and the next HTTP request may reach any silo.
/// </summary>
internal sealed class StatusBoard(JobStatus first)
{
    private readonly Lock _gate = new();
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public JobStatus Status { get; private set; } = first;

    public void Publish(JobStatus status)
    {
        lock (_gate)
        {
            Status = status.Updated > Status.Updated ? status : status with { Updated = JobStatus.Later(Status.Updated) };
            _changed.SetResult();
            _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>A running job publishes every second or so; the patience is for one that hangs in a write.</summary>
    public async Task<JobStatus> WaitForChangeAsync(DateTime seen, TimeSpan patience)
    {
        Task changed;
        lock (_gate)
        {
            changed = Status.Updated == seen ? _changed.Task : Task.CompletedTask;
        }

        await changed.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Status;
    }
}
