using Downrun.Grains.Scheduling;

namespace Downrun.Grains.Tests.Scheduling;

internal enum SiloFault
{
    None,
    FailsAtOnce,

    /// <summary>It answers at once with what is no result, and claims four times its threads.</summary>
    Lies,
}

/// <summary>The real <see cref="ThreadShares"/> with virtual threads, in the place of a silo's workshop and pool.</summary>
internal sealed class VirtualSilo(string name, int threads, VirtualClock clock, bool isWorker = false)
{
    private static readonly TimeSpan StallWatchPeriod = TimeSpan.FromMilliseconds(10);

    private readonly ThreadShares _shares = new(threads);
    private readonly ShareAudit _audit = new(threads);
    private readonly List<Work> _running = [];
    private readonly Dictionary<Attempt, Work> _open = [];
    private readonly HashSet<Attempt> _recalled = [];
    private List<Action> _heldWhileFrozen;
    private bool _isWatching;

    public Member Member { get; } = new(name, name) { MemoryLimit = 1, IsWorker = isWorker };

    public double Slowdown { get; set; } = 1;

    public SiloFault Fault { get; init; }

    /// <summary>Whether its orders come from itself.</summary>
    public bool IsHome { get; init; }

    public Action<SchedulerEvent.AttemptEnded> Answer { get; set; } = _ => { };

    public bool IsDead { get; set; }

    public bool IsDraining { get; set; }

    public bool IsIdle => _open.Count == 0 && _shares is { Queued: 0, BusyThreads: 0 };

    public int ClaimedThreads => IsDraining ? 0 : Fault == SiloFault.Lies ? 4 * threads : threads;

    public bool Knows(Attempt attempt) => _open.ContainsKey(attempt);

    /// <summary>Now, or when it thaws, or never.</summary>
    public void Do(Action action)
    {
        if (_heldWhileFrozen is not null)
        {
            _heldWhileFrozen.Add(action);
        }
        else if (!IsDead)
        {
            action();
        }
    }

    public void Freeze(TimeSpan time)
    {
        (_heldWhileFrozen, _audit.IsExcused) = ([], true);
        clock.After(time, () =>
        {
            (List<Action> held, _heldWhileFrozen) = (_heldWhileFrozen, null);
            held.ForEach(Do);
        });
    }

    public void Take(Attempt attempt)
    {
        var item = (VirtualItem)attempt.Ticket;
        if (IsDraining || Fault is SiloFault.FailsAtOnce or SiloFault.Lies)
        {
            Answer(new(attempt, IsDraining ? WorkEnd.Declined : Fault == SiloFault.Lies ? WorkEnd.Wrong : WorkEnd.Failed));
            return;
        }

        var work = _open[attempt] = new Work(attempt, item.Length * Slowdown);
        if (!item.HoldsCore)
        {
            After(work.Length, () => Reply(work));
            return;
        }

        _shares.Add(work, clock.Now);
        _audit.NoteQueued(work, clock.Now);
        StartWhatMay();
    }

    public void Recall(Attempt attempt)
    {
        _recalled.Add(attempt);
        if (_open.TryGetValue(attempt, out Work work) && work.RunsSince is not null)
        {
            Pause(work);
            Resume(work);
        }
    }

    private void After(TimeSpan delay, Action action) => clock.After(delay, () => Do(action));

    private void StartWhatMay()
    {
        while (_shares.Next(clock.Now) is Work work)
        {
            Start(work);
        }

        for (int i = 0; i < _running.Count && _shares.Queued > 0; i++)
        {
            if (_running[i] is { IsUrgent: false, RunsSince: TimeSpan since } lender
                && Lending.IsAllowed(clock.Now - lender.Start, lender.Spent + (clock.Now - since))
                && _shares.NextOn(lender) is Work borrower)
            {
                Pause(borrower.Lender = lender);
                Start(borrower);
            }
        }

        if (!_isWatching && _shares.HasStarved)
        {
            _isWatching = true;
            After(StallWatchPeriod, () =>
            {
                _isWatching = false;
                StartWhatMay();
            });
        }
    }

    private void Start(Work work)
    {
        work.Start = clock.Now;
        _running.Add(work);
        _audit.NoteStart(work, clock.Now);
        Resume(work);
    }

    private void Pause(Work work) =>
        (work.Spent, work.RunsSince, work.Pauses) = (work.Spent + (clock.Now - work.RunsSince.Value), null, work.Pauses + 1);

    private void Resume(Work work)
    {
        (work.RunsSince, int pauses) = (clock.Now, work.Pauses);
        bool stops = _recalled.Contains(work.Attempt) || work.Spent > work.Length;
        After(stops ? TimeSpan.Zero : work.Length - work.Spent, () =>
        {
            if (work.Pauses == pauses)
            {
                End(work);
            }
        });
    }

    private void End(Work work)
    {
        Pause(work);
        _running.Remove(work);
        _shares.End(work, work.Spent, clock.Now);
        _audit.NoteEnd(work, work.Spent, clock.Now - work.Start, clock.Now);
        if (work.Lender is not null)
        {
            Resume(work.Lender);
        }

        Reply(work);
        StartWhatMay();
    }

    private void Reply(Work work)
    {
        _open.Remove(work.Attempt);
        WorkEnd end = (VirtualItem)work.Attempt.Ticket switch
        {
            _ when _recalled.Contains(work.Attempt) && work.Spent < work.Length => WorkEnd.Cancelled,
            { IsFaulty: true } => WorkEnd.Failed,
            { IsTooLarge: true } when !IsHome => WorkEnd.TooLarge,
            _ => WorkEnd.Done,
        };
        Answer(new(work.Attempt, end, ThreadTime: work.Spent));
    }

    private sealed class Work(Attempt attempt, TimeSpan length) : Turn(attempt.Ticket.Share, attempt.Ticket.Priority, attempt.Number)
    {
        public Attempt Attempt => attempt;

        public TimeSpan Length => length;

        public TimeSpan Start { get; set; }

        public TimeSpan Spent { get; set; }

        /// <summary>Null while it is queued, or has lent its thread.</summary>
        public TimeSpan? RunsSince { get; set; }

        public int Pauses { get; set; }

        public Work Lender { get; set; }
    }
}
