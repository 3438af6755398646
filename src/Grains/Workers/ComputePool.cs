using System.Diagnostics;
using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>
/// Gives <see cref="ThreadShares"/> a clock and threads. They are not the thread pool's, which must stay free for membership probes.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private static readonly TimeSpan StallWatchPeriod = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan NoticeableWait = TimeSpan.FromSeconds(2);

    private readonly object _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Queue<Work> _started = [];
    private readonly ThreadShares _shares;
    private readonly Timer _stallWatch;
    private readonly bool _stepsBack;
    private int _idleThreads;
    private bool _isWatching;
    private bool _isDisposed;

    public ComputePool(GrainSettings settings, GrainTelemetry telemetry)
    {
        (_shares, _stepsBack) = (new ThreadShares(settings.Threads), settings.IsUnattended);
        _stallWatch = new Timer(_ => Change(() => _isWatching = false));
        telemetry.Observe("threads", "Threads that compute.", () => settings.Threads);
        telemetry.Observe("threads.busy", "Threads that are computing.", () => BusyThreads);
        telemetry.Observe("work.queued", "Work items that wait for a thread.", () => QueuedItems);
    }

    public int BusyThreads => _shares.BusyThreads;

    public int QueuedItems => _shares.Queued;

    /// <summary>Queues work that throws nothing. Within a job, work starts by priority and then by number.</summary>
    public void Enqueue(JobShare share, WorkPriority priority, long number, Action work) =>
        Change(() => _shares.Add(new Work(share, priority, number, work), _clock.Elapsed));

    /// <summary>Whether the job has had work queued here, and none running, for seconds.</summary>
    public bool IsWaiting(string jobId)
    {
        lock (_gate)
        {
            return _shares.WaitOf(jobId, _clock.Elapsed) > NoticeableWait;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _stallWatch.Dispose();
            Monitor.PulseAll(_gate);
        }
    }

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            while (!_isDisposed && _shares.Next(_clock.Elapsed) is Work work)
            {
                Start(work);
            }

            _isWatching =
                _isWatching || (!_isDisposed && _shares.HasStarved && _stallWatch.Change(StallWatchPeriod, Timeout.InfiniteTimeSpan));
        }
    }

    private void Start(Work work)
    {
        if (work.Thread != TurnThread.Regular)
        {
            TimeSpan favour = work.Thread == TurnThread.Favoured ? ThreadShares.Youth : TimeSpan.Zero;
            // A thread inherits the niceness of the one that starts it, which may itself compute.
            ThreadPool.UnsafeQueueUserWorkItem(_ => ComputeThread.Start(() => Run(work), _stepsBack ? favour : null), null);
            return;
        }

        _started.Enqueue(work);
        if (_started.Count > _idleThreads)
        {
            _idleThreads++;
            ComputeThread.Start(Serve, _stepsBack ? TimeSpan.Zero : null);
        }

        Monitor.Pulse(_gate);
    }

    private void Serve()
    {
        while (Take() is Work work)
        {
            Run(work);
        }
    }

    private Work? Take()
    {
        lock (_gate)
        {
            while (_started.Count == 0 && !_isDisposed)
            {
                Monitor.Wait(_gate);
            }

            _idleThreads--;
            return _started.TryDequeue(out Work? work) ? work : null;
        }
    }

    private void Run(Work work)
    {
        (long start, SafePoint.IInterrupter? outer) = (SafePoint.Timestamp, SafePoint.Interrupter);
        SafePoint.Interrupter = work.IsUrgent ? null : new BackgroundRun(this, work);
        work.Action();
        SafePoint.Interrupter = outer;
        TimeSpan spent = SafePoint.TimeSince(start);
        Change(() =>
        {
            _shares.End(work, spent, _clock.Elapsed);
            _idleThreads += work.Thread == TurnThread.Regular ? 1 : 0;
        });
    }

    private Work? Borrow(Work lender)
    {
        lock (_gate)
        {
            return (Work?)_shares.NextOn(lender);
        }
    }

    private sealed class Work(JobShare share, WorkPriority priority, long number, Action action) : Turn(share, priority, number)
    {
        public Action Action => action;
    }

    private sealed class BackgroundRun(ComputePool pool, Work lender) : SafePoint.IInterrupter
    {
        private readonly long _started = Stopwatch.GetTimestamp();
        private readonly long _ownStart = SafePoint.Timestamp;
        private Work? _borrower;
        private TimeSpan _ownTime;

        public bool HasWork => pool.QueuedItems > 0 && (_borrower ??= TryBorrow(_ownTime = SafePoint.TimeSince(_ownStart))) is not null;

        public void DoWork()
        {
            for (; _borrower is not null; _borrower = TryBorrow(_ownTime))
            {
                pool.Run(_borrower);
            }
        }

        private Work? TryBorrow(TimeSpan ownTime) =>
            Lending.IsAllowed(Stopwatch.GetElapsedTime(_started), ownTime) ? pool.Borrow(lender) : null;
    }
}
