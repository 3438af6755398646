using System.Text.Json.Serialization;
using Downrun.Grains;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Hosting.Access;

/// <summary>A job in the API: the fields of <c>status --json</c>, and the rest of what a console needs.</summary>
internal sealed record JobView
{
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public JobState State { get; init; }

    public JobVerdict? Verdict { get; init; }

    public string Label { get; init; } = "";

    /// <summary>That its certificates are made for; null if it makes none.</summary>
    public string? Format { get; init; }

    public int Digits { get; init; }

    public int Steps { get; init; }

    public int RemainingDigits { get; init; }

    public double Fraction { get; init; }

    public string Stage { get; init; } = "";

    public double Seconds { get; init; }

    /// <summary>The processor time of its work, summed over all who worked.</summary>
    public double CoreSeconds { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? SecondsLeft { get; init; }

    public DateTime Created { get; init; }

    public DateTime Updated { get; init; }

    public int ResumedSteps { get; init; }

    public string Silo { get; init; } = "";

    public JobPriority Priority { get; init; }

    /// <summary>The names of the tokens that submitted it.</summary>
    public string[] Submitters { get; init; } = [];

    public static JobView Of(JobStatus status) => new()
    {
        Id = status.Id,
        Kind = status.Kind,
        State = status.State,
        Verdict = status.Verdict == JobVerdict.None ? null : status.Verdict,
        Label = status.Label,
        Format = status.Format.Length > 0 ? status.Format : null,
        Digits = status.Digits,
        Steps = status.Steps,
        RemainingDigits = status.RemainingDigits,
        Fraction = status.Fraction,
        Stage = Passwords.Hide(status.Stage),
        Seconds = Math.Round(status.Elapsed.TotalSeconds, 3),
        CoreSeconds = Math.Round(status.CoreTime.TotalSeconds, 3),
        SecondsLeft = status.TimeLeft is TimeSpan left ? Math.Ceiling(left.TotalSeconds) : null,
        Created = status.Created,
        Updated = status.Updated,
        ResumedSteps = status.ResumedSteps,
        Silo = status.Silo,
        Priority = status.Priority,
        Submitters = status.Submitters,
    };

    public JobStatus ToStatus() => new()
    {
        Id = Id,
        Kind = Kind,
        State = State,
        Verdict = Verdict ?? JobVerdict.None,
        Label = Label,
        Format = Format ?? "",
        Digits = Digits,
        Steps = Steps,
        RemainingDigits = RemainingDigits,
        Fraction = Fraction,
        Stage = Stage,
        Elapsed = TimeSpan.FromSeconds(Seconds),
        CoreTime = TimeSpan.FromSeconds(CoreSeconds),
        ModelledSecondsLeft = SecondsLeft,
        Created = Created,
        Updated = Updated,
        ResumedSteps = ResumedSteps,
        Silo = Silo,
        Priority = Priority,
        Submitters = Submitters,
    };
}

/// <param name="Jobs">Oldest first.</param>
/// <param name="Total">How many there are on all pages.</param>
/// <param name="Next">The value of <c>after</c> for the next page; null on the last.</param>
internal sealed record JobPage(JobView[] Jobs, int Total, string? Next);

/// <summary>What a token is, and the silo's release. The status token has no name.</summary>
internal sealed record TokenView(string? Name, Role Role, string? Release = null);

/// <param name="Next">The index of the page that is wanted; null when the job can be submitted.</param>
internal sealed record UploadView(int? Next);
