using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>Orders the queue, and weighs a job's share of the cores. Stored jobs hold these values.</summary>
internal enum JobPriority
{
    Low = -1,
    Normal = 0,
    High = 1,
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

    /// <summary>It waits for its turn, since the cluster or its submitter has as many running as allowed.</summary>
    Queued = 6,
}

/// <summary>Where a job stands. Every step that it counts is saved.</summary>
[GenerateSerializer, Immutable]
internal sealed record JobStatus
{
    /// <summary>An id is this many lower-case hex digits.</summary>
    public const int IdLength = 16;

    [Id(0)]
    public required string Id { get; init; }

    /// <summary>The name of a <see cref="JobKind"/>; empty if its record cannot be read.</summary>
    [Id(1)]
    public string Kind { get; init; } = "";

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

    [Id(17)]
    public JobPriority Priority { get; init; }

    /// <summary>The names of the tokens that submitted it. Only lists have them.</summary>
    [Id(18)]
    public string[] Submitters { get; init; } = [];

    /// <summary>Digits left against running time, as last saved.</summary>
    [Id(19)]
    public HistoryPoint[] History { get; init; } = [];

    /// <summary>The name of the format that its certificates are made for; empty if it makes none.</summary>
    [Id(30)]
    public string Format { get; init; } = "";

    /// <summary>It goes on by itself.</summary>
    public bool IsActive => State is JobState.Running or JobState.Queued;

    public string StepNoun => JobKinds.Find(Kind)?.StepNoun ?? "step";

    /// <summary>
    /// By its model, or at the average speed so far; null while that says too little. Work without steps advances about once a second.
    /// </summary>
    public TimeSpan? TimeLeft => State != JobState.Running ? null
        : ModelledSecondsLeft is double seconds ? TimeEstimate.Rounded(seconds)
        : TimeEstimate.TimeLeft(Elapsed, Fraction, Steps > 0 ? Steps : (int)Elapsed.TotalSeconds, 1 - Fraction);

    /// <summary>
    /// The time for a status after the one that was updated then. It is whole milliseconds, which is all that many clients keep.
    /// </summary>
    public static DateTime Later(DateTime updated)
    {
        long ticks = Math.Max(DateTime.UtcNow.Ticks, updated.Ticks + TimeSpan.TicksPerMillisecond);
        return new DateTime(ticks - (ticks % TimeSpan.TicksPerMillisecond), DateTimeKind.Utc);
    }
}

/// <summary>A point of a downrun's plot.</summary>
[GenerateSerializer, Immutable]
internal sealed record HistoryPoint(TimeSpan Elapsed, int RemainingDigits);
