using System.Diagnostics;

namespace Downrun.Grains.Scheduling;

/// <summary>One job's items that wait for a member or are out, and the rules for where the next one goes and which are late.</summary>
internal sealed class JobQueue
{
    /// <summary>Items of a kind take about equally long, so one that needs half as long again has a slow member.</summary>
    private const double LateFactor = 1.5;

    /// <summary>For when a copy would displace other work, or no result has confirmed the usual time since the item left.</summary>
    private const double VeryLateFactor = 4;

    /// <summary>A thread's own item, the next one, and a speculative copy.</summary>
    private const int MostItemsPerThread = 3;

    /// <summary>The copy may meet a second slow member. Beyond that the item itself is slow.</summary>
    private const int MostAttempts = 3;

    /// <summary>Most items are shorter, and for longer ones the copy displaces nothing.</summary>
    private static readonly TimeSpan FirstItemPatience = TimeSpan.FromSeconds(1);

    private static readonly Comparer<Attempt> ByDue =
        Comparer<Attempt>.Create((one, other) => (one.Due, one.Number).CompareTo((other.Due, other.Number)));

    private readonly Dictionary<Member, Slots> _sent = [];
    private readonly HashSet<Attempt> _urgent = [];
    private readonly SortedSet<Attempt> _urgentOnSlowWorkers = new(ByDue);
    private readonly HashSet<Attempt> _backgroundOnWorkers = [];

    /// <summary>How long urgent items of each kind have lately taken, from leaving to their result.</summary>
    private readonly Dictionary<Type, Recent<TimeSpan>> _times = [];

    private TimeSpan _lastUrgent;

    /// <summary>When a fast thread last turned to another urgent item.</summary>
    private TimeSpan _lastTurn;

    /// <summary>The members that may have a ticket.</summary>
    private enum Pace
    {
        Any,
        Fast,
        Slow,
    }

    public WorkerSpeeds Speeds { get; } = new();

    public Backlog Waiting { get; } = new();

    /// <summary>Whether any attempt could turn out late.</summary>
    public bool NeedsWatching => _urgent.Count + _backgroundOnWorkers.Count > 0;

    public bool IsEmpty => _sent.Count == 0 && Waiting.Count == 0;

    public TimeSpan LastUse { get; set; }

    private bool HasUrgentBacklog => Waiting.UrgentCount > 0;

    /// <summary>Whether a slow worker has had the item no longer than is usual for it.</summary>
    public static bool IsAsExpected(Attempt attempt, TimeSpan now) => now - attempt.Start <= LateFactor * (attempt.Due - attempt.Start);

    public void Add(Attempt attempt)
    {
        (Ticket ticket, Member member) = (attempt.Ticket, attempt.Member);
        if (ticket.IsUrgent && Speeds.IsSlow(member, ticket))
        {
            attempt.Due = Speeds.Book(attempt);
            _urgentOnSlowWorkers.Add(attempt);
        }

        Count(attempt, +1);
        if (ticket.IsUrgent)
        {
            _urgent.Add(attempt);
            _lastUrgent = attempt.Start;
            _lastTurn = attempt is { Due: null, Turns: 1 } ? attempt.Start : _lastTurn;
        }
        else if (member.IsWorker)
        {
            _backgroundOnWorkers.Add(attempt);
        }
    }

    public void Remove(Attempt attempt)
    {
        Count(attempt, -1);
        _urgent.Remove(attempt);
        _urgentOnSlowWorkers.Remove(attempt);
        _backgroundOnWorkers.Remove(attempt);
    }

    /// <summary>Learns from an attempt that has a result, and tells whether it came in time.</summary>
    public bool Record(Attempt attempt, TimeSpan now)
    {
        if (attempt.Ticket is not { IsUrgent: true, HoldsCore: true })
        {
            return false;
        }

        _lastUrgent = now;
        if (attempt.Due is not null)
        {
            return IsAsExpected(attempt, now);
        }

        _lastTurn = now;
        TimeSpan time = (now - attempt.Start) / attempt.Turns;
        bool isInTime = _times.TryGetValue(attempt.Ticket.Kind, out Recent<TimeSpan>? times) && time <= LateFactor * times.Median;
        if (times is null || !attempt.Member.Lags)
        {
            (_times[attempt.Ticket.Kind] = times ?? new()).Add(time, now);
        }

        return isInTime;
    }

    /// <summary>How many items' time an urgent ticket would need on that member.</summary>
    public int TurnsOn(Member member) => 1 + (_sent.GetValueOrDefault(member).Urgent / Math.Max(1, member.Threads));

