namespace Downrun.Grains.Scheduling;

/// <summary>The last few measurements of one quantity. Its median and its least are the default until there is one.</summary>
internal sealed class Recent<T>
    where T : struct
{
    /// <summary>The median of these ignores a few slow or short items, and follows a change of size within one stage.</summary>
    private const int Remembered = 9;

    private readonly Queue<T> _values = new(Remembered);
    private T[]? _sorted;

    public T Median => _values.Count == 0 ? default : Sorted[_values.Count / 2];

    public T Least => _values.Count == 0 ? default : Sorted[0];

    public T Last { get; private set; }

    public TimeSpan LastAdded { get; private set; }

    private T[] Sorted => _sorted ??= [.. _values.Order()];

    public void Add(T value, TimeSpan now)
    {
        if (_values.Count == Remembered)
        {
            _values.Dequeue();
        }

        _values.Enqueue(value);
        (_sorted, Last, LastAdded) = (null, value, now);
    }
}
