using Downrun.Grains;
using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Simulation;

/// <summary>What an item would take and give.</summary>
/// <param name="Shared">Operands that reach each silo once, with their sizes.</param>
/// <param name="Result">Called when the item has finished.</param>
internal sealed record StandIn(
    double Seconds, double BytesIn, double BytesOut, Func<object> Result, params (object Operand, double Bytes)[] Shared);

/// <summary>The link of the driver's silo, and its database. The rest of a message's cost is the <see cref="Capacity"/>'s.</summary>
internal sealed record Network(double BytesPerSecond, double SecondsPerWrite, double WrittenBytesPerSecond)
{
    /// <summary>If set, one worker like this has half of the cores.</summary>
    public SimulatedWorker? Worker { get; init; }
}

/// <param name="Slowdown">How many times as long its items take.</param>
/// <param name="DelaySeconds">What its line adds to a round trip.</param>
internal sealed record SimulatedWorker(double Slowdown, double DelaySeconds);

/// <summary>
/// Silos on a virtual clock, under the real <see cref="Scheduler"/>. The driver is real too: its processor time after each result is
/// measured, and what it hands out leaves only then.
/// </summary>
internal sealed class VirtualCluster : TimeProvider, IWorkRunner
{
    /// <summary>A silo looks for late items every few milliseconds, which would be most of the work of simulating a month.</summary>
    private const int TicksPerItem = 16;

    private static readonly JobShare Proof = new("proof");

    private readonly Network _network;
    private readonly Func<WorkItem, StandIn?> _standIn;
    private readonly Member _self;
    private readonly Scheduler _scheduler;
    private readonly Dictionary<Member, VirtualSilo> _silos = [];
    private readonly PriorityQueue<Action, (double Time, long Order)> _events = new();
    private readonly List<Job> _submitted = [];
    private readonly List<Job> _cancelled = [];
    private readonly Dictionary<object, Dictionary<Member, double>> _sharedArrivals = new(ReferenceEqualityComparer.Instance);
    private readonly Capacity _machines;
    private long _order;
    private double _lastTick;
    private double _urgentSeconds;
    private double _driverFree;
    private double _databaseFree;
    private double _sendingFree;
    private double _receivingFree;

    /// <param name="standIn">Null for an item that is never to finish.</param>
    public VirtualCluster(int cores, Network network, Func<WorkItem, StandIn?> standIn)
    {
        (_network, _standIn) = (network, standIn);
        _machines = cores <= Environment.ProcessorCount ? new Capacity(cores) : Capacity.Imagined(cores);
        _machines = network.Worker is not null && cores > 1 ? _machines with { Homes = 2, IsRemote = true } : _machines;
        for (int silo = 0; silo < Silos; silo++)
        {
            int threads = (cores + silo) / Silos;
            var member = new Member($"{silo}", $"{silo}")
            {
                Threads = threads,
                MemoryLimit = threads * _machines.BytesPerCore,
                IsWorker = silo > 0 && network.Worker is not null,
            };
            _silos[member] = new VirtualSilo(threads, this);
        }

        var settings = new GrainSettings();
        _self = _silos.Keys.First();
        _scheduler = new Scheduler(_self, settings.OrderCheckPeriod, settings.LatenessAllowance);
        foreach (Member member in _silos.Keys)
        {
            Tell(new SchedulerEvent.MemberJoined(member));
        }

        Tell(new SchedulerEvent.TimePassed());
    }

    public int Width => _scheduler.WidthFor(Proof.JobId);

    public Capacity Capacity => _scheduler.CapacityFor(Proof.JobId);

    public int Silos => _machines.Homes;

    public double Now { get; private set; }

    public double DriverSeconds { get; private set; }

    public double BytesSent { get; private set; }

    /// <summary>Processor time by kind of item, that of cancelled items included.</summary>
    public Dictionary<string, double> BusySeconds { get; } = [];

