namespace Downrun.Grains;

/// <summary>Stands for one worker, on the silo that it has dialled. Its key is that silo's address, a slash, and its connection.</summary>
internal interface IRemoteWorkerGrain : IWorkerGrain
{
    [ResponseTimeout(Patience)]
    Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item);

    /// <inheritdoc cref="ISiloGrain.CheckAsync"/>
    [ResponseTimeout("00:00:05")]
    Task<SiloAnswer> CheckAsync(string sender, long[] numbers);

    [Orleans.Concurrency.OneWay]
    Task CancelOrdersAsync(string sender, long[] numbers);

    /// <summary>It has given a wrong result, and gets no more work. It may have hung up since.</summary>
    Task ShutOutAsync(string name, string token, string reason);
}

/// <summary>Knows the workers for the silo whose address is its key.</summary>
internal interface IRosterGrain : IGrainWithStringKey
{
    /// <summary>Tells it all the workers that a silo has now. Of two rosters, the one with the higher version counts.</summary>
    [Orleans.Concurrency.OneWay]
    Task AnnounceAsync(string silo, long version, RosterEntry[] workers);

    /// <summary>Those that have dialled this silo.</summary>
    [ResponseTimeout("00:00:05")]
    Task<WorkerLoad[]> ListAsync();
}

/// <param name="Key">Of its <see cref="IRemoteWorkerGrain"/>.</param>
[GenerateSerializer, Immutable]
internal sealed record RosterEntry(string Key, string Name, string Token, bool IsTrusted);

/// <summary>What one worker has done since it joined.</summary>
/// <param name="Token">The name of its token.</param>
/// <param name="ShutOut">Why it gets no more work; null while it does.</param>
[GenerateSerializer, Immutable]
internal sealed record WorkerLoad(
    string Name, int Threads, long ItemsFinished, double CoreSeconds, bool Trusted, string Token, string Silo, string? ShutOut);
