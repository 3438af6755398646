namespace Downrun.Grains.Workers;

/// <summary>
/// The orders that are queued or running here. Orleans can cancel a call, but by one message each, and cannot say which calls still run.
/// </summary>
internal sealed class OpenOrders
{
    /// <summary>Several times the orders that one silo holds at once.</summary>
    private const int MostEarlyRecalls = 4096;

    /// <summary>The sources are never disposed, so that one can be cancelled as its order ends.</summary>
    private readonly Dictionary<(string Sender, long Number), CancellationTokenSource> _open = [];

    /// <summary>Recalls that found no order. It had ended, or the recall has overtaken it.</summary>
    private readonly HashSet<(string Sender, long Number)> _recalled = [];

    public CancellationToken Add(WorkOrder order)
    {
        lock (_open)
        {
            var cancellation = _open[(order.Sender, order.Number)] = new CancellationTokenSource();
            if (_recalled.Remove((order.Sender, order.Number)))
            {
                cancellation.Cancel();
            }

            return cancellation.Token;
        }
    }

    public void Remove(WorkOrder order)
    {
        lock (_open)
        {
            _open.Remove((order.Sender, order.Number));
        }
    }

    public long[] Find(string sender, long[] numbers)
    {
        lock (_open)
        {
            return Array.FindAll(numbers, number => _open.ContainsKey((sender, number)));
        }
    }

    public void Cancel(string sender, long[] numbers)
    {
        lock (_open)
        {
            if (_recalled.Count > MostEarlyRecalls)
            {
                _recalled.Clear();
            }

            foreach (long number in numbers)
            {
                if (_open.TryGetValue((sender, number), out CancellationTokenSource? cancellation))
                {
                    _ = cancellation.CancelAsync();
                }
                else
                {
                    _recalled.Add((sender, number));
                }
            }
        }
    }

    public void CancelAll(Predicate<string> isFromSender)
    {
        lock (_open)
        {
            foreach (((string Sender, long Number) key, CancellationTokenSource cancellation) in _open)
            {
                if (isFromSender(key.Sender))
                {
                    _ = cancellation.CancelAsync();
                }
            }
        }
    }
}
