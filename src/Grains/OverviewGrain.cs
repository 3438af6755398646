using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;
using Orleans.Concurrency;

namespace Downrun.Grains;

[GrainType("overview"), StatelessWorker(1), Reentrant]
internal sealed class OverviewGrain(IJobDatabase database, IJobLocks locks, IClusterMembershipService membership) : Grain, IOverviewGrain
{
    public Task<string> GetReleaseAsync() => Task.FromResult(Release.Name);

    public Task<JobList> ListAsync(JobQuery query) => JobRecord.ListAsync(database, locks, query);

    public Task<byte[]?> ReadRowAsync(string id, string name) =>
        id.All(char.IsAsciiHexDigit) ? database.ReadAsync(id, name) : throw JobException.NotFound(id);

    public Task<SiloLoad[]> GetSilosAsync() => Task.WhenAll(
        membership.CurrentSnapshot.Members.Values
            .Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress)
            .Order()
            .Select(AskAsync));

    private async Task<SiloLoad> AskAsync(SiloAddress silo)
    {
        try
        {
            return (await GrainFactory.GetGrain<ISiloGrain>(silo.ToParsableString()).CheckAsync("", [])).Load;
        }
        catch (Exception failure) when (failure is OrleansException or TimeoutException)
        {
            return new SiloLoad(silo.Endpoint.ToString(), 0, 0, 0, 0, 0, 0);
        }
    }
}
