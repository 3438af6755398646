using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests;

/// <summary>The scheduler's rules for workers, on a virtual clock.</summary>
public sealed class UntrustedMemberTests
{
    private const long Memory = 1L << 32;

    private readonly Member _self = new("self", "self") { Threads = 1, MemoryLimit = Memory };
    private readonly Scheduler _scheduler;
    private readonly List<Attempt> _sent = [];
    private TimeSpan _now;

    public UntrustedMemberTests() => _scheduler = new Scheduler(_self, TimeSpan.FromSeconds(2), TimeSpan.Zero);

    [Fact]
    public void Items_that_need_trust_wait_for_a_trusted_thread_and_hold_up_no_other()
    {
        Member stranger = Join(threads: 8);
        Ticket[] checks = [Submit(needsTrust: true), Submit(needsTrust: true), Submit(needsTrust: true)];
        Ticket open = Submit(needsTrust: false);
        Assert.Equal([(checks[0], _self), (open, stranger)], _sent.Select(attempt => (attempt.Ticket, attempt.Member)));

        Member colleague = Join(threads: 2, isTrusted: true);
        Assert.Equal([(checks[1], colleague), (checks[2], colleague)], _sent.Skip(2).Select(attempt => (attempt.Ticket, attempt.Member)));
    }

    [Fact]
    public void An_item_that_strangers_sit_on_comes_to_a_trusted_member()
    {
        Ticket blocker = Submit(needsTrust: true, kind: typeof(string));
        Array.ForEach([1, 1, 1, 1], threads => Join(threads));
        Ticket item = Submit(needsTrust: false);
        Wait(seconds: 30);
        Assert.Equal([false, false], item.Attempts.Select(attempt => attempt.Member.IsTrusted));

        Tell(new SchedulerEvent.AttemptEnded(blocker.Attempts[0], WorkEnd.Done));
        Wait(seconds: 1);
        Assert.Same(_self, item.Attempts[^1].Member);
    }

    [Fact]
    public void An_item_that_a_stranger_keeps_handing_back_comes_to_a_trusted_member()
    {
        Ticket blocker = Submit(needsTrust: true);
        Join(threads: 4);
        Ticket item = Submit(needsTrust: false);
        Tell(new SchedulerEvent.AttemptEnded(item.Attempts[0], WorkEnd.Cancelled));
        Tell(new SchedulerEvent.AttemptEnded(item.Attempts[0], WorkEnd.Cancelled));
        Tell(new SchedulerEvent.AttemptEnded(blocker.Attempts[0], WorkEnd.Done));
        Assert.Same(_self, Assert.Single(item.Attempts).Member);
    }

    [Fact]
    public void A_stranger_adds_threads_to_the_plan_but_neither_limits_its_memory_nor_becomes_a_home()
    {
        Join(threads: 1, memory: 1);
        Capacity capacity = _scheduler.CapacityFor("job");
        Assert.Equal((2, Memory, Memory, 1), (capacity.Cores, capacity.MemoryBytes, capacity.BytesPerCore, capacity.Homes));
    }

    [Fact]
    public void A_few_small_workers_neither_lower_the_trial_bound_nor_get_what_they_have_no_room_for()
    {
        Member large = Join(threads: 7, isTrusted: true), small = Join(threads: 2, isTrusted: true, memory: Memory / 4);
        Capacity capacity = _scheduler.CapacityFor("job");
        Assert.Equal((Memory / 4, Memory), (capacity.MemoryBytes, capacity.TrialMemoryBytes));

        var n = SharedNumbers.Of(new BigInteger(7));
        long need = new SmoothPartWork(n, [], new PrimeShare(PrimeProducts.CachedIntegers(Memory), 0, 1)).LeastMemory;
        for (int i = 0; i < 10; i++)
        {
            Tell(new SchedulerEvent.ItemCame(new Ticket(new JobShare("job"), WorkPriority.Urgent, typeof(int)) { LeastMemory = need }));
        }

        Assert.Equal((1, 7, 0), (_self.Attempts.Count, large.Attempts.Count, small.Attempts.Count));
        Join(threads: 2, isTrusted: true, memory: Memory / 2);
        Assert.Equal(Memory / 2, _scheduler.CapacityFor("job").TrialMemoryBytes);
    }

    [Fact]
    public void No_worker_gets_an_item_that_hands_out_work()
    {
        Join(threads: 8, isTrusted: true);
        for (int i = 0; i < 4; i++)
        {
            Tell(new SchedulerEvent.ItemCame(new Ticket(new JobShare("job"), WorkPriority.Urgent, typeof(int)) { HoldsCore = false }));
        }

        Assert.Equal([_self, _self, _self, _self], _sent.Select(attempt => attempt.Member));
    }

    private Member Join(int threads, bool isTrusted = false, long memory = Memory)
    {
        var worker = new Member($"{Guid.NewGuid()}", "worker") { IsWorker = true, IsTrusted = isTrusted };
        (worker.Threads, worker.MemoryLimit) = (threads, memory);
        Tell(new SchedulerEvent.MemberJoined(worker));
        Tell(new SchedulerEvent.CheckAnswered(new SchedulerOrder.Check(worker, []), threads, memory, []));
        return worker;
    }

    private Ticket Submit(bool needsTrust, Type kind = null)
    {
        var ticket = new Ticket(new JobShare("job"), WorkPriority.Urgent, kind ?? typeof(int)) { NeedsTrust = needsTrust };
        Tell(new SchedulerEvent.ItemCame(ticket));
        return ticket;
    }

    private void Wait(int seconds)
    {
        for (int i = 0; i < seconds; i++)
        {
            _now += TimeSpan.FromSeconds(1);
            Tell(new SchedulerEvent.TimePassed());
        }
    }

    /// <summary>Every member answers each check, and says that it still has all its orders.</summary>
    private void Tell(SchedulerEvent happened)
    {
        List<SchedulerOrder> orders = _scheduler.Handle(happened, _now);
        _sent.AddRange(orders.OfType<SchedulerOrder.Send>().Select(send => send.Attempt));
        foreach (SchedulerOrder.Check check in orders.OfType<SchedulerOrder.Check>())
        {
            long[] numbers = Array.ConvertAll(check.Attempts, attempt => attempt.Number);
            Tell(new SchedulerEvent.CheckAnswered(check, check.Member.Threads, check.Member.MemoryLimit, numbers));
        }
    }
}