    /// <summary>
    /// The member with the most room for the first ticket of a line, or null if it should wait for the next free thread. While there is
    /// more than enough urgent work, each thread also has its next item queued beside it, which hides the network's delay.
    /// A thread can hold a background item besides, which gives way to urgent ones. Only slow workers get one while urgent ones wait.
    /// </summary>
    /// <param name="members">This silo first, since it wins ties.</param>
    /// <param name="threads">Of all members.</param>
    public Member? Choose(Ticket ticket, List<Member> members, int threads)
    {
        if (ticket.MustStay || threads == members[0].Threads)
        {
            return members[0];
        }

        if (!ticket.HoldsCore)
        {
            return LeastLoaded(ticket, members, Pace.Any, double.MaxValue, mayLag: false) ?? members[0];
        }

        if (!ticket.IsUrgent)
        {
            return LeastLoaded(ticket, members, HasUrgentBacklog ? Pace.Slow : Pace.Any, itemsPerThread: 1, mayLag: true);
        }

        return LeastLoaded(ticket, members, Pace.Fast, itemsPerThread: 1, mayLag: false)
            ?? LeastLoaded(ticket, members, Pace.Fast, itemsPerThread: 1, mayLag: true)
            ?? (Waiting.UrgentCount > threads ? LeastLoaded(ticket, members, Pace.Fast, itemsPerThread: 2, mayLag: false) : null);
    }

    /// <summary>
    /// The slow worker that would finish the last ticket of a line first, unless the fast threads would have finished it by then.
    /// So a slow worker's results are not waited for, and come about in their order. Failing that, one that is idle and on trial.
    /// </summary>
    public Member? ChooseSlow(Ticket ticket, List<Member> members, TimeSpan now)
    {
        (Member? best, Member? onTrial, TimeSpan soonest) = (null, null, TimeSpan.MaxValue);
        (int fastThreads, int itemsBefore, TimeSpan workBefore) = (0, Waiting.UrgentCount - 1, Waiting.UrgentTime - ticket.UsualTime);
        foreach (Member member in members)
        {
            if (!member.TakesWork || !ticket.Suits(member))
            {
                continue;
            }

            Slots sent = _sent.GetValueOrDefault(member);
            if (!Speeds.IsSlow(member, ticket))
            {
                fastThreads += member.PlannedThreads;
                (itemsBefore, workBefore) = (itemsBefore + sent.Urgent, workBefore + sent.UrgentTime);
            }
            else if (sent.Urgent < Speeds.DepthOf(member, ticket) * member.Threads)
            {
                TimeSpan due = Speeds.DueOn(member, ticket, TurnsOn(member), now);
                (best, soonest) = due < soonest ? (member, due) : (best, soonest);
                onTrial = sent.Urgent == 0 && Speeds.IsOnTrial(member) ? member : onTrial;
            }
        }

        TimeSpan wave = workBefore / Math.Max(1, itemsBefore), waveStart = _lastTurn > now - wave ? _lastTurn : now - wave;
        TimeSpan dueOnFast = waveStart + (itemsBefore / Math.Max(1, fastThreads) * wave) + Speeds.OwnTimeOf(ticket);
        return ticket.MustStay ? null : soonest <= dueOnFast ? best : onTrial;
    }

    /// <summary>
    /// A further member for a late ticket: a free thread, or in a backlog a place in a member's queue. Nothing could make up for the
    /// last copy, or for that of a background item, so no slow worker gets those.
    /// </summary>
    public Member? ChooseForCopy(Ticket ticket, List<Member> members)
    {
        double itemsPerThread = !ticket.HoldsCore ? double.MaxValue : HasUrgentBacklog ? MostItemsPerThread : 1;
        Member? member = LeastLoaded(ticket, members, Pace.Any, itemsPerThread, mayLag: false);
        bool isLast = !ticket.IsUrgent || ticket.Attempts.Count == MostAttempts - 1;
        return member is not null && isLast && !Speeds.KeepsUp(member, ticket) ? null : member;
    }

    /// <summary>
    /// An item of a slow worker, and a free thread that would finish it sooner. So a stage ends no later than without that worker.
    /// Background items are copied only once the urgent work has ended, since until then nobody waits for them.
    /// </summary>
    /// <param name="pause">For how long there must have been no urgent work.</param>
    public (Attempt Slow, Member Faster)? FindOvertaking(List<Member> members, TimeSpan now, TimeSpan pause)
    {
        if (_urgentOnSlowWorkers.Count + _backgroundOnWorkers.Count == 0 || HasUrgentBacklog)
        {
            return null;
        }

        while (_urgentOnSlowWorkers.Max is { } settled && !MayBeCopied(settled))
        {
            _urgentOnSlowWorkers.Remove(settled);
        }

        if (_urgentOnSlowWorkers.Max is { } last)
        {
            return ChooseForCopy(last.Ticket, members) is { } free && Speeds.DueOn(free, last.Ticket, 1, now) < last.Due
                ? (last, free)
                : null;
        }

        bool isQuiet = now - _lastUrgent > pause && _urgent.All(attempt => attempt.Ticket.IsOver);
        return isQuiet
            && _backgroundOnWorkers.Where(MayHoldUp).MaxBy(attempt => Speeds.SlownessOf(attempt.Member, attempt.Ticket)) is { } background
            && ChooseForCopy(background.Ticket, members) is { } idle
                ? (background, idle)
                : null;

        bool MayHoldUp(Attempt attempt) => MayBeCopied(attempt) && !Speeds.KeepsUp(attempt.Member, attempt.Ticket);
    }

