using System.Text.Json;
using Downrun.Grains;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Api;

/// <summary>A job as a user writes it: the fields of its kind, and those that every kind has.</summary>
internal static class SubmissionBody
{
    /// <summary>A longer name of a field is not repeated in an error.</summary>
    private const int LongestName = 49;

    public static JobField Label { get; } = new("label", FieldType.Text);

    public static JobField Priority { get; } = JobField.Choice("priority", Enum.GetValues<JobPriority>().Order().Select(EnumNames.Of));

    public static JobField[] FieldsOf(JobKind kind) => [.. kind.Fields, Label, Priority];

    /// <summary>Any content type is read as JSON, since <c>curl -d</c> names another.</summary>
    public static async Task<JobFields> ReadAsync(HttpRequest request, JobKind kind)
    {
        JobField[] fields = FieldsOf(kind);
        Dictionary<string, string[]> values = [];
        string fault = "";
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(request.Body, default, request.HttpContext.RequestAborted);
            HashSet<JobField> seen = [];
            foreach (JsonProperty given in body.RootElement.EnumerateObject())
            {
                fault = given.Name.Length > LongestName ? "" : $"The field '{given.Name}' is unknown, repeated or of the wrong type. ";
                JobField? field = Array.Find(fields, known => known.Name.Equals(given.Name, StringComparison.OrdinalIgnoreCase));
                if ((field is not null && seen.Add(field) ? ValuesOf(field.Type, given.Value) : throw new JsonException()) is [_, ..] texts)
                {
                    values[field.Name] = texts;
                }
            }

            JobField? missing = Array.Find(fields, field => field.IsRequired && !values.ContainsKey(field.Name));
            fault = $"The field '{missing?.Name}' is missing. ";
            return missing is null ? new JobFields(values) : throw new JsonException();
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            IEnumerable<string> names = fields.Select(field => field.IsRequired ? $"{field.Name} (required)" : field.Name);
            throw new BadHttpRequestException($"{fault}The body must be a JSON object with the fields {string.Join(", ", names)}.");
        }
    }

    /// <summary>Fails with a <see cref="FormatException"/> for the user.</summary>
    public static JobSubmission ToSubmission(JobKind kind, JobFields fields, CancellationToken cancellation)
    {
        JobPriority? priority =
            fields.Choice(Priority.Name, Array.ConvertAll(Enum.GetValues<JobPriority>(), each => (EnumNames.Of(each), each)));
        Job job = kind.Parse(fields, cancellation);
        job.Label = fields.Text(Label.Name) ?? job.Label;
        return JobSubmission.Of(job) with { Priority = priority };
    }

    private static string[] ValuesOf(FieldType type, JsonElement value) => (type, value.ValueKind) switch
    {
        (_, JsonValueKind.Null) => [],
        (FieldType.Flag, _) => value.GetBoolean() ? ["true"] : [],
        (FieldType.Numbers, _) => [.. value.EnumerateArray().SelectMany(item => ValuesOf(FieldType.Number, item))],
        (FieldType.Number, JsonValueKind.Number) => [DigitsOf(value.GetRawText())],
        _ => [value.GetString()!],
    };

    /// <summary>A JSON number is taken digit for digit.</summary>
    private static string DigitsOf(string number) =>
        number.AsSpan().ContainsAny(".eE") ? throw new JsonException()
        : NumberText.LooksLikeRoundedDouble(number) ? throw new BadHttpRequestException(NumberText.RoundedDoubleMessage(number))
        : number;
}
