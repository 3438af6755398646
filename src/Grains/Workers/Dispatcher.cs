using System.Diagnostics;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.Logging;

namespace Downrun.Grains.Workers;

/// <summary>
/// Decides which silo gets each item that arises on this one, hands out again what is lost, and finds a rival for what is late.
/// </summary>
internal sealed class Dispatcher : IDisposable
{
    /// <summary>Half of the shortest items that are worth a rival.</summary>
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromMilliseconds(25);

    /// <summary>How long a job with no work out is remembered, for the pace of its items.</summary>
    private static readonly TimeSpan QueueLifetime = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, JobQueue> _queues = [];
    private readonly List<Peer> _peers;
    private readonly GrainSettings _settings;
    private readonly ComputePool _pool;
    private readonly GrainTelemetry _telemetry;
    private readonly ILogger _logger;
    private readonly Courier _courier;
    private readonly Timer _watch;
    private bool _isWatching;
    private long _numbers;
    private int _threads;
    private volatile int _width;

    public Dispatcher(
        GrainSettings settings,
        ILocalSiloDetails self,
        IGrainFactory grains,
        ComputePool pool,
        GrainTelemetry telemetry,
        ILogger<Dispatcher> logger)
    {
        (_settings, _pool, _telemetry, _logger) = (settings, pool, telemetry, logger);
        Self = new Peer(self.SiloAddress, grains) { Threads = settings.Threads, MemoryLimit = settings.MemoryLimit };
        _peers = [Self];
        _courier = new Courier(this);
        _watch = new Timer(_ => Watch());
        CountThreads();
    }

    public Peer Self { get; }

    public IWorkRunner RunnerFor(string jobId, CoreTime account, Func<string?> traceParent) =>
        new Runner(this, jobId, account, traceParent);

    public void Dispose() => _watch.Dispose();

    /// <summary>Adds the peer if it is new. With no threads it gets no more work, but may finish what it has.</summary>
    public void SetThreads(Peer peer, int threads, long? memoryLimit = null) => Decide(ready =>
    {
        peer.Threads = threads;
        peer.MemoryLimit = memoryLimit;
        if (!_peers.Contains(peer))
        {
            _peers.Add(peer);
        }

        _peers.RemoveAll(known => known is { Threads: 0, Attempts.Count: 0 });
        AssignAll(ready);
    });

    /// <summary>Takes note of the silos that have fallen silent, have answered again, or have lagged long enough.</summary>
    public void Review() => Decide(AssignAll);

    public Attempt[] AttemptsOn(Peer peer)
    {
        lock (_gate)
        {
            return [.. peer.Attempts];
        }
    }

    /// <summary>Null if no unanswered order names it.</summary>
    public EncodedOperand? FindOperand(Guid id)
    {
        lock (_gate)
        {
            return _peers.SelectMany(peer => peer.Attempts).SelectMany(attempt => attempt.Operands).FirstOrDefault(known => known.Id == id);
        }
    }

    /// <summary>Hands the attempt's item out again, unless the attempt has ended meanwhile or the item is no longer wanted.</summary>
    public void Retry(Attempt attempt, string reason, string? detail = null)
    {
        bool isWanted = !attempt.Ticket.IsOver && !attempt.Ticket.Cancellation.IsCancellationRequested;
        if (End(attempt, AttemptEnd.Unfinished) && isWanted)
        {
            _telemetry.CountRetry(reason);
            _logger.WorkRetried(attempt.Ticket.JobId, attempt.Peer.Name, reason, detail);
        }
    }

    /// <summary>Frees the attempt's slot for the next item. False if it had ended before.</summary>
    public bool End(Attempt attempt, AttemptEnd end)
    {
        Ticket ticket = attempt.Ticket;
        bool wasOpen = false;
        Attempt[] beaten = [];
        Decide(ready =>
        {
            wasOpen = attempt.Peer.Attempts.Remove(attempt);
            JobQueue queue = QueueOf(ticket.JobId);
            if (wasOpen)
            {
                ticket.Attempts.Remove(attempt);
                queue.Remove(attempt);
            }

            if (end != AttemptEnd.Unfinished && !ticket.IsOver)
            {
                ticket.IsOver = true;
                beaten = [.. ticket.Attempts];
                if (wasOpen && end == AttemptEnd.Result)
                {
                    JudgeSilos(queue, attempt, beaten);
                }
            }
            else if (wasOpen && ticket is { IsOver: false, Attempts.Count: 0 })
            {
                queue.Waiting.Enqueue(ticket, ticket.Rank);
            }

            Assign(queue, ready);
        });
        Array.ForEach(beaten, _courier.Recall);
        return wasOpen;
    }

    /// <summary>What holds the job up, other than its own work; null if nothing does.</summary>
    public string? DescribeWait(string jobId)
    {
        lock (_gate)
        {
            if (_peers.Find(peer => peer.IsSilent && peer.Attempts.Any(IsAwaited)) is { } silent)
            {
                return $"waiting for the silo {silent.Name}, which does not answer";
            }
        }

        return _pool.IsWaiting(jobId) ? "waiting for a thread, which other jobs are using" : null;

        bool IsAwaited(Attempt attempt) => attempt.Ticket is { IsOver: false, Attempts.Count: 1 } && attempt.Ticket.JobId == jobId;
    }

    /// <summary>Runs the decision under the lock, and then sends the attempts that it has made.</summary>
    private void Decide(Action<List<Attempt>> decide)
    {
        List<Attempt> ready = [];
        lock (_gate)
        {
            decide(ready);
        }

        foreach (Attempt attempt in ready)
        {
            _courier.Send(attempt);
        }
    }

