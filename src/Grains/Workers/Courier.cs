using System.Collections.Concurrent;
using Downrun.Grains.RemoteWorkers;
using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>Carries attempts to their grains and back, and tells the dispatcher how each has ended.</summary>
internal sealed class Courier(Dispatcher dispatcher, Workshop workshop, Auditor auditor, IGrainFactory grains)
{
    /// <summary>Of an item without its shared operands, and of a result. Orleans refuses messages of 100 MB.</summary>
    public const int MostMessageBytes = 64 << 20;

    /// <summary>Up to this size, an operand in every order costs less than the round trip that would fetch it.</summary>
    public const int MostEnclosedBytes = 4096;

    /// <summary>What the unanswered orders name, and their silos may fetch. Null while an order is being encoded.</summary>
    private readonly ConcurrentDictionary<Attempt, EncodedOperand[]?> _operands = [];
    private readonly Lock _gate = new();
    private List<Attempt> _unwanted = [];

    public void Send(Attempt attempt)
    {
        if (attempt.Member == dispatcher.Self)
        {
            _ = ((Errand)attempt.Ticket).CarryAsync(this, attempt);
            return;
        }

        // Encoding belongs on the thread pool, whose global queue keeps the order of the items.
        ThreadPool.UnsafeQueueUserWorkItem(away => _ = ((Errand)away.Ticket).CarryAsync(this, away), attempt, preferLocal: false);
    }

    /// <summary>Tells the attempt's silo to stop it. Those that are recalled together share a message.</summary>
    public void Recall(Attempt attempt)
    {
        if (attempt.Member == dispatcher.Self)
        {
            workshop.Orders.Cancel(dispatcher.Self.Key, [attempt.Number]);
            return;
        }

        lock (_gate)
        {
            _unwanted.Add(attempt);
            if (_unwanted.Count == 1)
            {
                ThreadPool.UnsafeQueueUserWorkItem(static courier => courier.SendRecalls(), this, preferLocal: false);
            }
        }
    }

    public async Task CheckAsync(SchedulerOrder.Check check)
    {
        SchedulerEvent outcome;
        try
        {
            long[] unsent = [.. check.Attempts.Where(IsBeingEncoded).Select(attempt => attempt.Number)];
            long[] numbers = Array.ConvertAll(check.Attempts, attempt => attempt.Number);
            Task<SiloAnswer> asking = check.Member.IsWorker
                ? grains.GetGrain<IRemoteWorkerGrain>(check.Member.Key).CheckAsync(dispatcher.Self.Key, numbers)
                : grains.GetGrain<ISiloGrain>(check.Member.Key).CheckAsync(dispatcher.Self.Key, numbers);
            SiloAnswer answer = await asking.ConfigureAwait(false);
            outcome =
                new SchedulerEvent.CheckAnswered(check, answer.Load.Threads, answer.Load.MemoryLimit, [.. answer.OpenOrders, .. unsent]);
        }
        catch (Exception failure)
        {
            outcome =
                new SchedulerEvent.CheckFailed(check.Member, failure is TimeoutException ? "The silo does not answer." : failure.Message);
        }

        dispatcher.Tell(outcome);
    }

    /// <summary>Null if no unanswered order names it.</summary>
    public EncodedOperand? FindOperand(Guid id) => _operands.SelectMany(order => order.Value ?? []).FirstOrDefault(known => known.Id == id);

    /// <summary>The dispatcher hears of the end before the caller does, so that the caller's next items find the slot free.</summary>
    public async Task CarryAsync<TResult>(Errand<TResult> errand, Attempt attempt)
    {
        var order = new WorkOrder(dispatcher.Self.Key, attempt.Number, errand.Share, errand.Priority, attempt.Ordinal, errand.TraceParent);
        WorkReply<TResult> reply;
        Exception? failure = null;
        try
        {
            reply = await CallAsync(errand, attempt, order).ConfigureAwait(false);
        }
        catch (Exception thrown)
        {
            bool isItemsOwn = attempt.Member == dispatcher.Self && (errand.MustStay || !HasOwnGrain(errand.Item));
            (reply, failure) = (new(isItemsOwn ? WorkEnd.Failed : WorkEnd.Lost, Error: thrown.Message), thrown);
        }

        _operands.TryRemove(attempt, out _);
        errand.Account.Add(reply.CoreTime);
        if (dispatcher.Tell(new SchedulerEvent.AttemptEnded(attempt, reply.End, reply.Error, reply.ThreadTime)))
        {
            errand.Registration.Unregister();
            errand.Source = attempt.Member;
            _ = reply.End == WorkEnd.Done
                ? errand.Result.TrySetResult(reply.Result!)
                : errand.Result.TrySetException(failure ?? new InvalidOperationException(reply.Error));
        }
    }

