namespace Downrun.Grains.Storage;

/// <summary>What grain storage cannot do: look across rows.</summary>
internal interface IJobDatabase
{
    /// <summary>Whether writers should take turns in this process, because the database makes a second one sleep.</summary>
    bool HasOneWriter { get; }

    /// <summary>The rows of this name of all jobs whose id has the prefix.</summary>
    Task<IReadOnlyList<(string Id, byte[] Content)>> ReadAllAsync(string name, string idPrefix);

    Task<byte[]?> ReadAsync(string id, string name);

    /// <summary>Removes all rows of the job at once.</summary>
    Task DeleteAsync(string id);

    /// <summary>Fails with <see cref="JobProblem.StoreRemoved"/> if the store's file is gone. It is cheap enough to ask often.</summary>
    void RequirePresent();

    /// <summary>Turns a failure of the driver into one for the user. Returns null for any other exception.</summary>
    JobException? Explain(Exception failure);
}

/// <summary>Keeps processes that share a store, but no cluster, from running the same job.</summary>
internal interface IJobLocks
{
    /// <summary>Null when another process holds the lock.</summary>
    IDisposable? TryAcquire(string id);

    /// <summary>Whether a job that is stored as running has no process that runs it or will.</summary>
    bool IsAbandoned(string id);
}