    private void Submit(Ticket ticket)
    {
        ticket.Registration = ticket.Cancellation.UnsafeRegister(_ => Cancel(ticket), null);
        Decide(ready =>
        {
            // An item that holds no core needs no slot, so it passes all that wait for one.
            ticket.Rank = ticket.HoldsCore ? Rank.Of(ticket.Priority, ++_numbers) : -1;
            JobQueue queue = QueueOf(ticket.JobId);
            queue.Waiting.Enqueue(ticket, ticket.Rank);
            Assign(queue, ready);
        });
    }

    private void Cancel(Ticket ticket)
    {
        Attempt[] open;
        lock (_gate)
        {
            ticket.IsOver = true;
            open = [.. ticket.Attempts];
        }

        ticket.Cancel();
        Array.ForEach(open, _courier.Recall);
    }

    private JobQueue QueueOf(string jobId)
    {
        if (_queues.TryGetValue(jobId, out JobQueue? known))
        {
            return known;
        }

        foreach (string idle in _queues.Keys.Where(id => _queues[id].IdleTime > QueueLifetime).ToArray())
        {
            _queues.Remove(idle);
        }

        return _queues[jobId] = new JobQueue();
    }

    private Capacity Capacity()
    {
        lock (_gate)
        {
            return new Capacity(_width)
            {
                MemoryBytes = _peers.Min(peer => peer.MemoryLimit) ?? _settings.MemoryLimit,
                BytesPerCore = _peers.Min(peer => peer.MemoryLimit / Math.Max(1, peer.Threads)) ?? _settings.MemoryLimit,
                IsRemote = _threads > Self.Threads,
            };
        }
    }

    private void CountThreads()
    {
        _threads = _peers.Sum(peer => peer.Threads);
        _width = Math.Max(Self.Threads, _peers.Sum(peer => peer.IsSilent || peer.Lags ? 0 : peer.Threads));
    }

    private void AssignAll(List<Attempt> ready)
    {
        _peers.ForEach(peer => peer.ForgiveOldLag());
        CountThreads();
        foreach (JobQueue queue in _queues.Values)
        {
            Assign(queue, ready);
        }
    }

    private void Assign(JobQueue queue, List<Attempt> ready)
    {
        while (queue.Waiting.TryPeek(out Ticket? ticket, out _))
        {
            if (!ticket.IsOver && !ticket.Cancellation.IsCancellationRequested)
            {
                if (queue.Choose(ticket, _peers, _threads) is not { } peer)
                {
                    return;
                }

                ready.Add(Begin(queue, ticket, peer));
            }

            queue.Waiting.Dequeue();
        }
    }

    private Attempt Begin(JobQueue queue, Ticket ticket, Peer peer)
    {
        bool mayHaveRival = ticket.IsUrgent && _peers.Count > 1;
        var attempt = new Attempt(ticket, peer, ++_numbers)
        {
            Turns = queue.TurnsOn(peer),
            MayHaveRival = mayHaveRival,
            LocalStop = mayHaveRival && peer == Self ? new CancellationTokenSource() : null,
        };
        ticket.Attempts.Add(attempt);
        peer.Attempts.Add(attempt);
        queue.Add(attempt);
        KeepWatching(mayHaveRival);
        return attempt;
    }

    private void KeepWatching(bool isNeeded)
    {
        if (isNeeded && !_isWatching)
        {
            _isWatching = _watch.Change(WatchPeriod, Timeout.InfiniteTimeSpan);
        }
    }

    private void Watch() => Decide(ready =>
    {
        AssignAll(ready);
        long now = Stopwatch.GetTimestamp();
        foreach (JobQueue queue in _queues.Values)
        {
            foreach (Ticket ticket in queue.FindLate(now, _settings.LatenessAllowance))
            {
                if (queue.ChooseRival(ticket, _peers) is { } peer)
                {
                    ready.Add(Begin(queue, ticket, peer));
                    _telemetry.CountRetry("late");
                }
            }
        }

        _isWatching = false;
        KeepWatching(_queues.Values.Any(queue => queue.NeedsWatching));
    });

    /// <summary>Items are pure, so a silo that loses to a rival which left later is the slower one. A result in time clears it.</summary>
    private void JudgeSilos(JobQueue queue, Attempt winner, Attempt[] beaten)
    {
        long now = Stopwatch.GetTimestamp();
        bool winnerLagged = winner.Peer.Lags;
        if (queue.Record(winner, now) == true)
        {
            winner.Peer.ClearLag();
        }

        foreach (Attempt loser in beaten)
        {
            // When most silos seem slow, the fault is the network's or this silo's.
            if (loser.Number < winner.Number && !loser.Peer.Lags && 2 * (_peers.Count(peer => peer.Lags) + 1) <= _peers.Count)
            {
                loser.Peer.BeginLag(loser.TimeAt(now));
                _logger.PeerLags(loser.Peer.Name);
            }
        }

        if (winnerLagged || beaten.Length > 0)
        {
            CountThreads();
        }
    }

    private sealed class Runner(Dispatcher dispatcher, string jobId, CoreTime account, Func<string?> traceParent) : IWorkRunner
    {
        public int Width => dispatcher._width;

        public Capacity Capacity => dispatcher.Capacity();

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            var ticket = new Ticket<TResult>(item)
            {
                JobId = jobId,
                Account = account,
                Priority = priority,
                Cancellation = cancellation,
                TraceParent = traceParent(),
            };
            dispatcher.Submit(ticket);
            return ticket.Completion;
        }
    }
}
