using System.Diagnostics;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Scheduling;

/// <summary>An item that waits for one of a silo's threads, or has one.</summary>
internal class Turn(JobShare share, WorkPriority priority, long number)
{
    public JobShare Share => share;

    public bool IsUrgent => priority == WorkPriority.Urgent;

    /// <summary>Lower for the item that starts first: urgent before background, and then in the order given.</summary>
    public long Rank => ((long)priority << 60) + number;

    public TurnThread Thread { get; set; }
}

internal enum TurnThread
{
    Regular,

    /// <summary>That of a background item of its job, which stands still meanwhile.</summary>
    Lent,

    /// <summary>One beyond the silo's own, which shares the cores with them.</summary>
    Spare,

    /// <summary>A spare one that for its first moments goes before the others.</summary>
    Favoured,
}

/// <summary>
/// Shares a silo's threads among jobs by start-time fair queueing (Goyal, Vin and Cheng, 1996): the job that has had the least
/// time for its weight goes next. Like the <see cref="Scheduler"/>, it knows no clock or thread.
/// </summary>
/// <remarks>
/// Items are not interrupted, so a small job would wait for an item of a huge one at each of its many stages. When no thread has
/// come free for several of its own items' time, a job that has no thread gets a spare one. So at most one item for each job runs
/// beyond the width.
/// </remarks>
internal sealed class ThreadShares(int width)
{
    /// <summary>A job is favoured until it has had this much time.</summary>
    public static readonly TimeSpan Youth = TimeSpan.FromSeconds(2);

    private const double StallInItems = 4;

    private static readonly TimeSpan ShortestStall = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan ShareLifetime = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Share> _shares = [];
    private TimeSpan _virtualNow;
    private TimeSpan _lastTurnover;
    private int _busy;

    public int BusyThreads { get; private set; }

    public int Queued { get; private set; }

    /// <summary>Whether time alone may give a job a spare thread.</summary>
    public bool HasStarved => _busy == width && _shares.Values.Any(share => share is { Running: 0, Queue.Count: > 0 });

    public void Add(Turn turn, TimeSpan now)
    {
        if (!_shares.TryGetValue(turn.Share.JobId, out Share? share))
        {
            foreach ((string jobId, _) in _shares.Where(known => known.Value.IsIdle && now - known.Value.LastServed > ShareLifetime))
            {
                _shares.Remove(jobId);
            }

            share = _shares[turn.Share.JobId] = new Share();
        }

        share.Weight = turn.Share.Weight;
        share.LastServed = share.IsIdle ? now : share.LastServed;
        if (share.Queue.Count == 0)
        {
            // Time that a job did not ask for is not owed to it, even if it has kept a few threads busy all along.
            share.VirtualTime += Max(TimeSpan.Zero, _virtualNow - share.NextVirtualTime);
        }

        share.Queue.Enqueue(turn, turn.Rank);
        Queued++;
    }

    /// <summary>The item that should start now, on the thread that it names; null if none.</summary>
    public Turn? Next(TimeSpan now)
    {
        bool isFull = _busy == width;
        Share? least = null;
        foreach (Share share in _shares.Values)
        {
            bool mayStart = share.Queue.Count > 0 && (!isFull || (share.Running == 0 && now - _lastTurnover >= share.Stall));
            least = mayStart && (least is null || share.NextVirtualTime < least.NextVirtualTime) ? share : least;
        }

        if (least is null || isFull)
        {
            return least is null ? null : Start(least, least.Served < Youth ? TurnThread.Favoured : TurnThread.Spare);
        }

        (_virtualNow, _lastTurnover, _busy) = (Max(least.VirtualTime, _virtualNow), now, _busy + 1);
        return Start(least, TurnThread.Regular);
    }

    /// <summary>An urgent item that should have the thread of this background one. Another job's might keep it for hours.</summary>
    public Turn? NextOn(Turn lender) =>
        _shares[lender.Share.JobId] is var share && share.Queue.TryPeek(out Turn? next, out _) && next.IsUrgent
            ? Start(share, TurnThread.Lent)
            : null;

    /// <param name="spent">The item's own processor time.</param>
    public void End(Turn turn, TimeSpan spent, TimeSpan now)
    {
        Share share = _shares[turn.Share.JobId];
        Debug.Assert(share.Running > 0, "Only an item that has started can end.");
        (share.Running, share.LastItem, share.LastServed) = (share.Running - 1, spent, now);
        share.Served += spent;

        // A job may live on a spare thread for days. If all of that were its debt, it would starve once the others' items get short.
        TimeSpan charge = spent / share.Weight;
        TimeSpan credit = _virtualNow + (Max(spent, now - _lastTurnover) / share.Weight) - share.VirtualTime;
        bool isCapped = turn.Thread is TurnThread.Spare or TurnThread.Favoured && credit < charge;
        share.VirtualTime += isCapped ? Max(TimeSpan.Zero, credit) : charge;
        _busy -= turn.Thread == TurnThread.Regular ? 1 : 0;
        BusyThreads -= turn.Thread == TurnThread.Lent ? 0 : 1;
    }

    /// <summary>For how long the job has had work queued here, and none running.</summary>
    public TimeSpan WaitOf(string jobId, TimeSpan now) =>
        _shares.GetValueOrDefault(jobId) is { Running: 0, Queue.Count: > 0 } share ? now - share.LastServed : TimeSpan.Zero;

    private static TimeSpan Max(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private Turn Start(Share share, TurnThread thread)
    {
        Turn turn = share.Queue.Dequeue();
        (turn.Thread, share.Running, Queued) = (thread, share.Running + 1, Queued - 1);
        BusyThreads += thread == TurnThread.Lent ? 0 : 1;
        return turn;
    }

    private sealed class Share
    {
        public PriorityQueue<Turn, long> Queue { get; } = new();

        public double Weight { get; set; }

        public int Running { get; set; }

        public TimeSpan Served { get; set; }

        public TimeSpan VirtualTime { get; set; }

        public TimeSpan LastItem { get; set; }

        public TimeSpan LastServed { get; set; }

        public bool IsIdle => Running == 0 && Queue.Count == 0;

        public TimeSpan Stall => Served < Youth ? ShortestStall : ShortestStall + (StallInItems * LastItem);

        /// <summary>Counts running items in advance, so that one job does not take every thread that comes free.</summary>
        public TimeSpan NextVirtualTime => VirtualTime + (LastItem * Running / Weight);
    }
}

/// <summary>A background item gives way to urgent ones, but keeps a part of its thread, so that curves do not lag far behind.</summary>
internal static class Lending
{
    private const double MostSlowdown = 4;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    public static bool IsAllowed(TimeSpan sinceStart, TimeSpan ownTime) => sinceStart < Grace + (MostSlowdown * ownTime);
}
