using System.Diagnostics;
using System.Runtime.InteropServices;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Scheduling;

/// <summary>
/// Decides which member gets each item that arises on this silo, hands out again what is lost, and makes a speculative copy of what
/// is late. It takes events and returns orders, and knows no clock, thread or socket. One thread at a time may use it.
/// </summary>
/// <param name="checkPeriod">How often a member is asked whether it still works on its orders.</param>
/// <param name="latenessAllowance">What an item may take beyond its usual time. It covers a collection or a busy machine.</param>
internal sealed class Scheduler(Member self, TimeSpan checkPeriod, TimeSpan latenessAllowance)
{
    /// <summary>An item that fails on two members is probably at fault itself.</summary>
    private const int MostFailures = 2;

    /// <summary>Trial division does without the workers with the least memory, up to this share of the threads.</summary>
    private const double SparedShare = 0.25;

    /// <summary>Half of the shortest items that are worth a copy.</summary>
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(25);

    /// <summary>How long a job with no work out is remembered, for the times of its items.</summary>
    private static readonly TimeSpan QueueLifetime = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, JobQueue> _queues = [];
    private readonly List<Member> _members = [self];
    private List<Member> _homes = [self];
    private List<SchedulerOrder> _orders = [];
    private TimeSpan _now;
    private TimeSpan _lastCheck;
    private long _numbers;
    private int _threads = self.Threads;
    private int _plannedThreads = self.Threads;
    private long _trialMemory = self.MemoryLimit;

    /// <summary>Whether any member that is not trusted has threads.</summary>
    public bool HasUntrusted { get; private set; }

    /// <summary>How soon it wants <see cref="SchedulerEvent.TimePassed"/>; null if only another event can change anything.</summary>
    public TimeSpan? Period =>
        _members.Count > 1 && _queues.Values.Any(queue => queue.NeedsWatching) ? WatchPeriod
        : _queues.Count > 0 || _members.Exists(member => !member.TakesWork || member.Lags) ? checkPeriod
        : null;

    /// <summary>The jobs, members and tickets that it remembers.</summary>
    public int Size => _queues.Values.Sum(queue => 1 + queue.Waiting.Count) + _members.Sum(member => 1 + member.Attempts.Count);

    /// <summary>The threads that the job's stages should be cut to fit.</summary>
    public int WidthFor(string jobId) =>
        Math.Max(self.Threads, _plannedThreads - (_queues.GetValueOrDefault(jobId)?.Speeds.ThreadsLeftOut ?? 0));

    public Capacity CapacityFor(string jobId) => new(WidthFor(jobId))
    {
        MemoryBytes = _members.Where(IsPlannedFor).Min(member => member.MemoryLimit),
        TrialMemoryBytes = _trialMemory,
        BytesPerCore = _members.Where(IsPlannedFor).Min(member => member.MemoryLimit / member.Threads),
        Homes = _homes.Count,
        IsRemote = _threads > self.Threads,
        Line = _queues.GetValueOrDefault(jobId)?.Speeds.Line ?? default,
    };

    /// <summary>The member that does not answer, and alone has an item that the job waits for.</summary>
    public Member? FindHoldUp(string jobId) => _members.Find(member => member.IsSilent
        && member.Attempts.Any(attempt => attempt.Ticket is { IsOver: false, Attempts.Count: 1 } && attempt.Ticket.Share.JobId == jobId));

