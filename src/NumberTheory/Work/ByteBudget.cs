namespace Downrun.NumberTheory.Work;

/// <summary>Lets tasks in, in order, while their memory fits. One that is larger than all the room goes in alone.</summary>
internal sealed class ByteBudget(double room)
{
    private readonly Queue<(double Bytes, TaskCompletionSource Entry)> _waiting = new();
    private double _used;
    private int _holders;

    public async Task<T> RunAsync<T>(double bytes, Func<Task<T>> work, CancellationToken cancellation)
    {
        var entry = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Change(() => _waiting.Enqueue((bytes, entry)));
        using (cancellation.Register(() => Change(() => entry.TrySetCanceled(cancellation))))
        {
            await entry.Task.ConfigureAwait(false);
        }

        try
        {
            return await work().ConfigureAwait(false);
        }
        finally
        {
            Change(() => (_used, _holders) = (_used - bytes, _holders - 1));
        }
    }

    private void Change(Action change)
    {
        lock (_waiting)
        {
            change();
            while (_waiting.TryPeek(out (double Bytes, TaskCompletionSource Entry) next)
                && (next.Entry.Task.IsCanceled || _holders == 0 || _used + next.Bytes <= room))
            {
                (_used, _holders) = _waiting.Dequeue().Entry.TrySetResult() ? (_used + next.Bytes, _holders + 1) : (_used, _holders);
            }
        }
    }
}
