using System.Diagnostics;
using Downrun.Grains.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>Carries out the orders that reach this silo, whichever grain they come through.</summary>
internal sealed class Workshop(
    GrainSettings settings, ComputePool pool, Dispatcher dispatcher, OperandCache operands, RunningJobs jobs, GrainTelemetry telemetry)
    : IDisposable
{
    private static readonly TimeSpan DrainPollPeriod = TimeSpan.FromMilliseconds(20);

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

    /// <summary>For an order from this silo itself, which may have the item's exception.</summary>
    public Task<WorkReply<TResult>> RunHereAsync<TResult>(WorkOrder order, WorkItem<TResult> item) =>
        ServeAsync(order, (runner, cancellation) => runner.RunAsync(item, order.Priority, cancellation));

    public Task<WorkReply<TResult>> RunAsync<TResult>(WorkOrder order, WorkItem<TResult> item) =>
        ReportFailureAsync(RunHereAsync(order, item));

    public async Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item)
    {
        WorkReply<byte[]> reply = await ReportFailureAsync(ServeAsync(order, DecodeAndRunAsync)).ConfigureAwait(false);
        return reply.Result?.Length > Courier.MostMessageBytes ? reply with { End = WorkEnd.TooLarge, Result = null } : reply;

        async Task<byte[]> DecodeAndRunAsync(IWorkRunner runner, CancellationToken cancellation)
        {
            OperandCache.Entry[] held = operands.Hold(order.Sender, item.Operands);
            try
            {
                Task<EncodedOperand[]> fetching = Task.WhenAll(held.Select(entry => entry.Content));
                await ((Task)fetching.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                EncodedOperand[] shared = fetching.IsCompletedSuccessfully ? fetching.Result : throw new OperationCanceledException();
                WorkItem decoded = await DecodeAsync(item, shared).ConfigureAwait(false);
                return await decoded.RunEncodedAsync(runner, order.Priority, cancellation).ConfigureAwait(false);
            }
            finally
            {
                operands.Release(held);
            }
        }
    }

    public void Dispose() => _decoder.Dispose();

    /// <summary>Declines all orders of other silos that have not begun, and gives the running ones some time to finish.</summary>
    public async Task DrainAsync(CancellationToken hurry)
    {
        _isDraining = true;
        long start = Stopwatch.GetTimestamp();
        while (pool.BusyThreads > 0 && Stopwatch.GetElapsedTime(start) < settings.DrainTime && !hurry.IsCancellationRequested)
        {
            await Task.Delay(DrainPollPeriod, CancellationToken.None).ConfigureAwait(false);
        }

        Orders.CancelAll(sender => sender != dispatcher.Self.Key);
    }

    private static async Task<WorkReply<TResult>> ReportFailureAsync<TResult>(Task<WorkReply<TResult>> serving)
    {
        try
        {
            return await serving.ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            return new(WorkEnd.Failed, Error: failure.Message);
        }
    }

    private bool Declines(WorkOrder order) => _isDraining && order.Sender != dispatcher.Self.Key;

    private async Task<WorkReply<TResult>> ServeAsync<TResult>(WorkOrder order, Func<IWorkRunner, CancellationToken, Task<TResult>> run)
    {
        var runner = new OrderRunner(this, order);
        CancellationToken cancellation = Orders.Add(order);
        try
        {
            // Most cancelled items never start, and an exception for each would be expensive.
            Task<TResult> running = Declines(order) ? Task.FromCanceled<TResult>(new(true)) : run(runner, cancellation);
            await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            WorkEnd stopped = cancellation.IsCancellationRequested && !Declines(order) ? WorkEnd.Cancelled : WorkEnd.Declined;
            return running.IsCanceled
                ? new(stopped, CoreTime: runner.Account.Total)
                : new(WorkEnd.Done, await running.ConfigureAwait(false), null, runner.Account.Total, runner.ThreadTime);
        }
        finally
        {
            Orders.Remove(order);
        }
    }

    /// <summary>The first item that reads a fetched operand decodes it. The others wait their turn without holding a thread.</summary>
    private async Task<WorkItem> DecodeAsync(EncodedItem item, EncodedOperand[] shared)
    {
        var payload = new WireReader(item.Payload) { Operands = shared };
        if (Array.TrueForAll(shared, operand => operand.IsDecoded || operand.Bytes.Length <= Courier.MostEnclosedBytes))
        {
            return settings.ReadItem(item.Kind, payload);
        }

        await _decoder.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return settings.ReadItem(item.Kind, payload);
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
        using Activity? span = telemetry.StartWork(order, item, dispatcher.Self.Name, TimeSpan.Zero);
        IWorkRunner runner = dispatcher.RunnerFor(order.Share, account, () => span?.Id ?? order.TraceParent);
        Task<TResult> running = item.ExecuteAsync(runner, cancellation);
        await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        NoteEnd(item, span, running.IsCanceled ? new OperationCanceledException() : running.Exception?.InnerException);
        return await running.ConfigureAwait(false);
    }

    /// <summary>
    /// The task's continuations run on the computing thread: they only pass the result on, and so save a switch of threads.
    /// </summary>
    private Task<TResult> ComputeAsync<TResult>(
        WorkOrder order, OrderRunner runner, ComputeItem<TResult> item, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<TResult>();
        long queued = Stopwatch.GetTimestamp();
        pool.Enqueue(order.Share, order.Priority, order.Number, () =>
        {
            (TResult? value, Exception? failure) = cancellation.IsCancellationRequested || Declines(order)
                ? (default, new OperationCanceledException())
                : Compute(order, runner, item, Stopwatch.GetElapsedTime(queued), cancellation);
            _ = failure is null ? result.TrySetResult(value!)
                : failure is OperationCanceledException ? result.TrySetCanceled(cancellation)
                : result.TrySetException(failure);
        });
        return result.Task;
    }

    private (TResult? Value, Exception? Failure) Compute<TResult>(
        WorkOrder order, OrderRunner runner, ComputeItem<TResult> item, TimeSpan wait, CancellationToken cancellation)
    {
        using Activity? span = telemetry.StartWork(order, item, dispatcher.Self.Name, wait);
        (TResult? value, Exception? failure) = (default, null);
        try
        {
            value = item.ExecuteTimed(settings.Cache, Charge, cancellation);
        }
        catch (Exception thrown)
        {
            failure = thrown;
        }

        NoteEnd(item, span, failure);
        return (value, failure);

        void Charge(TimeSpan spent, TimeSpan held)
        {
            runner.Account.Add(spent);
            runner.ThreadTime = held;
        }
    }

    private void NoteEnd(WorkItem item, Activity? span, Exception? failure)
    {
        GrainTelemetry.EndWork(span, failure);
        if (failure is null)
        {
            Interlocked.Increment(ref _finishedItems);
            telemetry.CountItem(item.Role);
        }
    }

    /// <summary>Runs the one item of an order on this silo.</summary>
    private sealed class OrderRunner(Workshop workshop, WorkOrder order) : IWorkRunner
    {
        public int Width => 1;

        public CoreTime Account { get; } = new();

        public TimeSpan ThreadTime { get; set; }

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
            item is FanOutItem<TResult> fanOut
                ? workshop.FanOutAsync(order, Account, fanOut, cancellation)
                : workshop.ComputeAsync(order, this, (ComputeItem<TResult>)item, cancellation);
    }
}
