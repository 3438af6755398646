using System.Text.Json;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Silo.Web.Pages;

/// <summary>Plain words for the names that jobs use. A name that is not listed here is shown as it is.</summary>
internal static class Words
{
    private static readonly Dictionary<string, string> Values = new()
    {
        ["composite"] = "composite, so not prime",
        ["not-prime"] = "not prime",
        ["not-safe"] = "not a safe prime",
        ["probable-prime"] = "probably prime, not proved",
        ["exact-arithmetic"] = "exact arithmetic",
        ["independent-run"] = "a second, independent run",
    };

    private static readonly Dictionary<string, string> Names = new()
    {
        ["safe"] = "Safe prime",
        ["half"] = "(N − 1)/2 is composite",
        ["witness"] = "Witness against it",
        ["order"] = "Number of points",
        ["twistOrder"] = "Points on the twist",
        ["twistSecure"] = "The twist has a prime order too",
        ["group"] = "Group structure",
        ["primes"] = "Prime factors",
        ["left"] = "Parts left unfinished",
        ["remaining"] = "What remains",
        ["ruledOutDigits"] = "Searched for factors of up to (digits)",
        ["first"] = "Stop at the first find",
        ["prove"] = "Prove each find",
        ["from"] = "Steps to start from",
    };

    private static readonly Dictionary<string, string> Hints = new()
    {
        ["number"] = "Digits, or an expression such as 10^999+7",
        ["form"] = "An expression with one variable, such as 10^999+k",
        ["range"] = "Such as k=1..20000",
        ["factors"] = "Known factors of N − 1 or N + 1, with commas",
        ["bases"] = "With commas between them",
        ["seconds"] = "Give up after this long",
        ["seed"] = "Fixes the random choices",
        ["from"] = "An unfinished certificate, or an outline",
        ["security"] = "The strength to demand, in bits",
        ["label"] = "Its name in the list",
    };

    private static readonly (string Stage, string Purpose)[] Stages =
    [
        ("square roots", "preparing candidate curves for the next step"),
        ("Cornacchia", "finding how many points the candidate curves have"),
        ("trial division", "taking small factors out of the candidates"),
        ("probable-prime tests", "looking for a smaller prime that the next step can rest on"),
        ("building curves", "making the curve and the point that each step's proof needs"),
        ("verifying", "checking every step, since only a checked proof counts"),
        ("Baillie–PSW test", "a quick check that the number is worth a proof"),
    ];

    public static string Of(JobState state) => state == JobState.Queued ? "waiting" : EnumNames.Of(state);

    public static string Of(DateTime time) => $"{time:yyyy-MM-dd HH:mm} UTC";

    /// <summary>Of a verdict, or another fixed word in a result.</summary>
    public static string OfValue(string value) => Values.GetValueOrDefault(value, value);

    /// <summary>Of a field in a form or a result. A single letter is a mathematical symbol, and keeps its case.</summary>
    public static string OfName(string name)
    {
        string words = JsonNamingPolicy.KebabCaseLower.ConvertName(name).Replace('-', ' ');
        return Names.GetValueOrDefault(name) ?? (name.Length == 1 ? name : char.ToUpperInvariant(words[0]) + words[1..]);
    }

    public static string? HintFor(JobField field) => field.Choices.Count == 0 ? Hints.GetValueOrDefault(field.Name) : null;

    public static string TitleOf(JobStatus job) => string.IsNullOrWhiteSpace(job.Label) ? job.Id : job.Label;

    /// <summary>What the job does and what that is for, or why it has stopped.</summary>
    public static string StageOf(JobStatus job) =>
        Array.Find(Stages, known => job.Stage.EndsWith(known.Stage, StringComparison.Ordinal)).Purpose is string purpose
            ? $"{Passwords.Hide(job.Stage)}: {purpose}"
            : Passwords.Hide(job.Stage);

    public static string ProgressOf(JobStatus job) =>
        Display.Percent(job.Fraction) + (job.TimeLeft is TimeSpan left ? $", about {Display.Duration(left)} left" : "");

    public static string OfWish(JobState wish) => wish switch
    {
        JobState.Running => "wants it to run",
        JobState.Paused => "wants it paused",
        _ => "wants it cancelled",
    };
}