    private static bool HasOwnGrain(WorkItem item) => item is TraceWork or CurveTrial;

    private static OperandLabel LabelOf(EncodedOperand operand) =>
        new(operand.Id, operand.Bytes.Length, operand.Bytes.Length <= MostEnclosedBytes ? operand.Bytes : null);

    private bool IsBeingEncoded(Attempt attempt) => _operands.TryGetValue(attempt, out EncodedOperand[]? named) && named is null;

    /// <summary>An item that must stay needs no grain, so it runs even when Orleans cannot place one.</summary>
    private Task<WorkReply<TResult>> CallAsync<TResult>(Errand<TResult> errand, Attempt attempt, WorkOrder order)
    {
        string silo = attempt.Member.Key;
        bool isHere = attempt.Member == dispatcher.Self;
        Task call = (WorkItem)errand.Item switch
        {
            _ when isHere && (errand.MustStay || !HasOwnGrain(errand.Item)) => workshop.RunHereAsync(order, errand.Item),
            _ when attempt.Member.IsWorker => ComputeAwayAsync(errand.Item, attempt, order),
            TraceWork trace => grains.GetGrain<ITraceGrain>(silo).FindResidueAsync(order, trace.Equation, trace.Prime, trace.BySchoof),
            CurveTrial trial => grains.GetGrain<ICurveSearchGrain>(silo).TryCurvesAsync(order, trial.Batch),
            _ => ComputeAwayAsync(errand.Item, attempt, order),
        };
        return (Task<WorkReply<TResult>>)call;
    }

    private async Task<WorkReply<TResult>> ComputeAwayAsync<TResult>(WorkItem<TResult> item, Attempt attempt, WorkOrder order)
    {
        _operands[attempt] = null;
        List<SharedOperand> shared = [];
        byte[] payload = WireWriter.Encode(item.Write, shared);
        EncodedOperand[] operands = await Task.WhenAll(shared.Select(operand => operand.EncodeAsync())).ConfigureAwait(false);
        if (attempt.Ticket.IsOver || payload.Length > MostMessageBytes)
        {
            return new(attempt.Ticket.IsOver ? WorkEnd.Cancelled : WorkEnd.TooLarge);
        }

        _operands[attempt] = operands;
        var encoded = new EncodedItem(WorkCatalog.KindOf(item), payload, Array.ConvertAll(operands, LabelOf));
        Task<WorkReply<byte[]>> running = attempt.Member.IsWorker
            ? grains.GetGrain<IRemoteWorkerGrain>(attempt.Member.Key).RunAsync(order, encoded)
            : grains.GetGrain<IComputeGrain>(attempt.Member.Key).RunAsync(order, encoded);
        WorkReply<byte[]> reply = await running.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            TResult? result = reply.End == WorkEnd.Done ? item.ReadResult(new WireReader(reply.Result ?? [])) : default;
            return new(reply.End, result, reply.Error, reply.CoreTime, reply.ThreadTime);
        }
        catch (Exception unreadable)
        {
            if (attempt.Member.IsWorker)
            {
                auditor.ShutOut(attempt.Member, item);
            }

            return new(WorkEnd.Wrong, Error: unreadable.Message, CoreTime: reply.CoreTime);
        }
    }

    private void SendRecalls()
    {
        List<Attempt> unwanted;
        lock (_gate)
        {
            (unwanted, _unwanted) = (_unwanted, []);
        }

        // A recall that fails is repeated by the next check of its silo.
        foreach (IGrouping<Member, long> numbers in unwanted.GroupBy(attempt => attempt.Member, attempt => attempt.Number))
        {
            Task recalling = numbers.Key.IsWorker
                ? grains.GetGrain<IRemoteWorkerGrain>(numbers.Key.Key).CancelOrdersAsync(dispatcher.Self.Key, [.. numbers])
                : grains.GetGrain<ISiloGrain>(numbers.Key.Key).CancelOrdersAsync(dispatcher.Self.Key, [.. numbers]);
            recalling.Ignore();
        }
    }
}
