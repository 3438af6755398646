using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Simulation;

/// <summary>What an item would take and give.</summary>
/// <param name="Shared">Operands that reach each silo once, with their sizes.</param>
/// <param name="Result">Called when the item has finished.</param>
internal sealed record StandIn(
    double Seconds, double BytesIn, double BytesOut, Func<object> Result, params (object Operand, double Bytes)[] Shared);

/// <summary>The link of the driver's silo, and its database. The rest of a message's cost is the <see cref="Capacity"/>'s.</summary>
internal sealed record Network(double BytesPerSecond, double SecondsPerWrite, double WrittenBytesPerSecond);

/// <summary>
/// Cores on a virtual clock. Urgent items start in the order given, and background ones give way to them, as in a silo.
/// The driver is real: its processor time after each result is measured, and what it hands out leaves only then.
/// </summary>
/// <param name="standIn">Null for an item that is never to finish.</param>
internal sealed class VirtualCluster(int cores, Network network, Func<WorkItem, StandIn?> standIn) : TimeProvider, IWorkRunner
{
    private readonly PriorityQueue<Action, (double Time, long Order)> _events = new();
    private readonly List<Job> _submitted = [];
    private readonly List<Job> _cancelled = [];
    private readonly Queue<Job> _urgent = [];
    private readonly LinkedList<Job> _background = [];
    private readonly LinkedList<Job> _runningInBackground = [];
    private readonly Dictionary<object, double> _sharedArrivals = new(ReferenceEqualityComparer.Instance);
    private int _freeCores = cores;
    private long _order;
    private double _driverFree;
    private double _databaseFree;
    private double _sendingFree;
    private double _receivingFree;

    public int Width { get; } = cores;

    public Capacity Capacity { get; } = cores <= Environment.ProcessorCount ? new Capacity(cores) : Capacity.Imagined(cores);

    public int Silos => Capacity.Homes;

    public double Now { get; private set; }

    public double DriverSeconds { get; private set; }

    public double BytesSent { get; private set; }

    /// <summary>Processor time by kind of item, that of cancelled items included.</summary>
    public Dictionary<string, double> BusySeconds { get; } = [];

    public override long GetTimestamp() => (long)(Now * TimestampFrequency);

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<TResult>();
        var job = new Job(item, priority, value => result.TrySetResult((TResult)value));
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
            _databaseFree = Math.Max(_databaseFree, Now) + network.SecondsPerWrite + (bytes / network.WrittenBytesPerSecond);
            At(_databaseFree, () => Drive(written.SetResult));
        }

        return written.Task;
    }

    /// <summary>Lets the driver act, and starts what it hands out.</summary>
    public void Drive(Action action)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        action();
        AwaitIdleThreadPool();
        double spent = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        double perItem = (Silos > 1 ? Capacity.SecondsPerItem : 0) + (spent / Math.Max(1, _submitted.Count));
        double start = Math.Max(Now, _driverFree);
        _driverFree = start + (_submitted.Count == 0 ? spent : perItem * _submitted.Count);
        DriverSeconds += _driverFree - start;
        foreach (Job job in _cancelled)
        {
            job.IsCancelled = true;
            At(start + (Latency / 2), () => Stop(job));
        }

        for (int i = 0; i < _submitted.Count; i++)
        {
            Send(_submitted[i], start + ((i + 1) * perItem));
        }

        _cancelled.Clear();
        _submitted.Clear();
    }

    /// <summary>False if nothing is left to happen.</summary>
    public bool Advance()
    {
        if (!_events.TryDequeue(out Action? happen, out (double Time, long) when))
        {
            return false;
        }

        Now = when.Time;
        happen();
        Schedule();
        return true;
    }

    private double Latency => Silos > 1 ? Capacity.RoundTripSeconds : 0;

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

    private void At(double time, Action action) => _events.Enqueue(action, (time, _order++));

    private void Send(Job job, double time)
    {
        if (standIn(job.Item) is not StandIn stand)
        {
            return;
        }

        job.StandIn = stand;
        job.SecondsLeft = stand.Seconds;
        foreach ((object operand, double bytes) in stand.Shared)
        {
            if (!_sharedArrivals.TryGetValue(operand, out double arrival))
            {
                _sharedArrivals[operand] = arrival = Transmit(ref _sendingFree, time, bytes * (Silos - 1));
            }

            time = Math.Max(time, arrival);
        }

        At(Transmit(ref _sendingFree, time, stand.BytesIn) + (Latency / 2), () =>
        {
            if (job.Priority == WorkPriority.Urgent)
            {
                _urgent.Enqueue(job);
            }
            else
            {
                _background.AddLast(job);
            }
        });
    }

    /// <summary>When the bytes have passed the driver's one link.</summary>
    private double Transmit(ref double linkFree, double time, double bytes)
    {
        BytesSent += Silos > 1 ? bytes : 0;
        return Silos > 1 ? linkFree = Math.Max(linkFree, time) + (bytes / network.BytesPerSecond) : time;
    }

    private void Schedule()
    {
        while (_urgent.TryPeek(out Job? job) && (job.IsCancelled || _freeCores > 0 || _runningInBackground.Count > 0))
        {
            _urgent.Dequeue();
            if (!job.IsCancelled && _freeCores == 0 && _runningInBackground.Last?.Value is Job yielding)
            {
                Stop(yielding);
                _background.AddFirst(yielding);
            }

            Start(job);
        }

        while (_freeCores > 0 && _background.First?.Value is Job job)
        {
            _background.RemoveFirst();
            Start(job);
        }
    }

    private void Start(Job job)
    {
        if (job.IsCancelled)
        {
            return;
        }

        _freeCores--;
        job.StartedAt = Now;
        job.Place = job.Priority == WorkPriority.Background ? _runningInBackground.AddLast(job) : null;
        int run = ++job.Runs;
        At(Now + job.SecondsLeft, () =>
        {
            if (job.Runs == run && job.StartedAt is not null)
            {
                Finish(job);
            }
        });
    }

    private void Stop(Job job)
    {
        if (job.StartedAt is double start)
        {
            string kind = WorkCatalog.KindOf(job.Item);
            BusySeconds[kind] = BusySeconds.GetValueOrDefault(kind) + (Now - start);
            job.SecondsLeft -= Now - start;
            job.StartedAt = null;
            job.Place?.List?.Remove(job.Place);
            _freeCores++;
        }
    }

    private void Finish(Job job)
    {
        Stop(job);
        At(Transmit(ref _receivingFree, Now, job.StandIn!.BytesOut) + (Latency / 2), () =>
        {
            job.Registration.Dispose();
            if (!job.IsCancelled)
            {
                object result = job.StandIn.Result();
                Drive(() => job.Complete(result));
            }
        });
    }

    private sealed record Job(WorkItem Item, WorkPriority Priority, Action<object> Complete)
    {
        public StandIn? StandIn { get; set; }

        public CancellationTokenRegistration Registration { get; set; }

        public LinkedListNode<Job>? Place { get; set; }

        public double SecondsLeft { get; set; }

        public double? StartedAt { get; set; }

        public int Runs { get; set; }

        public bool IsCancelled { get; set; }
    }
}
