namespace Downrun.Grains.Scheduling;

/// <summary>
/// How fast each worker is beside this silo, for one job. Items of one kind and stage are about equally long, so a worker's item is
/// compared with the last of its kind that this silo ran. Silos, and workers that have not been measured, count as equally fast.
/// </summary>
internal sealed class WorkerSpeeds
{
    /// <summary>Equal machines differ by this much from one item to the next.</summary>
    private const double Tolerance = 1.25;

    /// <summary>An item that is recalled after more than its time is taken to be half done.</summary>
    private const double RecalledFactor = 2;

    /// <summary>The usual item is a mean over about this many, which spans the stages of a step.</summary>
    private const int ItemsInMean = 32;

    /// <summary>A line delays a stage once, and a thread has about this many items in one.</summary>
    private const int ItemsInStage = 4;

    /// <summary>A worker that gets no urgent work is measured anew after this many of its items' times, or after the least pause.</summary>
    private const int ItemsBeforeRetrial = 32;

    private static readonly TimeSpan LeastPause = TimeSpan.FromSeconds(10);

    private readonly Dictionary<Type, TimeSpan> _ownTimes = [];
    private readonly Dictionary<Member, Speed> _speeds = [];
    private TimeSpan _usualItem;
    private Member[] _leftOut = [];

    /// <summary>Of the workers that would otherwise count for the job's plan.</summary>
    public int ThreadsLeftOut => _leftOut.Sum(worker => worker.PlannedThreads);

    /// <summary>The workers of the plan whose line takes more than half of the usual item's time.</summary>
    public List<Member> Distant { get; private set; } = [];

    public void NoteOwn(Attempt attempt, TimeSpan coreTime, TimeSpan now)
    {
        TimeSpan time = _ownTimes[attempt.Ticket.Kind] = TimeOf(attempt, coreTime, now);
        _usualItem = _usualItem == TimeSpan.Zero ? time : _usualItem + ((time - _usualItem) / ItemsInMean);
    }

    /// <param name="isWhole">False if the item was recalled. Its time then shows only how slow the worker is at least.</param>
    public void NoteAnswer(Attempt attempt, TimeSpan coreTime, bool isWhole, TimeSpan now)
    {
        Speed speed = _speeds[attempt.Member] = _speeds.GetValueOrDefault(attempt.Member) ?? new Speed();
        if (attempt.Turns == 1)
        {
            speed.Delays.Add(now - attempt.Start - coreTime, now);
        }

        TimeSpan time = TimeOf(attempt, coreTime, now - speed.Delays.Least);
        if (_ownTimes.GetValueOrDefault(attempt.Ticket.Kind) is { Ticks: > 0 } own && (isWhole || time > Tolerance * own))
        {
            speed.Slowdowns.Add(isWhole ? time / own : Math.Max(RecalledFactor * time / own, speed.Slowdown), now);
        }
    }

    /// <summary>The time that the member needs for the ticket, its line included, over that which this silo needs; at least 1.</summary>
    public double SlownessOf(Member member, Ticket ticket) => member.IsWorker ? SlownessOf(member, OwnTimeOf(ticket)) : 1;

    /// <summary>Whether it is a silo, or has lately been seen to keep up with one.</summary>
    public bool KeepsUp(Member member, Ticket ticket) =>
        !member.IsWorker || (_speeds.ContainsKey(member) && !member.Lags && SlownessOf(member, ticket) == 1);

    /// <summary>From leaving to the result.</summary>
    /// <param name="turns">As in <see cref="Attempt"/>.</param>
    public TimeSpan TimeOn(Member member, Ticket ticket, int turns) =>
        _speeds.TryGetValue(member, out Speed? speed)
            ? speed.Delays.Least + (turns * speed.Slowdown * OwnTimeOf(ticket))
            : turns * OwnTimeOf(ticket);

    /// <summary>
    /// A stage lasts as long as its slowest item. So the plan counts the fastest members, as far as their threads over the slowness of
    /// the last of them is greatest.
    /// </summary>
    public void Replan(List<Member> members, TimeSpan now)
    {
        foreach ((Member worker, Speed speed) in _speeds)
        {
            TimeSpan pause = LeastPause + (ItemsBeforeRetrial * speed.Slowdown * _usualItem);
            if (worker.Threads == 0 || (now - speed.Delays.LastAdded > pause && now - speed.Slowdowns.LastAdded > pause))
            {
                _speeds.Remove(worker);
            }
        }

        TimeSpan stage = ItemsInStage * _usualItem;
        (int threads, double mostThroughput, double slowestPlanned) = (0, 0, 1);
        foreach (Member member in members.OrderBy(member => SlownessOf(member, stage)))
        {
            threads += member.PlannedThreads;
            double slowness = SlownessOf(member, stage);
            if (threads / slowness > mostThroughput)
            {
                (mostThroughput, slowestPlanned) = (threads / slowness, slowness);
            }
        }

        _leftOut = [.. _speeds.Keys.Where(worker => SlownessOf(worker, stage) > slowestPlanned)];
        Distant = [.. _speeds.Keys.Except(_leftOut).Where(worker => 2 * _speeds[worker].Delays.Least > _usualItem)];
    }

    /// <summary>On a machine that other programs keep busy, an item takes longer than its processor time.</summary>
    private static TimeSpan TimeOf(Attempt attempt, TimeSpan coreTime, TimeSpan end) =>
        (end - attempt.Start) / attempt.Turns is var held && held > coreTime ? held : coreTime;

    private TimeSpan OwnTimeOf(Ticket ticket) => _ownTimes.GetValueOrDefault(ticket.Kind, _usualItem);

    private double SlownessOf(Member member, TimeSpan ownTime)
    {
        double slowness = ownTime.Ticks > 0 && _speeds.TryGetValue(member, out Speed? speed)
            ? speed.Slowdown + (speed.Delays.Least / ownTime)
            : 1;
        return slowness > Tolerance ? slowness : 1;
    }

    private sealed class Speed
    {
        public Recent<double> Slowdowns { get; } = new();

        /// <summary>From leaving to the answer, less the computing. The least of them has waited for no thread.</summary>
        public Recent<TimeSpan> Delays { get; } = new();

        public double Slowdown => Math.Max(1, Slowdowns.Median);
    }
}