    /// <param name="now">By a clock that never steps back.</param>
    public List<SchedulerOrder> Handle(SchedulerEvent happened, TimeSpan now)
    {
        Debug.Assert(now >= _now, "Time does not run backwards.");
        (_now, _orders) = (now, []);
        switch (happened)
        {
            case SchedulerEvent.ItemCame { Ticket: var ticket }:
                // An item that holds no core needs no slot, so it passes all that wait for one.
                ticket.Rank = ticket.HoldsCore ? ++_numbers : long.MinValue + ++_numbers;
                ticket.UsualTime = QueueOf(ticket).Speeds.OwnTimeOf(ticket);
                QueueOf(ticket).Waiting.Add(ticket);
                Assign(QueueOf(ticket));
                break;
            case SchedulerEvent.ItemCancelled { Ticket: var ticket }:
                Close(ticket);
                break;
            case SchedulerEvent.AttemptEnded ended:
                Measure(ended);
                End(ended.Attempt, ended.End, ended.Cause);
                break;
            case SchedulerEvent.MemberJoined { Member: var member } when !_members.Contains(member):
                _members.Add(member);
                Check(member);
                break;
            case SchedulerEvent.MemberLeft { Member: var member }:
                _members.Remove(member);
                GiveUp(member, $"The {member.Noun} has left.");
                break;
            case SchedulerEvent.CheckAnswered answer when _members.Contains(answer.Check.Member):
                TakeAnswer(answer);
                break;
            case SchedulerEvent.CheckFailed failed:
                (failed.Member.IsBeingChecked, failed.Member.IsSilent) = (false, false);
                GiveUp(failed.Member, failed.Cause);
                break;
            case SchedulerEvent.TimePassed:
                Watch();
                break;
        }

        return _orders;
    }

    private static bool IsPlannedFor(Member member) => member is { Threads: > 0, IsTrusted: true };

    /// <summary>The memory that every silo has, and all workers but a few.</summary>
    private static long TrialMemoryOf(List<Member> trusted)
    {
        double spared = SparedShare * trusted.Sum(member => member.Threads);
        foreach (Member member in trusted.OrderBy(member => member.MemoryLimit))
        {
            spared -= member.Threads;
            if (!member.IsWorker || spared < 0)
            {
                return member.MemoryLimit;
            }
        }

        throw new UnreachableException("This silo is among them.");
    }

    private JobQueue QueueOf(Ticket ticket)
    {
        JobQueue queue = CollectionsMarshal.GetValueRefOrAddDefault(_queues, ticket.Share.JobId, out _) ??= new JobQueue();
        queue.LastUse = _now;
        return queue;
    }

    private void Close(Ticket ticket)
    {
        ticket.IsOver = true;
        _queues.GetValueOrDefault(ticket.Share.JobId)?.Waiting.Remove(ticket);
        IEnumerable<Attempt> unwanted = ticket.Attempts.Concat(ticket.GivenUp.Where(attempt => _members.Contains(attempt.Member)));
        _orders.AddRange(unwanted.Select(attempt => new SchedulerOrder.Recall(attempt)));
    }

    private void Measure(SchedulerEvent.AttemptEnded ended)
    {
        (Attempt attempt, Ticket ticket) = (ended.Attempt, ended.Attempt.Ticket);
        if (ticket is not { IsUrgent: true, HoldsCore: true } || !attempt.Member.Attempts.Contains(attempt))
        {
            return;
        }

        if (attempt.Member == self && ended.End == WorkEnd.Done)
        {
            QueueOf(ticket).Speeds.NoteOwn(ticket, ended.ThreadTime, _now);
        }
        else if (attempt.Member.IsWorker && ended.End is WorkEnd.Done or WorkEnd.Cancelled)
        {
            QueueOf(ticket).Speeds.NoteAnswer(attempt, ended.ThreadTime, isWhole: ended.End == WorkEnd.Done, _now);
            if (attempt.Member.Lags)
            {
                // It answers, so from here on its measured speed says what it may have.
                attempt.Member.EndLag();
                Recount();
            }
        }
    }

    private void End(Attempt attempt, WorkEnd end, string? cause)
    {
        (Ticket ticket, Member member) = (attempt.Ticket, attempt.Member);
        bool wasOpen = Remove(attempt);
        bool decides = end == WorkEnd.Done || (end == WorkEnd.Failed && member == self);
        if (decides && !ticket.IsOver)
        {
            _orders.Add(new SchedulerOrder.Deliver(attempt));
            Close(ticket);
            if (wasOpen && end == WorkEnd.Done)
            {
                JudgeMembers(attempt);
            }
        }
        else if (wasOpen && !decides)
        {
            Penalize(attempt, end);
            Requeue(attempt, end, cause);
        }

        Assign(QueueOf(ticket));
        Overtake(QueueOf(ticket));
    }

