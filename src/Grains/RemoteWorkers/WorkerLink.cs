using System.Diagnostics;
using Downrun.NumberTheory.Input;

namespace Downrun.Grains.RemoteWorkers;

/// <summary>One connected worker and the orders that it has. Nothing that it says is passed on unchecked.</summary>
/// <param name="key">Of its grain.</param>
internal sealed class WorkerLink(string key, WorkerIdentity identity, IWorkerLine line)
{
    private const int LongestError = 300;

    private readonly Dictionary<long, OpenOrder> _open = [];
    private long _numbers;
    private long _finished;
    private TimeSpan _coreTime;
    private int _readings;
    private bool _isClosed;

    public static WorkReply<byte[]> Gone { get; } = new(WorkEnd.Lost, Error: "The worker has left.");

    public string Key => key;

    public WorkerIdentity Identity => identity;

    public IWorkerLine Line => line;

    public RosterEntry RosterEntry => new(key, identity.Name, identity.Token, identity.IsTrusted);

    public WorkerLoad Describe(string silo) =>
        new(identity.Name, identity.Threads, _finished, _coreTime.TotalSeconds, identity.IsTrusted, identity.Token, silo, null);

    public Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item)
    {
        var open = new OpenOrder(order, item.Operands);
        lock (_open)
        {
            if (_isClosed)
            {
                return Task.FromResult(Gone);
            }

            _open[++_numbers] = open;
            line.Send(order with { Number = _numbers }, item);
        }

        return open.Reply.Task;
    }

    /// <summary>The line's keep-alives watch the worker, so the silo answers for it.</summary>
    public SiloAnswer Check(string sender, long[] numbers)
    {
        lock (_open)
        {
            var load = new SiloLoad(identity.Name, _isClosed ? 0 : identity.Threads, 0, 0, _finished, 0, 0)
            {
                MemoryLimit = identity.MemoryLimit,
            };
            IEnumerable<long> known = from open in _open.Values where open.Order.Sender == sender select open.Order.Number;
            return new SiloAnswer(load, [.. numbers.Intersect(known)]);
        }
    }

    public void Recall(Predicate<WorkOrder> isUnwanted)
    {
        lock (_open)
        {
            long[] numbers = [.. from open in _open where isUnwanted(open.Value.Order) select open.Key];
            if (numbers.Length > 0)
            {
                line.Recall(numbers);
            }
        }
    }

    /// <summary>An answer to an order that it does not have is ignored.</summary>
    public void Finish(long number, WorkReply<byte[]> said)
    {
        lock (_open)
        {
            if (_open.Remove(number, out OpenOrder? open))
            {
                (TimeSpan spent, TimeSpan held) = (open.Limit(said.CoreTime), open.Limit(said.ThreadTime));
                string? error = said.Error is { } text ? UserText.Printable(text[..Math.Min(text.Length, LongestError)]) : null;
                _coreTime += spent;
                _finished += said.End == WorkEnd.Done ? 1 : 0;
                open.Reply.SetResult(new(Enum.IsDefined(said.End) ? said.End : WorkEnd.Failed, said.Result, error, spent, held));
            }
        }
    }

    /// <summary>The silo that has this part of an operand; null unless one of the worker's own orders names it.</summary>
    public string? FindSender(Guid operand, int offset)
    {
        lock (_open)
        {
            return _open.Values.FirstOrDefault(open => Array.Exists(open.Operands, Holds))?.Order.Sender;
        }

        bool Holds(OperandLabel label) => label.Id == operand && offset >= 0 && offset < label.Length;
    }

    /// <summary>Returns how many pieces of operands it is reading now.</summary>
    public int CountReadings(int change) => Interlocked.Add(ref _readings, change);

    public void Close()
    {
        lock (_open)
        {
            _isClosed = true;
            _open.Values.ToList().ForEach(open => open.Reply.SetResult(Gone));
            _open.Clear();
        }
    }

    private sealed record OpenOrder(WorkOrder Order, OperandLabel[] Operands)
    {
        private readonly long _start = Stopwatch.GetTimestamp();

        public TaskCompletionSource<WorkReply<byte[]>> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>No time that a worker claims can be longer than the order has been out.</summary>
        public TimeSpan Limit(TimeSpan claimed) => new(Math.Clamp(claimed.Ticks, 0, Stopwatch.GetElapsedTime(_start).Ticks));
    }
}
