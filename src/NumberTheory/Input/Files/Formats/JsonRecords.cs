using System.Text.Json;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>JSON objects, one a line as <c>--json</c> prints them, or in one document. A number is one field of each.</summary>
internal static partial class JsonRecords
{
    private const string OwnField = "number";

    // An array's bracket and an object's brace may each have a line.
    private const int LinesToFirstField = 3;

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document) => IsJson(document)
        ? new NumberFile([.. Records(document).Select(record => Entry(record.Line, record.Fields, document.Options))], [])
        : null;

    public static bool IsJson(NumberDocument document) =>
        FirstObject().IsMatch(string.Concat(document.Lines.Take(LinesToFirstField).Select(line => line.Text)));

    /// <summary>Each object with its line, or null for a line that holds none.</summary>
    /// <exception cref="InputException">The file is one document, and that is damaged.</exception>
    public static IEnumerable<(int Line, JsonElement? Fields)> Records(NumberDocument document)
    {
        // What looks like a comment may stand inside a string.
        string[] whole = document.Text.Split('\n');
        List<SourceLine> lines = document.Lines.ConvertAll(line => line with { Text = whole[line.Number - 1] });
        if (lines.Take(2).Any(line => line.Text.StartsWith('{') && Parse(line.Text) is not null))
        {
            return lines.Select(line => (line.Number, AsObject(Parse(line.Text))));
        }

        JsonElement root = Parse(string.Join('\n', lines.Select(line => line.Text)))
            ?? throw new InputException("it begins as JSON, but is damaged or cut short");
        IEnumerable<JsonElement> records = root.ValueKind == JsonValueKind.Array ? root.EnumerateArray() : [root];
        return records.Select(record => (lines[0].Number, AsObject(record)));
    }

    /// <summary>A string or a number of JSON as a number.</summary>
    /// <exception cref="InputException">It is neither, or is no number.</exception>
    public static WrittenNumber Read(JsonElement value, bool isHex = false) => value.ValueKind switch
    {
        JsonValueKind.String => NumberText.Read(TextOf(value), isHex, hasBareHex: false),
        JsonValueKind.Number => NumberText.ReadUnquoted(value.GetRawText(), isHex: false),
        _ => throw new InputException($"{UserText.Quote(value.GetRawText())} is no number"),
    };

    /// <summary>Null unless the field is a string.</summary>
    public static string? Text(JsonElement fields, string name) =>
        fields.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.String ? TextOf(value) : null;

    /// <summary>Null if it is damaged, or names a field twice.</summary>
    public static JsonElement? Parse(string text)
    {
        try
        {
            return JsonElement.Parse(text, new JsonDocumentOptions { AllowDuplicateProperties = false });
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static JsonElement? AsObject(JsonElement? value) => value?.ValueKind == JsonValueKind.Object ? value : null;

    private static string TextOf(JsonElement text)
    {
        try
        {
            return text.GetString()!;
        }
        catch (InvalidOperationException)
        {
            return text.GetRawText();
        }
    }

    private static NumberEntry Entry(int line, JsonElement? record, ReadingOptions options)
    {
        if (record is not JsonElement fields)
        {
            return NumberEntry.Failed(line, "it is no whole JSON object, as the others are");
        }

        string field = options.Column ?? OwnField;
        bool isOwn = fields.TryGetProperty("digits", out _) || fields.TryGetProperty("factors", out _);
        bool hasOtherNumbers = fields.EnumerateObject().Any(other => !other.NameEquals(field) && MayBeNumber(other.Value));
        if (!fields.TryGetProperty(field, out JsonElement value) || (options.Column is null && !isOwn && hasOtherNumbers))
        {
            return NumberEntry.Failed(line, options.Column is null
                ? "it is unclear which field of the JSON object holds the number; give --column with its name"
                : $"the JSON object has no field {UserText.Quote(field)}");
        }

        string? expression = field == OwnField ? Text(fields, "expression") : null;
        return new NumberEntry(line, () => WithExpression(Read(value, options.IsHex), expression), Text(fields, "name"));
    }

    private static bool MayBeNumber(JsonElement value) => value.ValueKind == JsonValueKind.String
        ? NumberText.MayHoldNumber(TextOf(value))
        : value.GetRawText().Any(char.IsAsciiDigit);

    /// <summary>An expression of PFGW's may mean something else here, so it is shown only if it gives the number.</summary>
    private static WrittenNumber WithExpression(WrittenNumber number, string? expression)
    {
        InputNumber? written = expression is null ? null : new NumberEntry(null, () => WrittenNumber.Parse(expression)).Evaluate();
        return written is { Error: null } && written.Value == number.Value ? number with { Text = expression! } : number;
    }

    [GeneratedRegex(@"\A\s*(\[\s*)?\{\s*""[^""\n]*""\s*:")]
    private static partial Regex FirstObject();
}