    private void Overtake(JobQueue queue)
    {
        while (queue.FindOvertaking(_members, _now, latenessAllowance) is var (slow, faster))
        {
            Begin(queue, slow.Ticket, faster);
            _orders.Add(new SchedulerOrder.NoteRetry(slow, "late", null));
        }
    }

    private bool Remove(Attempt attempt)
    {
        bool wasOpen = attempt.Member.Attempts.Remove(attempt);
        if (wasOpen)
        {
            attempt.Ticket.Attempts.Remove(attempt);
            QueueOf(attempt.Ticket).Remove(attempt);
        }

        return wasOpen;
    }

    private void Penalize(Attempt attempt, WorkEnd end)
    {
        (Ticket ticket, Member member) = (attempt.Ticket, attempt.Member);
        if (member == self || end == WorkEnd.TooLarge)
        {
            ticket.MustStay |= end != WorkEnd.Cancelled;
        }
        else if (end is WorkEnd.Failed or WorkEnd.Wrong)
        {
            ticket.MustStay |= ++ticket.Failures >= MostFailures;
            member.Suspend(_now);
            Recount();
        }
        else if (end is WorkEnd.Declined or WorkEnd.Lost)
        {
            // The next check asks whether it takes work again.
            member.Threads = 0;
            Recount();
        }
    }

    private void Requeue(Attempt attempt, WorkEnd end, string? cause)
    {
        Ticket ticket = attempt.Ticket;
        ticket.GivenUp = end == WorkEnd.Lost ? [.. ticket.GivenUp, attempt] : ticket.GivenUp;
        if (attempt.Member != self && (end == WorkEnd.Lost || (end is WorkEnd.Failed or WorkEnd.Wrong && !ticket.IsOver)))
        {
            _orders.Add(new SchedulerOrder.NoteRetry(attempt, EnumNames.Of(end), cause));
        }

        if (ticket is { IsOver: false, Attempts.Count: 0 })
        {
            QueueOf(ticket).Waiting.Add(ticket);
        }
    }

    /// <summary>Items are pure, so a member that loses to a copy which left later is the slower one. A result in time clears it.</summary>
    private void JudgeMembers(Attempt winner)
    {
        winner.Member.NoteResult();
        bool winnerLagged = winner.Member.Lags;
        if (QueueOf(winner.Ticket).Record(winner, _now))
        {
            winner.Member.ClearLag();
        }

        foreach (Attempt loser in winner.Ticket.Attempts)
        {
            bool wasLate = loser.Number < winner.Number && winner.Ticket.IsUrgent && !JobQueue.IsAsExpected(loser, _now);

            // When most members seem slow, the fault is the network's or this silo's.
            if (wasLate && !loser.Member.Lags && 2 * (_members.Count(member => member.Lags) + 1) <= _members.Count)
            {
                loser.Member.BeginLag(_now - loser.Start, _now);
                _orders.Add(new SchedulerOrder.NoteLag(loser.Member));
            }
        }

        if (winnerLagged || winner.Ticket.Attempts.Count > 0)
        {
            Recount();
        }
    }

    private void GiveUp(Member member, string cause)
    {
        member.Threads = 0;
        foreach (Attempt attempt in member.Attempts.ToArray())
        {
            Remove(attempt);
            Requeue(attempt, WorkEnd.Lost, cause);
        }

        AssignAll();
    }

    private void TakeAnswer(SchedulerEvent.CheckAnswered answer)
    {
        Member member = answer.Check.Member;
        (member.IsBeingChecked, member.IsSilent, member.Threads, member.MemoryLimit) = (false, false, answer.Threads, answer.MemoryLimit);
        HashSet<long> found = [.. answer.Found];
        foreach (Attempt attempt in answer.Check.Attempts)
        {
            bool isMissed = !found.Contains(attempt.Number);
            if (isMissed && attempt.WasMissed && Remove(attempt))
            {
                Requeue(attempt, WorkEnd.Lost, "The order or its answer did not arrive.");
            }
            else if (!isMissed && attempt.Ticket.IsOver)
            {
                // The first recall may have been lost.
                _orders.Add(new SchedulerOrder.Recall(attempt));
            }

            attempt.WasMissed = isMissed;
        }

        AssignAll();
    }

