using System.Text.Json;
using System.Text.Json.Serialization;
using Downrun.NumberTheory.Input.Files;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Api;

/// <summary>How the API's JSON is spelled, for the silo and the console alike.</summary>
internal static class ApiJson
{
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

/// <summary>Takes a JSON number digit for digit, where a number or an expression is expected as a string.</summary>
internal sealed class NumberTextConverter : JsonConverter<string>
{
    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.Number)
        {
            return reader.GetString();
        }

        string digits = JsonElement.ParseValue(ref reader).GetRawText();
        return digits.AsSpan().ContainsAny(".eE") ? throw new JsonException()
            : NumberText.LooksLikeRoundedDouble(digits) ? throw new BadHttpRequestException(NumberText.RoundedDoubleMessage(digits))
            : digits;
    }

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
}
