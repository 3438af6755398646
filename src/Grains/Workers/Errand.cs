using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>A ticket with its item, and the caller who waits for it.</summary>
internal abstract class Errand(JobShare share, WorkPriority priority, Type kind) : Ticket(share, priority, kind)
{
    public required string? TraceParent { get; init; }

    public required CoreTime Account { get; init; }

    public CancellationTokenRegistration Registration { get; set; }

    /// <summary>The member whose attempt has decided it.</summary>
    public Member? Source { get; set; }

    public abstract Task CarryAsync(Courier courier, Attempt attempt);
}

/// <inheritdoc cref="Errand"/>
internal sealed class Errand<TResult>(WorkItem<TResult> item, JobShare share, WorkPriority priority) : Errand(
    share, priority, item.GetType())
{
    public WorkItem<TResult> Item => item;

    public TaskCompletionSource<TResult> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override Task CarryAsync(Courier courier, Attempt attempt) => courier.CarryAsync(this, attempt);
}
