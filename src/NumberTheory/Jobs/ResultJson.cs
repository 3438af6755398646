using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Jobs;

/// <summary>What the results of all kinds spell alike.</summary>
internal static class ResultJson
{
    /// <summary>A decimal string, since most JSON readers round large numbers.</summary>
    public static JsonNode Decimal(BigInteger value) => Big.ToDecimal(value);

    public static JsonArray ToJson<T>(this IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    /// <summary>Adds the field unless it has no value.</summary>
    public static JsonObject With(this JsonObject json, string name, JsonNode? value)
    {
        if (value is not null)
        {
            json[name] = value;
        }

        return json;
    }

    /// <summary>Adds the other's fields, which take the place of those with the same names.</summary>
    public static JsonObject With(this JsonObject json, JsonObject other)
    {
        foreach ((string name, JsonNode? value) in other)
        {
            json[name] = value?.DeepClone();
        }

        return json;
    }

    public static JsonObject WithFlag(this JsonObject json, string name, bool isOn) => json.With(name, isOn ? true : null);

    /// <summary>Adds the name of the choice, unless that is the first, which is the default.</summary>
    public static JsonObject WithChoice<T>(this JsonObject json, string name, (string Name, T Value)[] choices, T value) =>
        json.With(name, choices.Skip(1).FirstOrDefault(choice => Equals(choice.Value, value)).Name);

    public static JsonObject WithFormat(this JsonObject json, CertificateFormat format) =>
        json.With(JobField.Format.Name, format == CertificateFormat.Json ? null : FileFormat.Of(format).Name);

    public static JsonObject WithCoverage(this JsonObject json, Coverage? coverage) =>
        json.With("factoredMinus", coverage?.Minus).With("factoredPlus", coverage?.Plus);

    /// <summary>Adds where the number stood, how its user wrote it, and last its digits.</summary>
    public static JsonObject WithOrigin(this JsonObject json, InputNumber number) => json
        .With("file", number.File?.Path)
        .With("line", number.Line)
        .With("expression", number.Expression ?? Big.ToDecimal(number.Value))
        .With("name", number.Name)
        .With("number", Decimal(number.Value));
}
