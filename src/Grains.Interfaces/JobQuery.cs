using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Grains;

/// <summary>Which jobs to list. Every condition that is set must hold.</summary>
[GenerateSerializer, Immutable]
internal sealed record JobQuery
{
    public const int MostPerPage = 1000;

    /// <summary>The first characters of the id.</summary>
    [Id(0)]
    public string Prefix { get; init; } = "";

    [Id(1)]
    public JobState? State { get; init; }

    [Id(2)]
    public string? Kind { get; init; }

    [Id(3)]
    public string? Submitter { get; init; }

    /// <summary>The <see cref="Job.Subject"/> of the number that was asked for.</summary>
    [Id(4)]
    public string? Subject { get; init; }

    /// <summary>A label, or the first characters of an id. With a subject, either will do.</summary>
    [Id(5)]
    public string? Text { get; init; }

    /// <summary>The <see cref="JobList.Next"/> of the page before.</summary>
    [Id(6)]
    public string? After { get; init; }

    [Id(7)]
    public int Limit { get; init; } = MostPerPage;

    [Id(8)]
    public bool NewestFirst { get; init; }

    /// <summary>Where the count of the total stops, since counting takes time in proportion.</summary>
    [Id(9)]
    public int MostCounted { get; init; } = int.MaxValue;

    /// <summary>The query for what a user has typed: a number, a label or an id.</summary>
    public JobQuery Seeking(string? text) => string.IsNullOrWhiteSpace(text) ? this : this with
    {
        Text = text.Trim(),
        Subject = new NumberEntry(null, () => WrittenNumber.Parse(text)).Evaluate() is { Error: null } number
            ? Job.SubjectOf(number.Value)
            : null,
    };
}

/// <summary>A page of jobs, by the time of their submission.</summary>
/// <param name="Total">How many there are on all pages.</param>
/// <param name="Next">Stays valid when jobs come and go between two pages. Null on the last.</param>
[GenerateSerializer, Immutable]
internal sealed record JobList(JobStatus[] Jobs, int Total, string? Next);
