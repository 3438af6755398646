namespace Downrun.NumberTheory.Work;

/// <summary>Runs work on dedicated threads, which keeps the thread pool free for timers and health probes.</summary>
internal sealed class LocalRunner : IWorkRunner, IDisposable
{
    private readonly PriorityQueue<Action, (WorkPriority Priority, long Arrival)> _queue = new();
    private readonly IBlobCache _cache;
    private long _arrivals;
    private int _threads;
    private int _unfinished;
    private bool _disposed;

    public LocalRunner(int? threads = null, IBlobCache? cache = null)
    {
        Width = threads ?? Environment.ProcessorCount;
        ArgumentOutOfRangeException.ThrowIfLessThan(Width, 1, nameof(threads));
        _cache = cache ?? NoCache.Instance;
    }

    public int Width { get; }

    public int BusyThreads => Math.Min(Volatile.Read(ref _unfinished), Width);

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
        Charging(new CoreTime()).RunAsync(item, priority, cancellation);

    /// <summary>The same threads, for a job whose time is counted.</summary>
    public IWorkRunner Charging(CoreTime account) => new ChargingRunner(this, account);

    /// <summary>Lets the threads end once the queue is empty.</summary>
    public void Dispose()
    {
        lock (_queue)
        {
            _disposed = true;
            Monitor.PulseAll(_queue);
        }
    }

    private Task<TResult> ComputeAsync<TResult>(
        ComputeItem<TResult> item, WorkPriority priority, CoreTime account, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        CancellationTokenRegistration registration = cancellation.Register(() => result.TrySetCanceled(cancellation));
        Enqueue(Run, priority);
        return result.Task;

        void Run()
        {
            try
            {
                // A cancelled item is common, and an exception for each would be expensive.
                if (!cancellation.IsCancellationRequested)
                {
                    result.TrySetResult(item.ExecuteTimed(_cache, (spent, _) => account.Add(spent), cancellation));
                }
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                result.TrySetCanceled(cancellation);
            }
            catch (Exception failure)
            {
                result.TrySetException(failure);
            }
            finally
            {
                if (cancellation.IsCancellationRequested)
                {
                    result.TrySetCanceled(cancellation);
                }

                registration.Dispose();
            }
        }
    }

    private void Enqueue(Action work, WorkPriority priority)
    {
        lock (_queue)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            _queue.Enqueue(work, (priority, _arrivals++));
            if (Interlocked.Increment(ref _unfinished) > _threads && _threads < Width)
            {
                _threads++;
                new Thread(Serve) { IsBackground = true, Name = "downrun compute" }.UnsafeStart();
            }

            Monitor.Pulse(_queue);
        }
    }

    private void Serve()
    {
        while (TryRunNext())
        {
            Interlocked.Decrement(ref _unfinished);
        }
    }

    private bool TryRunNext()
    {
        Action? work;
        lock (_queue)
        {
            while (!_queue.TryDequeue(out work, out _))
            {
                if (_disposed)
                {
                    return false;
                }

                Monitor.Wait(_queue);
            }
        }

        work();
        return true;
    }

    private sealed class ChargingRunner(LocalRunner threads, CoreTime account) : IWorkRunner
    {
        public int Width => threads.Width;

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
            item is FanOutItem<TResult> fanOut
                ? fanOut.ExecuteAsync(this, cancellation)
                : threads.ComputeAsync((ComputeItem<TResult>)item, priority, account, cancellation);
    }
}