    public override long GetTimestamp() => (long)(Now * TimestampFrequency);

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<TResult>();
        var job = new Job(item, priority, value => result.TrySetResult((TResult)value)) { Home = item.Home };
        job.Registration = cancellation.Register(() =>
        {
            Note(_cancelled, job);
            result.TrySetCanceled(cancellation);
        });
        Note(_submitted, job);
        return result.Task;
    }

    /// <summary>The database takes one write at a time.</summary>
    public Task WriteAsync(double bytes)
    {
        var written = new TaskCompletionSource();
        lock (_events)
        {
            _databaseFree = Math.Max(_databaseFree, Now) + _network.SecondsPerWrite + (bytes / _network.WrittenBytesPerSecond);
            At(_databaseFree, () => Drive(written.SetResult));
        }

        return written.Task;
    }

    /// <summary>Lets the driver act, and tells the scheduler what it hands out.</summary>
    public void Drive(Action action)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        action();
        AwaitIdleThreadPool();
        double spent = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        double perItem = (Silos > 1 ? _machines.SecondsPerItem : 0) + (spent / Math.Max(1, _submitted.Count));
        double start = Math.Max(Now, _driverFree);
        _driverFree = start + (_submitted.Count == 0 ? spent : perItem * _submitted.Count);
        DriverSeconds += _driverFree - start;
        foreach (Job job in _cancelled)
        {
            At(start, () => Tell(new SchedulerEvent.ItemCancelled(job)));
        }

        foreach ((int index, Job job) in _submitted.Index())
        {
            job.StandIn = _standIn(job.Item);
            if (job.StandIn is not null)
            {
                At(start + ((index + 1) * perItem), () => Tell(new SchedulerEvent.ItemCame(job)));
            }
        }

        _cancelled.Clear();
        _submitted.Clear();
    }

    /// <summary>False if nothing is left to happen.</summary>
    public bool Advance()
    {
        if (!_events.TryPeek(out Action? happen, out (double Time, long) when))
        {
            return false;
        }

        double tick = _lastTick + Math.Max(_scheduler.Period?.TotalSeconds ?? double.MaxValue, _urgentSeconds / TicksPerItem);
        if (tick < when.Time)
        {
            _lastTick = Now = Math.Max(Now, tick);
            Tick();
            return true;
        }

        _events.Dequeue();
        Now = when.Time;
        happen();
        return true;
    }

    public void At(double time, Action action) => _events.Enqueue(action, (time, _order++));

    public void NoteBusy(Attempt attempt, double seconds)
    {
        string kind = WorkCatalog.KindOf(((Job)attempt.Ticket).Item);
        BusySeconds[kind] = BusySeconds.GetValueOrDefault(kind) + seconds;
    }

    public void Answer(Attempt attempt, TimeSpan spent)
    {
        var job = (Job)attempt.Ticket;
        (WorkEnd end, double bytes) = job.IsOver ? (WorkEnd.Cancelled, 0) : (WorkEnd.Done, job.StandIn!.BytesOut);
        double sent = Transmit(ref _receivingFree, attempt.Member, Now, bytes);
        At(sent + LatencyOf(attempt.Member), () => Tell(new SchedulerEvent.AttemptEnded(attempt, end, ThreadTime: spent)));
    }

    private static void Note(List<Job> jobs, Job job)
    {
        lock (jobs)
        {
            jobs.Add(job);
        }
    }

    /// <summary>The driver's tasks hop to the thread pool now and then, and virtual time must stand still until they rest.</summary>
    private static void AwaitIdleThreadPool()
    {
        ThreadPool.GetMaxThreads(out int most, out _);
        for (int calm = 0; calm < 2;)
        {
            bool isEmpty = ThreadPool.PendingWorkItemCount == 0;
            ThreadPool.GetAvailableThreads(out int available, out _);
            calm = isEmpty && available == most ? calm + 1 : 0;
            if (calm == 0)
            {
                Thread.Yield();
            }
        }
    }

    private double LatencyOf(Member member) =>
        member == _self ? 0 : (_machines.RoundTripSeconds + (_network.Worker?.DelaySeconds ?? 0)) / 2;

    private void Tick()
    {
        Tell(new SchedulerEvent.TimePassed());
        foreach (VirtualSilo silo in _silos.Values)
        {
            silo.StartWhatMay();
        }
    }

    private void Tell(SchedulerEvent happened) => _scheduler.Handle(happened, TimeSpan.FromSeconds(Now)).ForEach(CarryOut);

    private void CarryOut(SchedulerOrder order)
    {
        switch (order)
        {
            case SchedulerOrder.Send send:
                Send(send.Attempt);
                break;
            case SchedulerOrder.Recall { Attempt: var attempt }:
                At(Now + LatencyOf(attempt.Member), () => _silos[attempt.Member].Recall(attempt));
                break;
            case SchedulerOrder.Deliver { Attempt.Ticket: Job { Registration.Token.IsCancellationRequested: false } job }:
                job.Registration.Dispose();
                object result = job.StandIn!.Result();
                Drive(() => job.Complete(result));
                break;
            case SchedulerOrder.Check { Member: var member } check:
                long[] found = Array.ConvertAll(check.Attempts, attempt => attempt.Number);
                Tell(new SchedulerEvent.CheckAnswered(check, member.Threads, member.MemoryLimit, found));
                break;
        }
    }

    private void Send(Attempt attempt)
    {
        (StandIn stand, Member member, double time) = (((Job)attempt.Ticket).StandIn!, attempt.Member, Now);
        _urgentSeconds = attempt.Ticket.IsUrgent ? stand.Seconds : _urgentSeconds;
        foreach ((object operand, double bytes) in stand.Shared)
        {
            Dictionary<Member, double> arrivals = _sharedArrivals[operand] = _sharedArrivals.GetValueOrDefault(operand) ?? [];
            if (!arrivals.TryGetValue(member, out double arrival))
            {
                arrivals[member] = arrival = Transmit(ref _sendingFree, member, Now, bytes);
            }

            time = Math.Max(time, arrival);
        }

        time = Math.Max(time, Transmit(ref _sendingFree, member, Now, stand.BytesIn));
        double seconds = stand.Seconds * (member.IsWorker ? _network.Worker!.Slowdown : 1);
        At(time + LatencyOf(member), () => _silos[member].Take(attempt, seconds));
    }

    /// <summary>When the bytes have passed the driver's one link, which those for its own silo do not use.</summary>
    private double Transmit(ref double linkFree, Member member, double time, double bytes)
    {
        BytesSent += member == _self ? 0 : bytes;
        return member == _self ? time : linkFree = Math.Max(linkFree, time) + (bytes / _network.BytesPerSecond);
    }

    private sealed class Job(WorkItem item, WorkPriority priority, Action<object> complete) : Ticket(Proof, priority, item.GetType())
    {
        public WorkItem Item => item;

        public Action<object> Complete => complete;

        public StandIn? StandIn { get; set; }

        public CancellationTokenRegistration Registration { get; set; }
    }
}
