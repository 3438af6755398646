using Downrun.Grains.Workers;
using Orleans.Concurrency;

namespace Downrun.Grains.RemoteWorkers;

[GrainType("remote-worker"), KeyedSiloPlacement, Reentrant]
internal sealed class RemoteWorkerGrain(WorkerLinks links) : Grain, IRemoteWorkerGrain
{
    private WorkerLink? Link => links.Find(this.GetPrimaryKeyString());

    public Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item) =>
        Link?.RunAsync(order, item) ?? Task.FromResult(WorkerLink.Gone);

    public Task<SiloAnswer> CheckAsync(string sender, long[] numbers) =>
        Task.FromResult(Link?.Check(sender, numbers) ?? new SiloAnswer(new SiloLoad("", 0, 0, 0, 0, 0, 0), []));

    public Task CancelOrdersAsync(string sender, long[] numbers)
    {
        Link?.Recall(order => order.Sender == sender && numbers.Contains(order.Number));
        return Task.CompletedTask;
    }

    public Task ShutOutAsync(string name, string token, string reason)
    {
        links.ShutOut(name, token, reason);
        return Task.CompletedTask;
    }
}
