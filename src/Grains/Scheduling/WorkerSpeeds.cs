using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Scheduling;

/// <summary>
/// How fast each worker is beside this silo, for one job. Items of one kind and stage are about equally long, so a worker's item is
/// compared with one of its kind that this silo ran meanwhile. Silos, and workers that have not been measured, count as equally fast.
/// </summary>
internal sealed class WorkerSpeeds
{
    /// <summary>Equal machines differ by this much from one item to the next.</summary>
    private const double Tolerance = 1.25;

    /// <summary>An item that is recalled after more than its time is taken to be half done.</summary>
    private const double RecalledFactor = 2;

    /// <summary>The usual item is a mean over about this many, which spans the stages of a step.</summary>
    private const int ItemsInMean = 32;

    /// <summary>A line delays a run of stages about once, and a thread has about this many items in one.</summary>
    private const int ItemsInStage = 12;

    /// <summary>A worker that gets no urgent work is measured anew after this many of its items' times, or after the least pause.</summary>
    private const int ItemsBeforeRetrial = 32;

    /// <summary>A worker's first items of each kind wait for the compiler and fill its caches, and then the median must follow.</summary>
    private const int AnswersOnTrial = 24;

    /// <summary>Bounds what one worker can hold up, however long its line and however short the items.</summary>
    private const int MostDepth = 16;

    private static readonly TimeSpan LeastPause = TimeSpan.FromSeconds(10);

    private readonly Dictionary<Type, (TimeSpan Time, TimeSpan End)> _ownTimes = [];
    private readonly Dictionary<Member, Speed> _speeds = [];
    private TimeSpan _usualItem;
    private Member[] _leftOut = [];

    /// <summary>Of the workers that would otherwise count for the job's plan.</summary>
    public int ThreadsLeftOut => _leftOut.Sum(worker => worker.PlannedThreads);

    /// <summary>That of the plan's median worker. Members with less than half of its delay count as near.</summary>
    public Line Line { get; private set; }

    public void NoteOwn(Ticket ticket, TimeSpan time, TimeSpan now)
    {
        _ownTimes[ticket.Kind] = (time, now);
        _usualItem = _usualItem == TimeSpan.Zero ? time : _usualItem + ((time - _usualItem) / ItemsInMean);
    }

    /// <param name="time">For which the item held its thread.</param>
    /// <param name="isWhole">False if the item was recalled. Its time then shows only how slow the worker is at least.</param>
    public void NoteAnswer(Attempt attempt, TimeSpan time, bool isWhole, TimeSpan now)
    {
        Speed speed = _speeds[attempt.Member] = _speeds.GetValueOrDefault(attempt.Member) ?? new Speed();
        (speed.LastAnswer, speed.Answers) = (now, speed.Answers + 1);
        if (attempt.Turns == 1)
        {
            speed.NoteDelay(now - attempt.Start - time, now);
        }

        (TimeSpan own, TimeSpan ownEnd) = _ownTimes.GetValueOrDefault(attempt.Ticket.Kind);
        if (own > TimeSpan.Zero && ownEnd >= attempt.Start && (isWhole || time > Tolerance * own))
        {
            speed.Slowdowns.Add(isWhole ? time / own : Math.Max(RecalledFactor * time / own, speed.Slowdown), now);
        }
    }

    public TimeSpan OwnTimeOf(Ticket ticket) => _ownTimes.TryGetValue(ticket.Kind, out var own) ? own.Time : _usualItem;

    /// <summary>The time that the member needs for the ticket, its line included, over that which this silo needs; at least 1.</summary>
    public double SlownessOf(Member member, Ticket ticket) => member.IsWorker ? SlownessOf(member, OwnTimeOf(ticket)) : 1;

    public bool IsSlow(Member member, Ticket ticket) => SlownessOf(member, ticket) > 1;

    /// <summary>Whether it has given too few answers to be written off.</summary>
    public bool IsOnTrial(Member member) => _speeds.GetValueOrDefault(member)?.Answers < AnswersOnTrial;

    /// <summary>Whether it is a silo, or has lately been seen to keep up with one.</summary>
    public bool KeepsUp(Member member, Ticket ticket) =>
        !member.IsWorker || (_speeds.ContainsKey(member) && !member.Lags && !IsSlow(member, ticket));

