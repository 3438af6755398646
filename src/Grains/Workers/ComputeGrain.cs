using Orleans.Concurrency;

namespace Downrun.Grains.Workers;

[GrainType("compute"), KeyedSiloPlacement, Reentrant]
internal sealed class ComputeGrain(Workshop workshop) : Grain, IComputeGrain
{
    public Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item) => workshop.RunAsync(order, item);
}
