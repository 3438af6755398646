using System.Text.Json.Serialization;

namespace Downrun.Grains;

/// <summary>Reads the store and the cluster's state for a client, on whichever silo the call reaches.</summary>
internal interface IOverviewGrain : IGrainWithIntegerKey
{
    /// <summary>A console asks this first. It must keep its signature in every release.</summary>
    Task<string> GetReleaseAsync();

    Task<JobList> ListAsync(JobQuery query);

    /// <summary>One stored row of a job, or null. A certificate is read row by row, so that no message outgrows its limit.</summary>
    Task<byte[]?> ReadRowAsync(string id, string name);

    Task<SiloLoad[]> GetSilosAsync();
}

/// <summary>What one silo is doing. One that drains or does not answer has no threads.</summary>
[GenerateSerializer, Immutable]
internal sealed record SiloLoad(
    string Address, int Threads, int BusyThreads, int QueuedItems, long FinishedItems, int Jobs, long MemoryBytes)
{
    /// <summary>What it may use in all. It serves only the other silos' plans.</summary>
    [Id(0), JsonIgnore]
    public long MemoryLimit { get; init; }
}
