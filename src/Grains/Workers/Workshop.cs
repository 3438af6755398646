using System.Diagnostics;
using Downrun.Grains.Jobs;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>Carries out the orders that reach this silo.</summary>
internal sealed class Workshop(
    GrainSettings settings, ComputePool pool, Dispatcher dispatcher, OperandCache operands, RunningJobs jobs, GrainTelemetry telemetry)
    : IDisposable
{
    private static readonly Task<WorkReply> Accepted = Task.FromResult(new WorkReply(WorkEnd.Accepted));

    private readonly SemaphoreSlim _decoder = new(1);
    private long _finishedItems;
    private volatile bool _isDraining;

    public OpenOrders Orders { get; } = new();

    public SiloLoad Load => new(
        dispatcher.Self.Name,
        _isDraining ? 0 : settings.Threads,
        pool.BusyThreads,
        pool.QueuedItems,
        Interlocked.Read(ref _finishedItems),
        jobs.Count,
        Environment.WorkingSet)
    {
        MemoryLimit = settings.MemoryLimit,
    };

    public Task<WorkReply> RunAsync(WorkOrder order)
    {
        if (order.Local is Attempt attempt)
        {
            CancellationToken stop = attempt.LocalStop?.Token ?? attempt.Ticket.Cancellation;
            attempt.Ticket.RunHere(new OrderRunner(this, order, attempt.Ticket.Account), end => dispatcher.End(attempt, end), stop);
            return Accepted;
        }

        return _isDraining ? Task.FromResult(new WorkReply(WorkEnd.Declined)) : RunAndCountAsync(order);
    }

    public void Dispose() => _decoder.Dispose();

    /// <summary>Declines all orders that have not begun, and gives the running ones some time to finish.</summary>
    public async Task DrainAsync(CancellationToken hurry)
    {
        _isDraining = true;
        long start = Stopwatch.GetTimestamp();
        while (pool.BusyThreads > 0 && Stopwatch.GetElapsedTime(start) < settings.DrainTime && !hurry.IsCancellationRequested)
        {
            await Task.Delay(20, CancellationToken.None).ConfigureAwait(false);
        }

        Orders.CancelAll(null);
    }

    private async Task<WorkReply> RunAndCountAsync(WorkOrder order)
    {
        var account = new CoreTime();
        return await RunForPeerAsync(order, account).ConfigureAwait(false) with { CoreTime = account.Total };
    }

    private async Task<WorkReply> RunForPeerAsync(WorkOrder order, CoreTime account)
    {
        CancellationToken cancellation = Orders.Add(order);
        OperandCache.Entry[] held = operands.Hold(order.Sender, order.Operands ?? []);
        try
        {
            Task fetching = Task.WhenAll(held.Select(entry => entry.Content));
            await fetching.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
            if (!fetching.IsCompletedSuccessfully)
            {
                return new WorkReply(WorkEnd.Declined);
            }

            WorkItem item = await ReadItemAsync(order, Array.ConvertAll(held, entry => entry.Content.Result)).ConfigureAwait(false);
            byte[] result =
                await item.RunEncodedAsync(new OrderRunner(this, order, account), order.Priority, cancellation).ConfigureAwait(false);
            return result.Length <= Courier.MostMessageBytes
                ? new WorkReply(WorkEnd.Done, result)
                : new WorkReply(WorkEnd.Failed, Error: "The result is too large for a message.");
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested || _isDraining)
        {
            return new WorkReply(_isDraining ? WorkEnd.Declined : WorkEnd.Cancelled);
        }
        catch (Exception failure)
        {
            return new WorkReply(WorkEnd.Failed, Error: failure.Message);
        }
        finally
        {
            operands.Release(held);
            Orders.Remove(order);
        }
    }

    /// <summary>The first item that reads a fetched operand decodes it. The others wait their turn without holding a thread.</summary>
    private async Task<WorkItem> ReadItemAsync(WorkOrder order, EncodedOperand[] shared)
    {
        var payload = new WireReader(order.Payload) { Operands = shared };
        if (Array.TrueForAll(shared, operand => operand.IsDecoded || operand.Bytes.Length <= Courier.MostEnclosedBytes))
        {
            return settings.ReadItem(order.Kind, payload);
        }

        await _decoder.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return settings.ReadItem(order.Kind, payload);
        }
        finally
        {
            _decoder.Release();
        }
    }

    private async Task<TResult> FanOutAsync<TResult>(
        WorkOrder order, CoreTime account, FanOutItem<TResult> item, CancellationToken cancellation)
    {
        // Leaves the grain's scheduler, so that the item's own code holds up no other order.
        await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        using Activity? span = telemetry.StartWork(order, item, dispatcher.Self.Name);
        IWorkRunner runner = dispatcher.RunnerFor(order.JobId, account, () => span?.Id ?? order.TraceParent);
        TResult result = await item.ExecuteAsync(runner, cancellation).ConfigureAwait(false);
        CountFinished(item);
        return result;
    }

    /// <summary>
    /// The task's continuations run on the computing thread: they only pass the result on, and so save a switch of threads.
    /// </summary>
    private Task<TResult> ComputeAsync<TResult>(
        WorkOrder order, CoreTime account, ComputeItem<TResult> item, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<TResult>();
        pool.Enqueue(order.JobId, order.Priority, order.Number, () =>
        {
            if (cancellation.IsCancellationRequested || (_isDraining && order.Local is null))
            {
                result.SetCanceled(cancellation);
                return;
            }

            try
            {
                result.SetResult(Compute(order, account, item, cancellation));
            }
            catch (Exception failure)
            {
                result.TrySetException(failure);
            }
        });
        return result.Task;
    }

    private TResult Compute<TResult>(WorkOrder order, CoreTime account, ComputeItem<TResult> item, CancellationToken cancellation)
    {
        using Activity? span = telemetry.StartWork(order, item, dispatcher.Self.Name);
        long start = SafePoint.Timestamp;
        try
        {
            TResult result = item.Execute(settings.Cache, cancellation);
            CountFinished(item);
            return result;
        }
        finally
        {
            account.Add(SafePoint.TimeSince(start));
            Statistics.Record(WorkCatalog.KindOf(item), start);
            Calibration.Process.AfterWork(settings.Cache, SafePoint.TimeSince(start));
        }
    }

    private void CountFinished(WorkItem item)
    {
        Interlocked.Increment(ref _finishedItems);
        telemetry.CountItem(item.Role);
    }

    /// <summary>Runs the one item of an order on this silo.</summary>
    private sealed class OrderRunner(Workshop workshop, WorkOrder order, CoreTime account) : IWorkRunner
    {
        public int Width => 1;

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
            item is FanOutItem<TResult> fanOut
                ? workshop.FanOutAsync(order, account, fanOut, cancellation)
                : workshop.ComputeAsync(order, account, (ComputeItem<TResult>)item, cancellation);
    }
}