    private void Check(Member member)
    {
        member.IsSilent = member.IsBeingChecked;
        Attempt[] old = [.. member.Attempts.Where(attempt => _now - attempt.Start >= checkPeriod)];
        if (!member.IsBeingChecked && (old.Length > 0 || member.Threads == 0))
        {
            member.IsBeingChecked = true;
            _orders.Add(new SchedulerOrder.Check(member, old));
        }
    }

    private void Watch()
    {
        if (_now - _lastCheck >= checkPeriod)
        {
            _lastCheck = _now;
            _members[1..].ForEach(Check);
            foreach (JobQueue queue in _queues.Values)
            {
                queue.Speeds.Replan(_members, _now);
            }
        }

        AssignAll();
        foreach ((string jobId, JobQueue queue) in _queues)
        {
            Overtake(queue);
            foreach (Attempt late in queue.FindLate(_now, latenessAllowance))
            {
                if (queue.ChooseForCopy(late.Ticket, _members) is Member member)
                {
                    Begin(queue, late.Ticket, member);
                    _orders.Add(new SchedulerOrder.NoteRetry(late, "late", null));
                }
            }

            if (queue.IsEmpty && _now - queue.LastUse > QueueLifetime)
            {
                _queues.Remove(jobId);
            }
        }
    }

    /// <summary>Each home gets an equal share of the items that have one, so only members of one size are homes.</summary>
    private void Recount()
    {
        List<Member> working = _members.FindAll(member => member.Threads > 0);
        _threads = working.Sum(member => member.Threads);
        List<Member> trusted = working.FindAll(member => member.IsTrusted);
        HasUntrusted = trusted.Count < working.Count;
        _trialMemory = TrialMemoryOf(trusted);
        List<Member> roomy = trusted.FindAll(member => member.MemoryLimit >= _trialMemory);
        _homes = roomy.TrueForAll(member => member.Threads == self.Threads) ? [.. roomy.OrderBy(member => member.Key)] : [self];
        _plannedThreads = working.Sum(member => member.PlannedThreads);
    }

    private void AssignAll()
    {
        _members.ForEach(member => member.Forgive(_now));
        Recount();
        foreach (JobQueue queue in _queues.Values)
        {
            Assign(queue);
        }
    }

    private void Assign(JobQueue queue)
    {
        foreach (SortedSet<Ticket> line in queue.Waiting.UrgentLines)
        {
            AssignInOrder(queue, line);
            while (line.Max is { } last && HomeOf(last) is null && queue.ChooseSlow(last, _members, _now) is { } worker)
            {
                queue.Waiting.Remove(last);
                Begin(queue, last, worker);
            }
        }

        AssignInOrder(queue, queue.Waiting.Background);
    }

    private void AssignInOrder(JobQueue queue, SortedSet<Ticket> line)
    {
        while (line.Min is { } first && (HomeOf(first) ?? queue.Choose(first, _members, _threads)) is { } member)
        {
            queue.Waiting.Remove(first);
            Begin(queue, first, member);
        }
    }

    private Member? HomeOf(Ticket ticket) =>
        ticket is { Home: int home, MustStay: false } && _homes.Count > 1
            && _homes[home % _homes.Count] is { TakesWork: true, Lags: false } member
            ? member
            : null;

    private void Begin(JobQueue queue, Ticket ticket, Member member)
    {
        var attempt = new Attempt(ticket, member, ++_numbers, _now, queue.TurnsOn(member));
        ticket.Attempts.Add(attempt);
        member.Attempts.Add(attempt);
        queue.Add(attempt);
        _orders.Add(new SchedulerOrder.Send(attempt));
    }
}
