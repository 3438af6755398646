using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>Carries the dispatcher's attempts to their silos and back. All encoding and decoding runs on the thread pool.</summary>
internal sealed class Courier(Dispatcher dispatcher)
{
    /// <summary>Of an item without its shared operands, and of a result. Orleans refuses messages of 100 MB.</summary>
    public const int MostMessageBytes = 64 << 20;

    /// <summary>Up to this size, an operand in every order costs less than the round trip that would fetch it.</summary>
    public const int MostEnclosedBytes = 4096;

    private static readonly TimeSpan LocalRetryPause = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private List<Attempt> _unwanted = [];

    public void Send(Attempt attempt)
    {
        if (attempt.Peer == dispatcher.Self)
        {
            _ = DeliverAsync(attempt, OrderFor(attempt) with { Local = attempt });
        }
        else
        {
            // The pool's global queue keeps the order of the items.
            ThreadPool.UnsafeQueueUserWorkItem(waiting => _ = SendAwayAsync(waiting), attempt, preferLocal: false);
        }
    }

    /// <summary>Tells the attempt's silo to stop it. Those that are recalled together share a message.</summary>
    public void Recall(Attempt attempt)
    {
        if (attempt.Peer == dispatcher.Self)
        {
            attempt.LocalStop?.Cancel();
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

    private void SendRecalls()
    {
        List<Attempt> unwanted;
        lock (_gate)
        {
            (unwanted, _unwanted) = (_unwanted, []);
        }

        foreach (IGrouping<Peer, long> numbers in unwanted.GroupBy(attempt => attempt.Peer, attempt => attempt.Number))
        {
            _ = RecallAsync(numbers.Key, [.. numbers]);
        }
    }

    /// <summary>A recall that fails is repeated by the next check of its silo.</summary>
    private async Task RecallAsync(Peer peer, long[] numbers) =>
        await peer.Silo.CancelOrdersAsync(dispatcher.Self.Key, numbers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private WorkOrder OrderFor(Attempt attempt)
    {
        Ticket ticket = attempt.Ticket;
        return new WorkOrder(dispatcher.Self.Key, attempt.Number, ticket.JobId, ticket.Priority) { TraceParent = ticket.TraceParent };
    }

    private async Task SendAwayAsync(Attempt attempt)
    {
        Ticket ticket = attempt.Ticket;
        WorkOrder order;
        try
        {
            order = await EncodeAsync(attempt).ConfigureAwait(false);
        }
        catch (Exception unwritable)
        {
            dispatcher.End(attempt, AttemptEnd.Failure);
            ticket.Fail(unwritable);
            return;
        }

        ticket.MustStay |= order.Payload.Length > MostMessageBytes;
        if (ticket.IsOver || ticket.MustStay)
        {
            dispatcher.End(attempt, AttemptEnd.Unfinished);
            return;
        }

        attempt.HasLeft = true;
        await DeliverAsync(attempt, order).ConfigureAwait(false);
    }

    private async Task<WorkOrder> EncodeAsync(Attempt attempt)
    {
        WorkItem item = attempt.Ticket.Item;
        List<SharedOperand> shared = [];
        byte[] payload = WireWriter.Encode(item.Write, shared);
        attempt.Operands = await Task.WhenAll(shared.Select(operand => operand.EncodeAsync())).ConfigureAwait(false);
        return OrderFor(attempt) with
        {
            Kind = WorkCatalog.KindOf(item),
            Payload = payload,
            Operands = Array.ConvertAll(attempt.Operands, LabelOf),
        };
    }

    private static OperandLabel LabelOf(EncodedOperand operand) =>
        new(operand.Id, operand.Bytes.Length, operand.Bytes.Length <= MostEnclosedBytes ? operand.Bytes : null);

    private async Task DeliverAsync(Attempt attempt, WorkOrder order)
    {
        bool isLocal = attempt.Peer == dispatcher.Self;
        try
        {
            // Even an answer that is there at once is not read on the thread of a driver or a grain.
            ConfigureAwaitOptions options = isLocal ? ConfigureAwaitOptions.None : ConfigureAwaitOptions.ForceYielding;
            Receive(attempt, await attempt.Peer.WorkerFor(attempt.Ticket.Item.Role).RunAsync(order).ConfigureAwait(options));
        }
        catch (Exception failure)
        {
            if (isLocal)
            {
                await Task.Delay(LocalRetryPause).ConfigureAwait(false);
            }
            else
            {
                dispatcher.SetThreads(attempt.Peer, 0);
            }

            dispatcher.Retry(attempt, "lost", failure.Message);
        }
    }

    private void Receive(Attempt attempt, WorkReply reply)
    {
        attempt.Ticket.Account.Add(reply.CoreTime);
        switch (reply.End)
        {
            case WorkEnd.Done when !attempt.Ticket.IsOver:
                Complete(attempt, reply.Result ?? []);
                break;
            case WorkEnd.Done or WorkEnd.Cancelled:
                dispatcher.End(attempt, AttemptEnd.Unfinished);
                break;
            case WorkEnd.Declined:
                dispatcher.SetThreads(attempt.Peer, 0);
                dispatcher.End(attempt, AttemptEnd.Unfinished);
                break;
            case WorkEnd.Failed:
                attempt.Ticket.MustStay = true;
                dispatcher.Retry(attempt, "failed", reply.Error);
                break;
        }
    }

    private void Complete(Attempt attempt, byte[] result)
    {
        try
        {
            attempt.Ticket.Complete(result, () => dispatcher.End(attempt, AttemptEnd.Result));
        }
        catch (Exception unreadable)
        {
            attempt.Ticket.MustStay = true;
            dispatcher.Retry(attempt, "wrong", unreadable.Message);
        }
    }
}
