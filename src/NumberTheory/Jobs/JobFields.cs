using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Jobs;

internal enum FieldType
{
    /// <summary>A number or an expression.</summary>
    Number,
    Numbers,
    Text,
    Flag,
}

internal sealed record JobField(string Name, FieldType Type, bool IsRequired = false)
{
    public static JobField Format { get; } = Choice("format", FileFormat.All.Select(format => format.Name));

    /// <summary>The values that a text may have; empty if any.</summary>
    public IReadOnlyList<string> Choices { get; private init; } = [];

    /// <summary>Whether it takes the whole text of a file.</summary>
    public bool IsDocument { get; init; }

    public static JobField Choice(string name, IEnumerable<string> choices) => new(name, FieldType.Text) { Choices = [.. choices] };
}

/// <summary>The options of a job as a user wrote them in a request or a form. A flag that is off is left out.</summary>
internal sealed class JobFields(IReadOnlyDictionary<string, string[]> values)
{
    public CertificateFormat? Format => Choice("format", [.. FileFormat.All.Select(format => (format.Name, format.Code))]);

    public string? Text(string name) => values.GetValueOrDefault(name)?.FirstOrDefault();

    public bool Flag(string name) => values.ContainsKey(name);

    public BigInteger[] Numbers(string name) => Array.ConvertAll(values.GetValueOrDefault(name) ?? [], text => Parse(name, text));

    public BigInteger? Number(string name) => Text(name) is string text ? Parse(name, text) : null;

    public BigInteger? Integer(string name, BigInteger least, BigInteger most) =>
        Number(name) is var value && (value < least || value > most)
            ? throw new InputException($"{name} takes a number from {least} to {most}")
            : value;

    public T? Choice<T>(string name, (string Name, T Value)[] choices)
        where T : struct
    {
        string? given = Text(name);
        int index = Array.FindIndex(choices, choice => choice.Name.Equals(given, StringComparison.OrdinalIgnoreCase));
        return given is null ? null
            : index >= 0 ? choices[index].Value
            : throw new InputException($"{name} takes one of {string.Join(", ", choices.Select(choice => choice.Name))}");
    }

    private static BigInteger Parse(string name, string text)
    {
        try
        {
            return NumberExpression.ParseSigned(text);
        }
        catch (InputException failure)
        {
            throw new InputException($"{name}: {failure.Message}");
        }
    }
}
