using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>Primo's input files: a <c>[Candidate]</c> section with <c>N=</c> in decimal, or <c>N=$</c> or <c>N$=</c> in hex.</summary>
internal static partial class PrimoInput
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        List<SourceLine> lines = document.Lines;
        if (!lines.Exists(BeginsCandidate))
        {
            return null;
        }

        document.RefuseColumn("Primo input");
        var numbers = new List<NumberEntry>();
        for (int i = 0; i < lines.Count; i++)
        {
            if (BeginsCandidate(lines[i]))
            {
                List<SourceLine> section = [.. lines.Skip(i + 1).TakeWhile(line => line.Text[0] != '[').Where(line => line.Text[0] != ';')];
                numbers.Add(ReadSection(lines[i], section));
            }
        }

        return new NumberFile(numbers, []);
    }

    /// <summary>How a line that describes the candidate plainly contradicts its N; null if it does not, or cannot be understood.</summary>
    public static string? FindContradiction(string key, string value, BigInteger n)
    {
        BigInteger? actual = key.ToUpperInvariant() switch
        {
            "EXPRESSION" => n,
            "DECIMALSIZE" => Big.CountDigits(n),
            "BINARYSIZE" => n.GetBitLength(),
            "HEXADECIMALSIZE" => (n.GetBitLength() + 3) / 4,
            _ => null,
        };
        try
        {
            bool isClear = actual is not null && !OneLetterFunction().IsMatch(value);
            return isClear && NumberExpression.Parse(value, Dialect.Primo) != actual ? $"{key}= contradicts N in [Candidate]" : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static bool BeginsCandidate(SourceLine line) =>
        line.Text is ['[', .. string name, ']'] && name.Trim().Equals("Candidate", StringComparison.OrdinalIgnoreCase);

    private static NumberEntry ReadSection(SourceLine heading, List<SourceLine> section)
    {
        if (section.Find(line => !line.Text.Contains('=', StringComparison.Ordinal)) is SourceLine stray)
        {
            return NumberEntry.Failed(stray.Number, "a line of [Candidate] has no '='; N must stand on one line");
        }

        return section.FindAll(line => Key(line).ToUpperInvariant() is "N" or "N$") is [SourceLine entry]
            ? new NumberEntry(entry.Number, () => Candidate(entry, section))
            : NumberEntry.Failed(heading.Number, "[Candidate] needs exactly one line N=");
    }

    private static string Key(SourceLine line) => line.Text.Split('=')[0].Trim();

    private static string Value(SourceLine line) => line.Text.Split('=', 2)[1].Trim();

    private static WrittenNumber Candidate(SourceLine entry, List<SourceLine> section)
    {
        string value = Value(entry);
        bool isHex = Key(entry).EndsWith('$') || value.StartsWith('$');
        var number = WrittenNumber.Parse(isHex ? "0x" + value.TrimStart('$') : value, Dialect.Primo);
        IEnumerable<string?> contradictions = section.Select(line => FindContradiction(Key(line), Value(line), number.Value));
        return contradictions.FirstOrDefault(found => found is not null) is string first ? throw new InputException(first) : number;
    }

    // Programs give such names different meanings.
    [GeneratedRegex(@"(?<![\dA-Za-z])[A-Za-z](?![A-Za-z])")]
    private static partial Regex OneLetterFunction();
}
