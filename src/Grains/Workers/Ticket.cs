using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>A work item whose result someone waits for, however many attempts that takes. The dispatcher's lock guards its state.</summary>
internal abstract class Ticket
{
    public required string JobId { get; init; }

    public required WorkPriority Priority { get; init; }

    public required CancellationToken Cancellation { get; init; }

    public required string? TraceParent { get; init; }

    public required CoreTime Account { get; init; }

    public abstract WorkItem Item { get; }

    /// <summary>False for an item that only hands out other work.</summary>
    public abstract bool HoldsCore { get; }

    public bool IsUrgent => Priority == WorkPriority.Urgent;

    /// <summary>Its place among the job's items, which it keeps when it is handed out again.</summary>
    public long Rank { get; set; }

    /// <summary>It has failed elsewhere. If it fails on its own silo too, the caller gets the real exception.</summary>
    public bool MustStay { get; set; }

    /// <summary>It was cancelled, or an attempt has decided it.</summary>
    public bool IsOver { get; set; }

    /// <summary>Those that have not ended, oldest first. There are several when one was late.</summary>
    public List<Attempt> Attempts { get; } = new(1);

    public CancellationTokenRegistration Registration { get; set; }

    /// <summary>Runs the item and calls back, before the result is passed on, so that the caller's next items find its slot free.</summary>
    public abstract void RunHere(IWorkRunner runner, Action<AttemptEnd> onEnd, CancellationToken stop);

    /// <summary>Fails if the bytes are no result of this item. Otherwise calls back, and then passes the result on.</summary>
    public abstract void Complete(byte[] result, Action onRead);

    public abstract void Fail(Exception failure);

    public abstract void Cancel();
}

/// <inheritdoc cref="Ticket"/>
internal sealed class Ticket<TResult>(WorkItem<TResult> item) : Ticket
{
    private readonly TaskCompletionSource<TResult> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override WorkItem Item => item;

    public override bool HoldsCore => item is ComputeItem<TResult>;

    public Task<TResult> Completion => _result.Task;

    public override void RunHere(IWorkRunner runner, Action<AttemptEnd> onEnd, CancellationToken stop) =>
        runner.RunAsync(item, Priority, stop).ContinueWith(
            ended => PassOn(ended, onEnd, stop),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);

    public override void Complete(byte[] result, Action onRead)
    {
        TResult value = item.ReadResult(new WireReader(result));
        onRead();
        _result.TrySetResult(value);
        Registration.Unregister();
    }

    public override void Fail(Exception failure)
    {
        _result.TrySetException(failure);
        Registration.Unregister();
    }

    public override void Cancel() => _result.TrySetCanceled(Cancellation);

    private void PassOn(Task<TResult> ended, Action<AttemptEnd> onEnd, CancellationToken stop)
    {
        onEnd(ended.IsCompletedSuccessfully ? AttemptEnd.Result : AttemptEnd.Failure);
        Registration.Unregister();
        _ = ended.Exception;
        if (!ended.IsCompletedSuccessfully && Cancellation.IsCancellationRequested)
        {
            Cancel();
        }
        else if (ended.IsCompletedSuccessfully || !stop.IsCancellationRequested)
        {
            // Otherwise it lost to a rival, whose result is on its way.
            _result.TrySetFromTask(ended);
        }
    }
}
