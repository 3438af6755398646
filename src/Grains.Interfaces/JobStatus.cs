using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>Stored jobs hold these values.</summary>
internal enum JobKind
{
    Proof = 0,
    Count = 1,
    Search = 2,
    Factor = 3,
    Test = 4,
}

/// <summary>Stored jobs hold these values.</summary>
internal enum JobState
{
    Running = 0,

    /// <summary>Stopped by its owner, until it is resumed.</summary>
    Paused = 1,

    /// <summary>The process that ran it has ended. It can be resumed.</summary>
    Interrupted = 2,

    /// <summary>Given up. Its steps stay until it is deleted, and only submitting it again restarts it.</summary>
    Cancelled = 3,

    /// <summary>Stopped by the error in <see cref="JobStatus.Stage"/>. It can be resumed.</summary>
    Failed = 4,

    /// <summary>Its result is stored.</summary>
    Done = 5,
}

/// <summary>How a proof ended. Stored jobs hold these values.</summary>
internal enum JobVerdict
{
    /// <summary>Not done, or no proof. A factorisation with a part left is undecided.</summary>
    None = 0,
    Prime = 1,
    Composite = 2,
    NotPrime = 3,
    NotSafe = 4,
    Undecided = 5,
}

/// <summary>Where a job stands. Every step that it counts is saved.</summary>
[GenerateSerializer, Immutable, Alias("downrun.status")]
internal sealed record JobStatus
{
    /// <summary>An id is this many lower-case hex digits.</summary>
    public const int IdLength = 16;

    [Id(0)]
    public required string Id { get; init; }

    [Id(1)]
    public JobKind Kind { get; init; }

    /// <summary>What the user typed, shortened. It is untrusted text.</summary>
    [Id(2)]
    public string Label { get; init; } = "";

    [Id(3)]
    public JobState State { get; init; }

    [Id(4)]
    public JobVerdict Verdict { get; init; }

    /// <summary>What the job does, what it waits for, or why it failed.</summary>
    [Id(5)]
    public string Stage { get; init; } = "";

    [Id(6)]
    public int Digits { get; init; }

    [Id(7)]
    public int RemainingDigits { get; init; }

    [Id(8)]
    public int Steps { get; init; }

    /// <summary>Steps that the latest run found in storage. Rows that came with the submission do not count.</summary>
    [Id(9)]
    public int ResumedSteps { get; init; }

    /// <summary>The share of the expected work that is done, from 0 to 1.</summary>
    [Id(10)]
    public double Fraction { get; init; }

    /// <summary>Running time, summed over all runs.</summary>
    [Id(11)]
    public TimeSpan Elapsed { get; init; }

    [Id(12)]
    public DateTime Created { get; init; }

    /// <summary>In UTC. It differs between any two statuses of one job.</summary>
    [Id(13)]
    public DateTime Updated { get; init; }

    /// <summary>The address of the silo that drives the job, or drove it last.</summary>
    [Id(14)]
    public string Silo { get; init; } = "";

    /// <summary>The processor time of its work items, summed over all who worked.</summary>
    [Id(15)]
    public TimeSpan CoreTime { get; init; }

    /// <summary>By the job's own model, if it has one.</summary>
    [Id(16)]
    public double? ModelledSecondsLeft { get; init; }

    /// <summary>
    /// By its model, or at the average pace so far; null while that says too little. Work without steps advances about once a second.
    /// </summary>
    public TimeSpan? TimeLeft => State != JobState.Running ? null
        : ModelledSecondsLeft is double seconds ? Pace.Rounded(seconds)
        : Pace.TimeLeft(Elapsed, Fraction, Steps > 0 ? Steps : (int)Elapsed.TotalSeconds, 1 - Fraction);
}

/// <summary>A point of a downrun's plot.</summary>
[GenerateSerializer, Immutable, Alias("downrun.history-point")]
internal sealed record HistoryPoint(TimeSpan Elapsed, int RemainingDigits);
