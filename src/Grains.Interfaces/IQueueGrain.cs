using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>Gives jobs their turns, so that no more run than the cluster and each token may have.</summary>
internal interface IQueueGrain : IGrainWithIntegerKey
{
    /// <summary>Whether the job may run now. If not, it waits. Fails with <see cref="JobProblem.QueueFull"/> if it cannot.</summary>
    /// <param name="submitter">Whose share it uses; empty for the consoles at a gateway.</param>
    Task<bool> TryAdmitAsync(string id, string submitter);

    /// <summary>Starts waiting jobs while there is room.</summary>
    Task AdvanceAsync();

    /// <summary>Shows that calls get through, and needs no database.</summary>
    [AlwaysInterleave]
    Task PingAsync();
}
