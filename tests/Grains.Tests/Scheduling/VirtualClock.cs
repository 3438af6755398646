namespace Downrun.Grains.Tests.Scheduling;

/// <summary>Time that jumps from one event to the next. Events of one instant keep their order.</summary>
internal sealed class VirtualClock
{
    private readonly PriorityQueue<Action, (TimeSpan Time, long Order)> _events = new();
    private long _order;

    public TimeSpan Now { get; private set; }

    public void After(TimeSpan delay, Action action) => _events.Enqueue(action, (Now + delay, _order++));

    /// <summary>False if something is still due after the limit.</summary>
    public bool RunUntilQuiet(TimeSpan limit)
    {
        while (_events.TryDequeue(out Action action, out (TimeSpan Time, long) due))
        {
            if (due.Time > limit)
            {
                return false;
            }

            Now = due.Time;
            action();
        }

        return true;
    }
}
