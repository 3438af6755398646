using Downrun.Grains.Scheduling;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>What must hold of a <see cref="Scheduler"/>'s orders, whatever its members and the network do.</summary>
internal sealed class OrderAudit(Scheduler scheduler, Dictionary<Member, VirtualSilo> silos, VirtualClock clock)
{
    private const int MostCopies = 3;

    /// <summary>A member that always fails is tried after 1, 2, 4, 8, 16 and then every 32 seconds.</summary>
    private const int EarlyRetrials = 5;

    private static readonly TimeSpan RetrialPeriod = TimeSpan.FromSeconds(32);

    /// <summary>Two checks must miss an order, and each may wait for its turn and take until its timeout.</summary>
    private static readonly TimeSpan LongestLoss = 2 * (VirtualDispatcher.CheckTimeout + (3 * VirtualDispatcher.CheckPeriod));

    /// <summary>The items without a result, each with its attempts that are neither answered nor recalled.</summary>
    private readonly Dictionary<Ticket, List<Attempt>> _open = [];
    private readonly Dictionary<Attempt, TimeSpan> _lastSeen = [];
    private readonly HashSet<Attempt> _unanswered = [];
    private readonly HashSet<string> _jobs = [];
    private readonly HashSet<Member> _left = [];
    private readonly HashSet<Member> _justFailed = [];
    private readonly Dictionary<Member, int> _retrials = [];
    private TimeSpan _lastSurvey;
    private int _mostOpen;
    private int _cancelled;

    public void Follow(SchedulerEvent happened, List<SchedulerOrder> orders)
    {
        switch (happened)
        {
            case SchedulerEvent.ItemCame { Ticket: var ticket }:
                _open.Add(ticket, []);
                _jobs.Add(ticket.Share.JobId);
                _mostOpen = Math.Max(_mostOpen, _open.Count);
                break;
            case SchedulerEvent.ItemCancelled { Ticket: var ticket } when _open.ContainsKey(ticket):
                _cancelled++;
                Close(ticket, orders);
                break;
            case SchedulerEvent.AttemptEnded ended:
                NoteEnd(ended, orders);
                break;
            case SchedulerEvent.MemberLeft { Member: var member }:
                _left.Add(member);
                break;
            case SchedulerEvent.TimePassed when clock.Now - _lastSurvey >= VirtualDispatcher.CheckPeriod:
                _lastSurvey = clock.Now;
                Survey();
                break;
        }

        foreach (SchedulerOrder order in orders)
        {
            Assert.True(order is not SchedulerOrder.Deliver || happened is SchedulerEvent.AttemptEnded, "A result has come from nowhere.");
            if (order is SchedulerOrder.Send send)
            {
                NoteSent(send.Attempt);
            }
            else if (order is SchedulerOrder.NoteRetry { Reason: "lost" } lost)
            {
                _unanswered.Remove(lost.Attempt);
            }
        }
    }

    public void RequireAllDone()
    {
        Assert.True(_open.Count == 0, "An item has got no result.");
        Assert.True(scheduler.Size == silos.Count - _left.Count, "The scheduler remembers more than its members.");
        Assert.True(silos.Values.All(silo => silo.IsDead || silo.IsIdle), "A silo still holds work.");
    }

    private void NoteEnd(SchedulerEvent.AttemptEnded ended, List<SchedulerOrder> orders)
    {
        (Attempt attempt, var item) = (ended.Attempt, (VirtualItem)ended.Attempt.Ticket);
        _open.GetValueOrDefault(item)?.Remove(attempt);
        bool isBroken = silos[attempt.Member].Fault is SiloFault.FailsAtOnce or SiloFault.Lies;
        if (isBroken && ended.End != WorkEnd.Declined && _unanswered.Remove(attempt))
        {
            _justFailed.Add(attempt.Member);
        }

        foreach (SchedulerOrder.Deliver result in orders.OfType<SchedulerOrder.Deliver>())
        {
            Assert.True(result.Attempt == attempt && _open.ContainsKey(item), "An item that is over has got a result.");
            Assert.True(ended.End == (item.IsFaulty ? WorkEnd.Failed : WorkEnd.Done), "A member's fault has reached the caller.");
            Close(item, orders);
        }
    }

    private void NoteSent(Attempt attempt)
    {
        Assert.True(_open.TryGetValue(attempt.Ticket, out List<Attempt> attempts), "An item that is over was sent.");
        Assert.False(_left.Contains(attempt.Member), "An item was sent to a member that has left.");
        Assert.True(attempt.Ticket.Attempts.Count <= MostCopies, "An item has too many copies.");
        attempts.Add(attempt);
        _unanswered.Add(attempt);
        if (_justFailed.Remove(attempt.Member))
        {
            int retrials = _retrials[attempt.Member] = _retrials.GetValueOrDefault(attempt.Member) + 1;
            Assert.True(retrials <= EarlyRetrials + (clock.Now / RetrialPeriod), "A member that fails at once draws the queue.");
        }
    }

    private void Close(Ticket ticket, List<SchedulerOrder> orders)
    {
        _open.Remove(ticket, out List<Attempt> attempts);
        foreach (Attempt attempt in attempts.Where(attempt => !_left.Contains(attempt.Member)))
        {
            Assert.True(orders.Contains(new SchedulerOrder.Recall(attempt)), "A member is left to compute what nobody wants.");
        }
    }

    private void Survey()
    {
        HashSet<string> served = [];
        foreach ((Member member, VirtualSilo silo) in silos)
        {
            foreach (Attempt attempt in member.Attempts)
            {
                served.Add(attempt.Ticket.Share.JobId);
                _lastSeen[attempt] = silo.Knows(attempt) && !silo.IsDead ? clock.Now : _lastSeen.GetValueOrDefault(attempt, attempt.Start);
                Assert.True(clock.Now - _lastSeen[attempt] <= LongestLoss, "An item waits for a member that does not have it.");
            }
        }

        Assert.True(_open.Keys.All(ticket => served.Contains(ticket.Share.JobId)), "A job waits, and none of its items is out.");
        Assert.True(scheduler.Size <= silos.Count + _jobs.Count + (MostCopies * (_mostOpen + _cancelled)), "The scheduler's memory grows.");
    }
}
