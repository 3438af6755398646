namespace Downrun.Grains.Storage;

/// <summary>A job that has its turn, or is next for one.</summary>
/// <param name="Submitter">Whose share it uses.</param>
internal sealed record QueueEntry(string Id, string Kind, string Submitter, JobPriority Priority);

/// <summary>A job as its table has it.</summary>
/// <param name="Record">Null while the job is being created.</param>
/// <param name="Updated">Changes with every record, and is 0 without one.</param>
/// <param name="IsAdmitted">Whether the silos should keep it running.</param>
internal sealed record JobEntry(string Id, byte[]? Record, long Updated, bool IsAdmitted);

/// <summary>Something that a user did to a job.</summary>
/// <param name="Action">Null for a submission.</param>
internal sealed record JobAct(DateTime Time, string Actor, JobAction? Action)
{
    public const int MostRead = 50;
}

/// <summary>What grain storage cannot do: the table of jobs, and whatever looks across rows.</summary>
internal interface IJobDatabase
{
    /// <summary>Whether writers should take turns in this process, because the database makes a second one sleep.</summary>
    bool HasOneWriter { get; }

    /// <summary>Whether the last call got an answer.</summary>
    bool IsUp { get; }

    Task<JobEntry?> FindAsync(string id);

    /// <summary>One more than the query's limit, if there are as many, with the names of their submitters, and the total.</summary>
    Task<(List<(JobEntry Job, string Place, string[] Submitters)> Page, int Total)> ListAsync(JobQuery query);

    Task<Dictionary<JobState, int>> CountAsync(params JobState[] states);

    /// <summary>
    /// Makes a run the only one that may write the job, and creates the job if it was not seen. It fails to if the job has changed
    /// since, or if the cluster has declared the silo dead.
    /// </summary>
    Task<bool> TryTakeAsync(string id, string kind, JobEntry? seen, string run, SiloAddress silo);

    /// <summary>Fails to if the job is another run's. A job that is neither running nor queued loses its turn.</summary>
    Task<bool> TrySaveAsync(JobRecord record, string run);

    Task<List<QueueEntry>> ListAdmittedAsync();

    /// <summary>The waiting job of each submitter that is next: by priority, and then the oldest.</summary>
    Task<List<QueueEntry>> ListNextAsync();

    Task EnlistAsync(string id, string submitter, bool isAdmitted);

    Task<List<(string Name, JobState Wish)>> ReadClaimsAsync(string id);

    Task ReplaceClaimsAsync(string id, IEnumerable<(string Name, JobState Wish)> claims);

    /// <summary>An act that repeats the last one is not noted, since callers try again.</summary>
    Task NoteActAsync(string id, JobAct act);

    /// <summary>The latest, newest first.</summary>
    Task<List<JobAct>> ReadActsAsync(string id);

    Task<byte[]?> ReadAsync(string id, string name);

    /// <summary>The ids and kinds of the jobs that have a row of this name.</summary>
    Task<List<(string Id, string Kind)>> FindHoldersAsync(string name);

    /// <summary>Removes the job and all its rows at once.</summary>
    Task DeleteAsync(string id);

    /// <summary>Tells silos that are starting that this very database has live members, and is no copy of theirs.</summary>
    Task ShowPresenceAsync();

    /// <summary>Fails with <see cref="JobProblem.StoreRemoved"/> if the store's file is gone. It is cheap enough to ask often.</summary>
    void RequirePresent();

    /// <summary>Turns a failure of the driver into one for the user. Returns null for any other exception.</summary>
    JobException? Explain(Exception failure);
}

/// <summary>Keeps processes that share a store, but no cluster, from running the same job.</summary>
internal interface IJobLocks
{
    /// <summary>Null when another process holds the lock. The name stays known until it is forgotten.</summary>
    IDisposable? TryAcquire(string name);

    void Forget(string name);

    /// <summary>Whether a job that is stored as running has no process that runs it or will.</summary>
    bool IsAbandoned(string id);
}
