using Downrun.Grains.Scheduling;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>The real <see cref="Scheduler"/>, with its orders carried out on virtual silos and each of them audited.</summary>
internal sealed class VirtualDispatcher
{
    /// <summary>An eighth of a silo's, as is the timeout, so that short runs see many checks.</summary>
    public static readonly TimeSpan CheckPeriod = TimeSpan.FromMilliseconds(250);
    public static readonly TimeSpan CheckTimeout = 10 * CheckPeriod;

    private readonly VirtualClock _clock;
    private readonly Action<Action> _transmit;
    private readonly Scheduler _scheduler;
    private readonly OrderAudit _audit;
    private readonly Dictionary<Member, VirtualSilo> _silos = [];
    private TimeSpan _nextTick = TimeSpan.MaxValue;

    /// <param name="transmit">Carries a message between two silos, as well as it does.</param>
    public VirtualDispatcher(VirtualSilo home, VirtualClock clock, Action<Action> transmit)
    {
        (_clock, _transmit, home.Member.Threads) = (clock, transmit, home.ClaimedThreads);
        _scheduler = new Scheduler(home.Member, CheckPeriod, TimeSpan.FromMilliseconds(50));
        _audit = new OrderAudit(_scheduler, _silos, clock);
        Connect(home);
    }

    /// <summary>The attempts that were not the first of their items.</summary>
    public int Copies { get; private set; }

    public void Join(VirtualSilo silo)
    {
        Connect(silo);
        Tell(new SchedulerEvent.MemberJoined(silo.Member));
    }

    public void Tell(SchedulerEvent happened)
    {
        List<SchedulerOrder> orders = _scheduler.Handle(happened, _clock.Now);
        _audit.Follow(happened, orders);
        if (_scheduler.Period is TimeSpan period && _clock.Now + period < _nextTick)
        {
            _nextTick = _clock.Now + period;
            _clock.After(period, Tick);
        }

        orders.ForEach(CarryOut);
    }

    public int WidthFor(JobShare job) => _scheduler.WidthFor(job.JobId);

    public void RequireAllDone() => _audit.RequireAllDone();

    private void Tick()
    {
        if (_clock.Now == _nextTick)
        {
            _nextTick = TimeSpan.MaxValue;
            Tell(new SchedulerEvent.TimePassed());
        }
    }

    private void Connect(VirtualSilo silo)
    {
        _silos[silo.Member] = silo;
        silo.Answer = ended => Carry(silo, () => Tell(ended));
    }

    private void Carry(VirtualSilo silo, Action message)
    {
        if (silo.IsHome)
        {
            _clock.After(TimeSpan.Zero, message);
        }
        else
        {
            _transmit(message);
        }
    }

    private void Call(Member member, Action<VirtualSilo> call)
    {
        VirtualSilo silo = _silos[member];
        Carry(silo, () => silo.Do(() => call(silo)));
    }

    private void CarryOut(SchedulerOrder order)
    {
        switch (order)
        {
            case SchedulerOrder.Send { Attempt: var attempt }:
                Copies += attempt.Ordinal > 1 ? 1 : 0;
                Call(attempt.Member, silo => silo.Take(attempt));
                break;
            case SchedulerOrder.Recall { Attempt: var attempt }:
                Call(attempt.Member, silo => silo.Recall(attempt));
                break;
            case SchedulerOrder.Deliver { Attempt.Ticket: VirtualItem item }:
                _clock.After(TimeSpan.Zero, item.OnResult);
                break;
            case SchedulerOrder.Check check:
                Ask(check);
                break;
        }
    }

    private void Ask(SchedulerOrder.Check check)
    {
        bool isAnswered = false;
        Call(check.Member, silo =>
        {
            long[] found = [.. check.Attempts.Where(silo.Knows).Select(attempt => attempt.Number)];
            var answer = new SchedulerEvent.CheckAnswered(check, silo.ClaimedThreads, MemoryLimit: 1, found);
            Carry(silo, () =>
            {
                isAnswered = true;
                Tell(answer);
            });
        });
        _clock.After(CheckTimeout, () =>
        {
            if (!isAnswered)
            {
                Tell(new SchedulerEvent.CheckFailed(check.Member, "The silo does not answer."));
            }
        });
    }
}
