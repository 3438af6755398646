using System.Text.Json.Nodes;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;

namespace Downrun.Silo.Web;

/// <summary>What a job's card shows besides its status.</summary>
internal sealed record JobDetails
{
    public HistoryPoint[] History { get; init; } = [];

    public string[] Submitters { get; init; } = [];

    public JsonObject? Result { get; init; }

    /// <summary>A search's first finds.</summary>
    public JsonObject[] Finds { get; init; } = [];

    public Html Buttons { get; init; } = Html.Empty;
}

/// <summary>One job on the status page.</summary>
internal static class JobCard
{
    public const int ShownResults = 10;

    private const int PlotLeft = 52;
    private const int PlotRight = 336;
    private const int PlotTop = 8;
    private const int PlotBottom = 98;
    private const int LongestNumber = 200;
    private const int EndDigits = 10;

    public static Html Render(JobStatus job, JobDetails details)
    {
        string state = StateOf(job);
        Html steps = job.Steps > 0 ? Html.Of($"{Count(job.Steps, job.StepNoun)} in ") : Html.Empty;
        string submitters = details.Submitters.Length > 0 ? $" by {string.Join(", ", details.Submitters)}" : "";
        string silo = job.State == JobState.Running ? $" · on {job.Silo}" : "";
        return Html.Of($"""
            <article id="{job.Id}"><div>
            <h3>{job.Label}</h3>
            <p><strong class="{state.Replace(' ', '-')}">{state}</strong> · {Count(job.Digits, "digit")} · {steps}{Clock(job.Elapsed)}</p>
            {(job.State == JobState.Done ? Html.Empty : Progress(job))}
            <p>{Outcome(job, details.Result)}</p>
            {Finds(job, details.Finds)}
            <p class="faint">{job.Kind} {job.Id} · submitted {job.Created:yyyy-MM-dd HH:mm} UTC{submitters}{silo}</p>
            {details.Buttons}
            </div>{(job.Steps > 0 && details.History.Length > 0 ? Plot(job, details.History) : Html.Empty)}</article>
            """);
    }

    private static Html Outcome(JobStatus job, JsonObject? result) => Html.Of($"{result?.ToJsonString() ?? Passwords.Hide(job.Stage)}");

    private static Html Finds(JobStatus job, JsonObject[] finds) => Html.Of($"{job.Steps} {finds.Length}");

    private static Html Shorten(string digits) => digits.Length <= LongestNumber
        ? Html.Of($"{digits}")
        : Html.Of($"{digits[..EndDigits]}…{digits[^EndDigits..]} ({Count(digits.Length, "digit")})");

    private static Html Count(int count, string noun) => Html.Of($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    private static string StateOf(JobStatus job) => job.Verdict switch
    {
        JobVerdict.None => job.State.ToString().ToLowerInvariant(),
        JobVerdict.NotPrime => "not prime",
        JobVerdict.NotSafe => "not a safe prime",
        var verdict => verdict.ToString().ToLowerInvariant(),
    };

    private static Html Progress(JobStatus job)
    {
        Html digits = job.RemainingDigits > 0 ? Html.Of($" · {job.RemainingDigits:N0} digits left") : Html.Empty;
        Html time = job.TimeLeft is TimeSpan left ? Html.Of($" · about {Clock(left)} left") : Html.Empty;
        double percent = Math.Floor(job.Fraction * 100);
        return Html.Of($"""<progress value="{job.Fraction:F4}"></progress><p>{percent}% of the work{digits}{time}</p>""");
    }

    /// <summary>The downrun: digits left against running time, from the start to now.</summary>
    private static Html Plot(JobStatus job, HistoryPoint[] history)
    {
        HistoryPoint[] points =
        [
            new(TimeSpan.Zero, job.Digits),
            .. history.Where(point => point.Elapsed <= job.Elapsed),
            new(job.Elapsed, job.RemainingDigits),
        ];
        double seconds = Math.Max(job.Elapsed.TotalSeconds, 1e-3);
        double digits = Math.Max(points.Max(point => point.RemainingDigits), 1);
        IEnumerable<Html> line = points.Select(point =>
        {
            double x = PlotLeft + ((PlotRight - PlotLeft) * point.Elapsed.TotalSeconds / seconds);
            double y = PlotBottom - ((PlotBottom - PlotTop) * point.RemainingDigits / digits);
            return Html.Of($"{x:F1},{y:F1} ");
        });
        return Html.Of($"""
            <svg viewBox="0 0 340 116" role="img" aria-label="Digits left against running time">
            <path d="M{PlotLeft} {PlotTop}V{PlotBottom}H{PlotRight}"/><polyline points="{line}"/>
            <g text-anchor="end"><text x="46" y="13">{digits:N0}</text><text x="46" y="56">digits</text><text x="46" y="100">0</text>
            <text x="{PlotRight}" y="112">{Clock(job.Elapsed)}</text></g><text x="194" y="112" text-anchor="middle">running time</text>
            </svg>
            """);
    }

    private static Html Clock(TimeSpan time) => time switch
    {
        { TotalSeconds: < 1 } => Html.Of($"{Math.Max(time.Milliseconds, 1)} ms"),
        { TotalMinutes: < 1 } => Html.Of($"{time.TotalSeconds:0.#} s"),
        { TotalHours: < 1 } => Html.Of($"{time.Minutes} min {time.Seconds} s"),
        { TotalDays: < 1 } => Html.Of($"{time.Hours} h {time.Minutes} min"),
        _ => Html.Of($"{time.Days} d {time.Hours} h"),
    };
}
