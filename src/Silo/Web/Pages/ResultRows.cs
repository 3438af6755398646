using System.Text.Json.Nodes;

namespace Downrun.Silo.Web.Pages;

/// <summary>Chooses the fields of a result that are worth a row or a column.</summary>
internal static class ResultRows
{
    /// <summary>The screen has these elsewhere.</summary>
    private static readonly string[] Repeated = ["digits", "steps", "resumedSteps"];

    public static JsonObject WithoutRepeats(JsonObject result, JobDetails details)
    {
        return new JsonObject(result.Where(field => !IsRepeat(field.Key, $"{field.Value}")).Select(Copy));

        bool IsRepeat(string name, string value) => Repeated.Contains(name)
            || (name is "number" or "expression" && value == details.Number)
            || (name == "certificate" && details.Proof is not null);

        static KeyValuePair<string, JsonNode?> Copy(KeyValuePair<string, JsonNode?> field) => new(field.Key, field.Value?.DeepClone());
    }

    /// <summary>Those that have a value in any of the objects, in their order.</summary>
    public static string[] NamesIn(IEnumerable<JsonObject> objects) =>
    [
        .. objects.SelectMany(each => each)
            .Where(field => field is { Key: not "id", Value: not (null or JsonArray { Count: 0 }) })
            .Select(field => field.Key)
            .Distinct(),
    ];
}
