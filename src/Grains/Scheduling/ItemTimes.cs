namespace Downrun.Grains.Scheduling;

/// <summary>How long a job's urgent items of one kind have lately taken, from leaving to their result.</summary>
internal sealed class ItemTimes
{
    /// <summary>The median of these ignores a few slow or short items, and follows a change of size within one stage.</summary>
    private const int Remembered = 9;

    private readonly Queue<TimeSpan> _times = new(Remembered);
    private TimeSpan? _typical;

    public TimeSpan Typical => _typical ??= _times.Order().ElementAt(_times.Count / 2);

    public TimeSpan LastResult { get; private set; }

    public void Add(TimeSpan time, TimeSpan now)
    {
        if (_times.Count == Remembered)
        {
            _times.Dequeue();
        }

        _times.Enqueue(time);
        (_typical, LastResult) = (null, now);
    }
}
