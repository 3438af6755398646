using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>A line that is not empty, cut at its blanks.</summary>
internal sealed record FieldLine(int Number, string[] Fields)
{
    public static IEnumerable<FieldLine> ReadAll(TextReader text)
    {
        for (int number = 1; text.ReadLine() is string line; number++)
        {
            string[] fields = line.TrimEnd('\u001A').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length > 0)
            {
                yield return new FieldLine(number, fields);
            }
        }
    }

    public FormatException Error(string reason) => new($"line {Number}: {reason}");

    public BigInteger Integer(int field) => CertificateNumbers.Parse(Fields[field], 10, $"line {Number}");

    /// <summary>The first field.</summary>
    public long Discriminant() =>
        Integer(0) is { Sign: < 0 } value && value >= -ComplexMultiplication.Discriminant.LargestMagnitude && (value & 3) <= 1
            ? (long)value
            : throw Error("D must be a negative discriminant above -2^40");
}
