namespace Downrun.Grains;

internal enum JobProblem
{
    /// <summary>No job has this id, or several begin with it.</summary>
    NotFound = 0,

    /// <summary>The request or the setting is not acceptable.</summary>
    Refused = 1,
    QueueFull = 2,

    /// <summary>Another process runs the job in the same data folder.</summary>
    Locked = 3,
    NotFinished = 4,

    /// <summary>The disk or the database failed, or what it holds is damaged.</summary>
    Storage = 5,

    /// <summary>A newer version of Downrun wrote the state.</summary>
    NewerVersion = 6,
    Unreachable = 7,

    /// <summary>The token is missing or unknown, or does not allow this.</summary>
    NotAllowed = 8,

    /// <summary>The data folder was removed under this process, which can save nothing more.</summary>
    StoreRemoved = 9,

    /// <summary>Another host uses the data folder, or the other side is of another release.</summary>
    Incompatible = 10,
}

/// <summary>Why a command on a job failed. The message is written for the user, and holds no password.</summary>
[GenerateSerializer]
internal sealed class JobException(JobProblem problem, string message) : Exception(message)
{
    [Id(0)]
    public JobProblem Problem { get; } = problem;

    public static JobException Refused(string reason) => new(JobProblem.Refused, reason);

    public static JobException Damaged(string id) =>
        new(JobProblem.Storage, $"What is stored of {id} is damaged. Delete it with 'downrun delete --force {id}', and start it again.");

    public static JobException NotFound(string id) => new(JobProblem.NotFound, $"No job has the id {id}.");
}
