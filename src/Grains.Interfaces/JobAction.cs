namespace Downrun.Grains;

/// <summary>What a user can do to a job that exists.</summary>
internal enum JobAction
{
    Resume = 0,
    Pause = 1,
    Cancel = 2,
    Delete = 3,
}

/// <summary>An action, and who wants it.</summary>
[GenerateSerializer, Immutable]
internal sealed record JobOrder(JobAction Action)
{
    /// <summary>A shorter beginning of an id is too easily another job's.</summary>
    public const int ShortestIdToDelete = 4;

    /// <summary>Deletes unfinished work too.</summary>
    [Id(0)]
    public bool Force { get; init; }

    /// <summary>The name of the token that it came with; null from a console at a gateway.</summary>
    [Id(1)]
    public string? Submitter { get; init; }

    /// <summary>Whether it holds against the wishes of the job's submitters, as an admin's does.</summary>
    [Id(2)]
    public bool ActsForAll { get; init; }

    /// <summary>For the log: the token's name, or the account and machine as a console gives them.</summary>
    [Id(3)]
    public string Actor { get; init; } = "";

    public static void CheckIdToDelete(string id)
    {
        if (id.Length < ShortestIdToDelete)
        {
            throw new JobException(JobProblem.Refused, $"To delete a job, give at least {ShortestIdToDelete} characters of its id.");
        }
    }
}
