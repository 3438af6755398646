using System.Globalization;
using Downrun.Grains;
using Downrun.NumberTheory.Input;

namespace Downrun.Hosting.Storage;

/// <summary>A <see cref="JobQuery"/> in SQL.</summary>
internal sealed class JobFilter
{
    private const int TicksLength = 16;

    private readonly List<object> _values = [];

    public JobFilter(JobQuery query)
    {
        // A submitter may have most jobs or hardly any, so the owners repeat each job's time of creation, and are read in its order.
        bool followsOwner = query is { Submitter: not null, Prefix: "", State: null, Subject: null, Text: null };
        (string time, string id) = followsOwner ? ("since", "job") : ("created", "id");
        Tables = followsOwner ? "downrun_owners JOIN downrun_jobs ON id = job" : "downrun_jobs";
        Order = query.NewestFirst ? $"{time} DESC, {id} DESC" : $"{time}, {id}";
        string?[] conditions =
        [
            "state IS NOT NULL",
            query.Prefix.Length == 0 ? null : IdBegins(query.Prefix),
            query.State is JobState state ? HasState(state) : null,
            query.Kind is null ? null : $"kind = {Add(query.Kind)}",
            query.Submitter is null ? null
                : followsOwner ? $"name = {Add(query.Submitter)}"
                : $"EXISTS (SELECT 1 FROM downrun_owners WHERE job = id AND name = {Add(query.Submitter)})",
            AnyOf(
                query.Subject is null ? null : $"subject = {Add(query.Subject)}",
                query.Text is null ? null : $"label = {Add(UserText.Printable(query.Text))}",
                query.Text is null ? null : IdBegins(query.Text.ToLowerInvariant())),
        ];
        Condition = string.Join(" AND ", conditions.OfType<string>());
        AfterPlace = query.After is string place ? $"AND ({time}, {id}) {(query.NewestFirst ? '<' : '>')} {ReadPlace(place)}" : "";
    }

    public string Tables { get; }

    public string Condition { get; }

    public string Order { get; }

    public string AfterPlace { get; }

    public object[] Values => [.. _values];

    public static string PlaceOf(long created, string id) => created.ToString("x16", CultureInfo.InvariantCulture) + id;

    private static string? AnyOf(params string?[] conditions) =>
        string.Join(" OR ", conditions.OfType<string>()) is { Length: > 0 } any ? $"({any})" : null;

    /// <summary>A console that was killed has left its job stored as running.</summary>
    private static string HasState(JobState state) =>
        state == JobState.Interrupted ? $"state IN ({(int)state}, {(int)JobState.Running})" : $"state = {(int)state}";

    private string ReadPlace(string place) => place.Length == TicksLength + JobStatus.IdLength && place.All(char.IsAsciiHexDigitLower)
        ? $"({Add(Convert.ToInt64(place[..TicksLength], 16))}, {Add(place[TicksLength..])})"
        : throw JobException.Refused("after takes the value of 'next' from the page before.");

    private string IdBegins(string prefix) =>
        prefix.All(char.IsAsciiHexDigitLower) ? $"id BETWEEN {Add(prefix)} AND {Add(prefix.PadRight(JobStatus.IdLength, 'f'))}" : "1 = 0";

    private string Add(object value)
    {
        _values.Add(value is string text ? text.Replace('\0', ' ') : value);
        return FormattableString.Invariant($"@p{_values.Count - 1}");
    }
}
