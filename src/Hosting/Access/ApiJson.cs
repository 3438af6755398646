using System.Text.Json;
using System.Text.Json.Serialization;

namespace Downrun.Hosting.Access;

/// <summary>How the API's JSON is spelled, for the silo and the console alike.</summary>
internal static class ApiJson
{
    /// <summary>Holds the name of a <see cref="JobProblem"/> in a problem detail that is the cluster's answer.</summary>
    public const string CodeField = "code";

    /// <summary>Room for a number of a million digits, written out.</summary>
    public const int MostBodyBytes = 2 << 20;

    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.NumberHandling = JsonNumberHandling.Strict;
        options.AllowDuplicateProperties = false;
        options.RespectNullableAnnotations = true;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        return options;
    }
}
