using System.Diagnostics;
using Downrun.Grains;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Workers;

/// <summary>A worker's threads. They are shared between jobs by the same rules as a silo's.</summary>
internal sealed class WorkerBench : IDisposable
{
    private readonly GrainSettings _settings;
    private readonly GrainTelemetry _telemetry = new();
    private readonly ComputePool _pool;
    private long _lastBusy = Stopwatch.GetTimestamp();
    private long _finishedItems;
    private int _openOrders;

    public WorkerBench(GrainSettings settings) => (_settings, _pool) = (settings, new ComputePool(settings, _telemetry));

    public GrainSettings Settings => _settings;

    public CoreTime CoreTime { get; } = new();

    public long FinishedItems => Interlocked.Read(ref _finishedItems);

    /// <summary>Since the last order ended, or since the start.</summary>
    public TimeSpan IdleTime => Volatile.Read(ref _openOrders) > 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(Volatile.Read(ref _lastBusy));

    public void Dispose()
    {
        _pool.Dispose();
        _telemetry.Dispose();
    }

    /// <summary>It throws nothing.</summary>
    public async Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item, OperandCache operands, CancellationToken cancellation)
    {
        Interlocked.Increment(ref _openOrders);
        var runner = new OrderRunner(this, order);
        OperandCache.Entry[] held = operands.Hold(order.Sender, item.Operands);
        try
        {
            Task<EncodedOperand[]> fetching = Task.WhenAll(held.Select(entry => entry.Content)).WaitAsync(cancellation);
            await ((Task)fetching).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
            if (!fetching.IsCompletedSuccessfully)
            {
                return new(cancellation.IsCancellationRequested ? WorkEnd.Cancelled : WorkEnd.Declined);
            }

            WorkItem decoded = _settings.ReadItem(item.Kind, new WireReader(item.Payload) { Operands = fetching.Result });
            byte[] result = await decoded.RunEncodedAsync(runner, order.Priority, cancellation).ConfigureAwait(false);
            Interlocked.Increment(ref _finishedItems);
            return new(WorkEnd.Done, result, null, runner.Spent, runner.ThreadTime);
        }
        catch (Exception failure)
        {
            WorkEnd end = cancellation.IsCancellationRequested ? WorkEnd.Cancelled : WorkEnd.Failed;
            return new(end, null, failure.Message, runner.Spent, runner.ThreadTime);
        }
        finally
        {
            operands.Release(held);
            CoreTime.Add(runner.Spent);
            Volatile.Write(ref _lastBusy, Stopwatch.GetTimestamp());
            Interlocked.Decrement(ref _openOrders);
        }
    }

    /// <summary>Runs the one item of an order.</summary>
    private sealed class OrderRunner(WorkerBench bench, WorkOrder order) : IWorkRunner
    {
        public int Width => 1;

        public TimeSpan Spent { get; private set; }

        public TimeSpan ThreadTime { get; private set; }

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            var result = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
            bench._pool.Enqueue(order.Share, priority, order.Number, () =>
            {
                try
                {
                    result.SetResult(Compute((ComputeItem<TResult>)item, cancellation));
                }
                catch (Exception failure)
                {
                    result.SetException(failure);
                }
            });
            return result.Task;
        }

        private TResult Compute<TResult>(ComputeItem<TResult> item, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            return item.ExecuteTimed(bench._settings.Cache, (spent, held) => (Spent, ThreadTime) = (spent, held), cancellation);
        }
    }
}