    /// <summary>The attempts whose tickets should go to another member as well, in their order.</summary>
    /// <param name="allowance">Added to the time that each may take.</param>
    public List<Attempt> FindLate(TimeSpan now, TimeSpan allowance)
    {
        bool hasBacklog = HasUrgentBacklog;
        return
        [
            .. from attempt in _urgent
               where MayBeCopied(attempt) && now - attempt.Start - allowance > TimeAllowed(attempt, hasBacklog)
               orderby attempt.Ticket.Rank
               select attempt,
        ];
    }

    private static bool MayBeCopied(Attempt attempt) =>
        attempt.Ticket is { IsOver: false, MustStay: false, Attempts.Count: < MostAttempts } && attempt.Ticket.Attempts[^1] == attempt;

    private static bool IsOn(Ticket ticket, Member member)
    {
        foreach (Attempt attempt in ticket.Attempts)
        {
            if (attempt.Member == member)
            {
                return true;
            }
        }

        return false;
    }

    private TimeSpan TimeAllowed(Attempt attempt, bool hasBacklog)
    {
        Ticket ticket = attempt.Ticket;
        if (attempt.Member.IsSilent || (attempt.Member.Lags && ticket.HoldsCore && !hasBacklog))
        {
            return TimeSpan.Zero;
        }

        if (!_times.TryGetValue(ticket.Kind, out Recent<TimeSpan>? times))
        {
            // A worker may never answer, so its first item of a kind is copied too, to a thread that has nothing else to do.
            return attempt.Member.IsTrusted || hasBacklog ? TimeSpan.MaxValue : FirstItemPatience;
        }

        // Without a result since it left, the items may all have become longer, and their copies would displace the backlog.
        bool isUnconfirmed = times.LastAdded < attempt.Start;
        if (isUnconfirmed && hasBacklog)
        {
            return TimeSpan.MaxValue;
        }

        // A copy of an item with a home would first have to fill another member's cache.
        bool isPatient = hasBacklog || isUnconfirmed || ticket.Attempts.Count > 1 || ticket.Home is not null;

        // When the items have become longer, the first result shows it and the median only the fifth.
        TimeSpan usual = attempt.Turns * (times.Last > times.Median ? times.Last : times.Median);
        TimeSpan booked = attempt.Due - attempt.Start ?? TimeSpan.Zero;
        return (isPatient ? VeryLateFactor : LateFactor) * (booked > usual ? booked : usual);
    }

    private Member? LeastLoaded(Ticket ticket, List<Member> members, Pace pace, double itemsPerThread, bool mayLag)
    {
        Member? best = null;
        (double Slowness, double Own, double All, double Everyone) least = (double.MaxValue, 0, 0, 0);
        foreach (Member member in members)
        {
            if (!member.TakesWork || !ticket.Suits(member) || (member.Lags && !mayLag) || IsOn(ticket, member))
            {
                continue;
            }

            (Slots slots, double threads) = (_sent.GetValueOrDefault(member), member.Threads);
            double own = !ticket.HoldsCore ? slots.FanOuts
                : ticket.IsUrgent ? slots.Urgent
                : (double)slots.Background / Speeds.DepthOf(member, ticket);
            if (own >= itemsPerThread * threads || pace == (Speeds.IsSlow(member, ticket) ? Pace.Fast : Pace.Slow))
            {
                continue;
            }

            // A new background item goes to the slowest, which leaves the fastest threads to the urgent work.
            double order = ticket.IsUrgent || ticket.Attempts.Count > 0 ? 1 : -1;
            double slowness = order * Speeds.SlownessOf(member, ticket);
            var load = (slowness, own / threads, (slots.Urgent + slots.Background) / threads, member.Attempts.Count / threads);
            (best, least) = load.CompareTo(least) < 0 ? (member, load) : (best, least);
        }

        return best;
    }

    private void Count(Attempt attempt, int change)
    {
        Slots slots = _sent.GetValueOrDefault(attempt.Member);
        var time = new TimeSpan(change * attempt.Ticket.UsualTime.Ticks);
        slots = !attempt.Ticket.HoldsCore ? slots with { FanOuts = slots.FanOuts + change }
            : attempt.Ticket.IsUrgent ? slots with { Urgent = slots.Urgent + change, UrgentTime = slots.UrgentTime + time }
            : slots with { Background = slots.Background + change };
        Debug.Assert(slots is { FanOuts: >= 0, Urgent: >= 0, Background: >= 0 }, "An attempt ends once.");
        _sent[attempt.Member] = slots;
        if (slots == default)
        {
            _sent.Remove(attempt.Member);
        }
    }

    private readonly record struct Slots(int Urgent, TimeSpan UrgentTime, int Background, int FanOuts);
}
