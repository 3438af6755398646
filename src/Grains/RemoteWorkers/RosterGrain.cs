using Downrun.Grains.Workers;
using Orleans.Concurrency;

namespace Downrun.Grains.RemoteWorkers;

[GrainType("roster"), KeyedSiloPlacement, Reentrant]
internal sealed class RosterGrain(WorkerLinks links, Rosters rosters) : Grain, IRosterGrain
{
    public Task AnnounceAsync(string silo, long version, RosterEntry[] workers)
    {
        rosters.Take(silo, version, workers);
        return Task.CompletedTask;
    }

    public Task<WorkerLoad[]> ListAsync() => Task.FromResult(links.List());
}