    /// <summary>How many such items each of its threads must have out, so that it does not wait for its line.</summary>
    public int DepthOf(Member member, Ticket ticket) => _speeds.TryGetValue(member, out Speed? speed) && OwnTimeOf(ticket).Ticks > 0
        ? (int)Math.Clamp(Math.Ceiling((1 + (speed.Delay / (speed.Slowdown * OwnTimeOf(ticket)))) / Tolerance), 1, MostDepth)
        : 1;

    /// <summary>When the result would be here if the ticket left now.</summary>
    /// <param name="turns">As in <see cref="Attempt"/>.</param>
    public TimeSpan DueOn(Member member, Ticket ticket, int turns, TimeSpan now)
    {
        if (!_speeds.TryGetValue(member, out Speed? speed))
        {
            return now + (turns * OwnTimeOf(ticket));
        }

        TimeSpan unhindered = now + speed.Delay;
        bool waits = turns > 1 && speed.Dues.Count >= member.Threads && speed.Dues.Peek() > unhindered;
        return (waits ? speed.Dues.Peek() : unhindered) + (speed.Slowdown * OwnTimeOf(ticket));
    }

    /// <summary>Gives the attempt the next turn on its slow worker, and returns when it is due.</summary>
    public TimeSpan Book(Attempt attempt)
    {
        TimeSpan due = DueOn(attempt.Member, attempt.Ticket, attempt.Turns, attempt.Start);
        Queue<TimeSpan> dues = _speeds[attempt.Member].Dues;
        dues.Enqueue(due);
        if (dues.Count > attempt.Member.Threads)
        {
            dues.Dequeue();
        }

        return due;
    }

    /// <summary>
    /// A stage lasts as long as its slowest item. So the plan counts the fastest members, as far as their threads over the slowness of
    /// the last of them is greatest.
    /// </summary>
    public void Replan(List<Member> members, TimeSpan now)
    {
        foreach ((Member worker, Speed speed) in _speeds)
        {
            TimeSpan pause = LeastPause + (ItemsBeforeRetrial * speed.Slowdown * _usualItem);
            if (worker.Threads == 0 || now - speed.LastAnswer > pause)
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
        List<Member> planned = members.FindAll(member => member.PlannedThreads > 0 && !_leftOut.Contains(member));
        TimeSpan[] delays = [.. planned.Where(_speeds.ContainsKey).Select(DelayOf).Order()];
        TimeSpan usual = delays.ElementAtOrDefault(delays.Length / 2);
        Line = new Line(usual.TotalSeconds, planned.Where(member => 2 * DelayOf(member) < usual).Sum(member => member.Threads));

        TimeSpan DelayOf(Member member) => _speeds.GetValueOrDefault(member)?.Delay ?? TimeSpan.Zero;
    }

    private double SlownessOf(Member member, TimeSpan ownTime)
    {
        double slowness = ownTime.Ticks > 0 && _speeds.TryGetValue(member, out Speed? speed)
            ? speed.Slowdown + (speed.Delay / ownTime)
            : 1;
        return slowness > Tolerance ? slowness : 1;
    }

    private sealed class Speed
    {
        /// <summary>The answers of a stage come in a burst and delay each other, so the least is taken over several such periods.</summary>
        private static readonly TimeSpan DelayPeriod = TimeSpan.FromSeconds(1);

        private readonly Recent<TimeSpan> _delays = new();

        public Recent<double> Slowdowns { get; } = new();

        /// <summary>Of its latest items, one for each thread, oldest first.</summary>
        public Queue<TimeSpan> Dues { get; } = [];

        public long Answers { get; set; }

        public TimeSpan LastAnswer { get; set; }

        /// <summary>What its line adds to an item's time.</summary>
        public TimeSpan Delay => _delays.Least;

        public double Slowdown => Math.Max(1, Slowdowns.Median);

        public void NoteDelay(TimeSpan delay, TimeSpan now)
        {
            if (delay < Delay || Delay == TimeSpan.Zero || now - _delays.LastAdded > DelayPeriod)
            {
                _delays.Add(delay, now);
            }
        }
    }
}
