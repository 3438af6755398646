using System.Diagnostics;
using Downrun.Grains.RemoteWorkers;
using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Downrun.Grains.Workers;

/// <summary>Gives the <see cref="Scheduler"/> a lock, a clock and the cluster's members, and has its orders carried out.</summary>
internal sealed class Dispatcher : IDisposable
{
    private readonly Lock _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<SiloAddress, Member> _others = [];
    private readonly Scheduler _scheduler;
    private readonly IServiceProvider _services;
    private readonly GrainTelemetry _telemetry;
    private readonly ILogger _logger;
    private readonly Timer _timer;
    private TimeSpan _nextTick = TimeSpan.MaxValue;

    public Dispatcher(
        GrainSettings settings, ILocalSiloDetails self, IServiceProvider services, GrainTelemetry telemetry, ILogger<Dispatcher> logger)
    {
        (_services, _telemetry, _logger) = (services, telemetry, logger);
        Self = MemberAt(self.SiloAddress);
        (Self.Threads, Self.MemoryLimit) = (settings.Threads, settings.MemoryLimit);
        _scheduler = new Scheduler(Self, settings.OrderCheckPeriod, settings.LatenessAllowance);
        _timer = new Timer(_ => Tell(new SchedulerEvent.TimePassed()));
    }

    public Member Self { get; }

    /// <summary>It is found late, since its workshop hands out the items of fan-outs through this.</summary>
    private Courier Courier => field ??= _services.GetRequiredService<Courier>();

    private Auditor Auditor => field ??= _services.GetRequiredService<Auditor>();

    public IWorkRunner RunnerFor(JobShare share, CoreTime account, Func<string?> traceParent) =>
        new Runner(this, share, account, traceParent);

    public void Dispose() => _timer.Dispose();

    /// <summary>Returns the keys of the silos that have left. One caller at a time.</summary>
    public List<string> Follow(ClusterMembershipSnapshot snapshot)
    {
        foreach ((SiloAddress address, ClusterMember silo) in snapshot.Members)
        {
            if (silo.Status == SiloStatus.Active && address.ToParsableString() != Self.Key && _others.TryAdd(address, MemberAt(address)))
            {
                _logger.PeerJoined(_others[address].Name);
                Tell(new SchedulerEvent.MemberJoined(_others[address]));
            }
        }

        List<string> left = [];
        foreach ((SiloAddress address, Member member) in _others.Where(
            other => snapshot.GetSiloStatus(other.Key) is SiloStatus.Dead or SiloStatus.None))
        {
            _others.Remove(address);
            _logger.PeerLeft(member.Name);
            Tell(new SchedulerEvent.MemberLeft(member));
            left.Add(member.Key);
        }

        return left;
    }

    /// <summary>The silo that holds the job up by not answering; null if none does.</summary>
    public string? FindHoldUp(string jobId)
    {
        lock (_gate)
        {
            return _scheduler.FindHoldUp(jobId)?.Name;
        }
    }

    /// <summary>Returns whether the event's attempt decides its ticket.</summary>
    public bool Tell(SchedulerEvent happened)
    {
        List<SchedulerOrder> orders;
        lock (_gate)
        {
            TimeSpan now = _clock.Elapsed;
            orders = _scheduler.Handle(happened, now);
            _nextTick = happened is SchedulerEvent.TimePassed ? TimeSpan.MaxValue : _nextTick;
            if (_scheduler.Period is TimeSpan period && now + period < _nextTick)
            {
                _nextTick = now + period;
                _timer.Change(period, Timeout.InfiniteTimeSpan);
            }
        }

        orders.ForEach(CarryOut);
        return orders is [SchedulerOrder.Deliver, ..];
    }

    private static Member MemberAt(SiloAddress address) => new(address.ToParsableString(), address.Endpoint.ToString());

    private void CarryOut(SchedulerOrder order)
    {
        switch (order)
        {
            case SchedulerOrder.Send send:
                Courier.Send(send.Attempt);
                break;
            case SchedulerOrder.Recall recall:
                Courier.Recall(recall.Attempt);
                break;
            case SchedulerOrder.Check check:
                _ = Courier.CheckAsync(check);
                break;
            case SchedulerOrder.NoteRetry retry:
                _telemetry.CountRetry(retry.Reason);
                if (retry.Cause is not null && !retry.Attempt.Ticket.IsOver)
                {
                    Member member = retry.Attempt.Member;
                    _logger.WorkRetried(retry.Attempt.Ticket.Share.JobId, member.Noun, member.Name, retry.Reason, retry.Cause);
                }

                break;
            case SchedulerOrder.NoteLag lag:
                _logger.PeerLags(lag.Member.IsWorker ? "Worker" : "Silo", lag.Member.Name);
                break;
        }
    }

    private sealed class Runner(Dispatcher dispatcher, JobShare share, CoreTime account, Func<string?> traceParent) : IWorkRunner
    {
        public int Width
        {
            get
            {
                lock (dispatcher._gate)
                {
                    return dispatcher._scheduler.WidthFor(share.JobId);
                }
            }
        }

        public Capacity Capacity
        {
            get
            {
                lock (dispatcher._gate)
                {
                    return dispatcher._scheduler.CapacityFor(share.JobId);
                }
            }
        }

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            // An item with a home fills a cache that only its home has room for.
            bool needsTrust = !dispatcher._scheduler.HasUntrusted || item is not ICheckableWork<TResult> || item.Home is not null;
            Errand<TResult> errand = Submit(item, priority, needsTrust, cancellation);
            return needsTrust
                ? errand.Result.Task
                : dispatcher.Auditor.VetAsync(errand, until => Submit(item, priority, needsTrust: true, until).Result.Task, cancellation);
        }

        private Errand<TResult> Submit<TResult>(
            WorkItem<TResult> item, WorkPriority priority, bool needsTrust, CancellationToken cancellation)
        {
            var errand = new Errand<TResult>(item, share, priority)
            {
                Account = account,
                TraceParent = traceParent(),
                HoldsCore = item is ComputeItem<TResult>,
                Home = item.Home,
                LeastMemory = item.LeastMemory,
                NeedsTrust = needsTrust,
            };
            errand.Registration = cancellation.UnsafeRegister(
                _ =>
                {
                    errand.Result.TrySetCanceled(cancellation);
                    dispatcher.Tell(new SchedulerEvent.ItemCancelled(errand));
                },
                null);
            dispatcher.Tell(new SchedulerEvent.ItemCame(errand));
            return errand;
        }
    }
}
