using Downrun.Grains;
using Downrun.Grains.RemoteWorkers;
using Downrun.Hosting.Tokens;
using Downrun.Hosting.Workers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web;
using Microsoft.AspNetCore.SignalR;

namespace Downrun.Silo.Workers;

/// <summary>All that a worker can ask of a silo. The arguments are a stranger's.</summary>
internal class WorkerHub(WorkerLinks links, IGrainFactory grains, TokenDirectory tokens) : Hub
{
    private const int IdBytes = 16;

    /// <summary>A message waits whole in the buffers of its line. A part this small also stays off the heap for large objects.</summary>
    private const int PartBytes = 60 << 10;

    /// <summary>With the age of the silo's copy of the tokens, a revocation then holds within ten seconds.</summary>
    private static readonly TimeSpan TokenCheckPeriod = TimeSpan.FromSeconds(2);

    private WorkerLink? Link => Context.Items.TryGetValue(nameof(Link), out object? link) ? (WorkerLink?)link : null;

    /// <summary>Returns why the worker is refused, or null. The release comes first in every release.</summary>
    public string? Join(string? release, string? name, int threads, long memory)
    {
        if (release != Release.Name)
        {
            return Release.Mismatch("The worker", UserText.Printable($"{release}"));
        }

        if (!WorkProtocol.IsName(name) || threads is < 1 or > WorkProtocol.MostThreads || memory < 1)
        {
            return "The worker's name, threads or memory are out of range.";
        }

        var caller = (Caller)Context.User!.Identity!;
        var line = new Line(Clients.Caller, Context);
        lock (Context.Items)
        {
            try
            {
                var identity = new WorkerIdentity(name!, caller.Name!, caller.Role == Role.TrustedWorker, threads, memory);
                WorkerLink link = Link is null ? links.Join(identity, line) : throw JobException.Refused("The worker has joined already.");
                Context.Items[nameof(Link)] = link;
                _ = KeepAsync(link, caller.TokenHash, Context);
                return null;
            }
            catch (JobException refusal)
            {
                return refusal.Message;
            }
        }
    }

    public void Finish(long number, int end, byte[]? result, string? error, long coreTicks, long threadTicks) =>
        LockedLink()?.Finish(number, new((WorkEnd)end, result, error, TimeSpan.FromTicks(coreTicks), TimeSpan.FromTicks(threadTicks)));

    /// <summary>One piece of the operand, in parts; none unless an order of the worker's names it.</summary>
    public async IAsyncEnumerable<ReadOnlyMemory<byte>> ReadOperand(byte[]? id, int offset)
    {
        if (id?.Length != IdBytes || LockedLink() is not { } link || link.FindSender(new Guid(id), offset) is not { } sender)
        {
            yield break;
        }

        try
        {
            if (link.CountReadings(+1) > WorkProtocol.MostReadings)
            {
                Context.Abort();
                yield break;
            }

            OperandPiece? read = await grains.GetGrain<ISiloGrain>(sender).ReadOperandAsync(new Guid(id), offset);
            ReadOnlyMemory<byte> piece = read?.Bytes ?? default;
            for (int start = 0; start < piece.Length; start += PartBytes)
            {
                yield return piece.Slice(start, Math.Min(PartBytes, piece.Length - start));
            }
        }
        finally
        {
            link.CountReadings(-1);
        }
    }

    /// <summary>The first answer may overtake the end of <see cref="Join"/>.</summary>
    private WorkerLink? LockedLink()
    {
        lock (Context.Items)
        {
            return Link;
        }
    }

    /// <summary>The worker stays until it hangs up, or until its token is revoked or can no longer be looked up.</summary>
    private async Task KeepAsync(WorkerLink link, string tokenHash, HubCallerContext connection)
    {
        try
        {
            do
            {
                await Task.Delay(TokenCheckPeriod, connection.ConnectionAborted);
            }
            while (await tokens.FindAsync(tokenHash) is not null);

            link.Line.Dismiss("The token was revoked.");
        }
        catch (Exception)
        {
            connection.Abort();
        }
        finally
        {
            links.Leave(link);
        }
    }

    private sealed class Line(IClientProxy worker, HubCallerContext connection) : IWorkerLine
    {
        /// <summary>For the worker to read the reason and hang up itself.</summary>
        private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

        public void Send(WorkOrder order, EncodedItem item) =>
            worker.SendAsync(WorkProtocol.Run, WorkProtocol.Encode(order, item)).Ignore();

        public void Recall(long[] numbers) => worker.SendAsync(WorkProtocol.Recall, numbers).Ignore();

        public void Dismiss(string reason)
        {
            worker.SendAsync(WorkProtocol.Dismiss, reason).Ignore();
            Task.Delay(Grace).ContinueWith(_ => connection.Abort(), TaskScheduler.Default).Ignore();
        }
    }
}

/// <summary>SignalR limits the size of messages by the hub's type, and trusted work has larger results.</summary>
internal sealed class TrustedWorkerHub(WorkerLinks links, IGrainFactory grains, TokenDirectory tokens) : WorkerHub(
    links, grains, tokens);
