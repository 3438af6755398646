using System.Globalization;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>
/// What sieves write: PFGW's ABC and ABCD, and NewPGen's format, after <c>abcfileformats.txt</c> and <c>newpgenformats.txt</c> of
/// PFGW's distribution. A header gives an expression, and each row the values for its $a, $b, ... A later header starts anew.
/// Where it joins several expressions by &amp; or |, each row gives a number for each.
/// </summary>
internal static partial class SieveFile
{
    /// <summary>PFGW's own limits for a header.</summary>
    private const int LongestLine = 1 << 14;
    private const int MostExpressions = 250;
    private const int LongestExpression = 2 * NumberExpression.MaxDigits;

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        List<SourceLine> lines = document.Lines;
        bool IsHeader(SourceLine line) => (Keyword().IsMatch(line.Text) || NewPGenHeader.Begins(line.Text)) && !IsHexBlocks(line, document);
        if (!lines.Exists(IsHeader))
        {
            return null;
        }

        document.RefuseColumn("a sieve file");
        List<NumberEntry> entries = [];
        List<int> titles = [];
        Func<SourceLine, IEnumerable<NumberEntry>>? readRow = null;
        foreach (SourceLine line in lines)
        {
            if (IsHeader(line))
            {
                readRow = ReadHeader(line, entries);
            }
            else if (readRow is null && PlainText.IsTitle(line, isFirst: line == lines[0]))
            {
                titles.Add(line.Number);
            }
            else
            {
                entries.AddRange(readRow?.Invoke(line) ?? [NumberEntry.Failed(line.Number, "it stands before the sieve file's header")]);
            }
        }

        return new NumberFile(entries, titles);
    }

    /// <summary>ABC, ABCD and CC are hex digits too.</summary>
    private static bool IsHexBlocks(SourceLine line, NumberDocument document) =>
        line.Text.All(character => character == ' ' || char.IsAsciiHexDigit(character))
        && (document.Options.IsHex || line != document.Lines[0] || HexDump.IsShaped(line));

    private static Func<SourceLine, IEnumerable<NumberEntry>> ReadHeader(SourceLine line, List<NumberEntry> entries)
    {
        try
        {
            // A primorial's sign may follow a blank, and starts no comment here.
            string text = line.Comment.StartsWith('#') ? $"{line.Text} {line.Comment.Split("//")[0]}".TrimEnd() : line.Text;
            Match header = Keyword().Match(text);
            string rest = text[(header.Index + header.Length)..];
            return header.Value.ToUpperInvariant() switch
            {
                _ when header.Index > 0 => throw new InputException("a sieve file's header must start its line, without quotes"),
                "" => new Template(NewPGenHeader.ToExpression(text)).ReadRow,
                "ABC" => new Template(rest).ReadRow,
                "ABCD" => ReadDifferencesHeader(line with { Text = rest }, entries),
                "ABC2" => throw new InputException(
                    "PFGW's ABC2 format, which holds ranges, is not supported; give the form to 'downrun search'"),
                "PMIN" => throw new InputException("srsieve's own format is not supported; have it written as ABC, ABCD or NewPGen"),
                string other => throw new InputException($"PFGW's {other} format is not supported; ABC, ABCD and NewPGen's are"),
            };
        }
        catch (InputException failure)
        {
            throw new InputException($"line {line.Number}: {failure.Message}");
        }
    }

    private static Func<SourceLine, IEnumerable<NumberEntry>> ReadDifferencesHeader(SourceLine line, List<NumberEntry> entries)
    {
        if (line.Text.Split('[', ']') is not [string expression, string start, ""])
        {
            throw new InputException("an ABCD header ends in its first values, as in ABCD 3*2^$a+1 [189]");
        }

        var sums = new RunningSums(new Template(expression), Words(start));
        entries.AddRange(sums.Add(line with { Text = start }));
        return sums.Add;
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    // A digit may follow ABC at once, as in ABC2*$a+1. So a keyword ends at a blank, or has a $ after it.
    [GeneratedRegex(
        @"(?i:ABC(2(?=[\s$(])|D)?)(?=.*\$)|^ABC[D2Z]?(?=\s|$|\d*[*^])"
        + @"|^CC(?=\s*\d\s*,|.*\$)|^DECIMAL(?=\s*\d)|^SCRIPT$|^JF CPAP|^pmin(?==\d+$)")]
    private static partial Regex Keyword();

    [GeneratedRegex(@"(?<=[#!)])\$[a-z]")]
    private static partial Regex SignedPlaceholder();

    [GeneratedRegex(@"\$[a-z]")]
    private static partial Regex Placeholder();

    /// <summary>A header's expressions. As in PFGW the values are put in as text, so that <c>$b$c</c> may become <c>100-1</c>.</summary>
    private sealed class Template
    {
        private readonly string[] _expressions;
        private readonly int _placeholders;

        public Template(string text)
        {
            _expressions = text.Split(['&', '|'], StringSplitOptions.TrimEntries);
            if (text.Length >= LongestLine || _expressions.Length > MostExpressions)
            {
                throw new InputException("the header is too long");
            }

            MatchCollection placeholders = Placeholder().Matches(text);
            _placeholders = placeholders.Count;
            Count = _placeholders > 0 ? placeholders.Max(match => PlaceOf(match) + 1) : throw new InputException("the header has no $a");
            foreach (string expression in _expressions)
            {
                string specimen = Placeholder().Replace(SignedPlaceholder().Replace(expression, "+1"), "1");
                ExpressionParser.Parse(PfgwText.WithStars(specimen), Dialect.Pfgw);
            }
        }

        /// <summary>How many values a row has.</summary>
        public int Count { get; }

        public IEnumerable<NumberEntry> ReadRow(SourceLine row) => Words(row.Text).Length == Count
            ? Entries(row.Number, () => Words(row.Text))
            : [NumberEntry.Failed(row.Number, $"the row has {Words(row.Text).Length} values, and the header's expression takes {Count}")];

        public IEnumerable<NumberEntry> Entries(int line, Func<string[]> values) =>
            _expressions.Select(expression => new NumberEntry(line, () => Evaluate(expression, values())));

        private WrittenNumber Evaluate(string expression, string[] values)
        {
            if ((long)_placeholders * values.Max(value => value.Length) > LongestExpression)
            {
                throw new InputException("the row is too long");
            }

            if (Array.Find(values, value => value.Contains('.', StringComparison.Ordinal)) is string dotted)
            {
                throw new InputException($"{UserText.Quote(dotted)} is no whole number");
            }

            return PfgwText.Parse(Placeholder().Replace(expression, match => values[PlaceOf(match)]));
        }

        private static int PlaceOf(Match placeholder) => placeholder.ValueSpan[1] - 'a';
    }

    /// <summary>An ABCD file's rows are differences, so one bad row spoils all up to the next header.</summary>
    private sealed class RunningSums(Template template, string[] firstValues)
    {
        private Int128[] _sums = new Int128[template.Count];
        private int? _badLine;

        public IEnumerable<NumberEntry> Add(SourceLine row)
        {
            if (_badLine is int earlier)
            {
                return [NumberEntry.Failed(row.Number, $"it builds on line {earlier}, which cannot be read")];
            }

            long?[] steps = Array.ConvertAll(Words(row.Text), ReadStep);
            if (steps.Length != _sums.Length || steps.Contains(null))
            {
                _badLine = row.Number;
                string cause = $"a row of this ABCD file has {_sums.Length} whole numbers below 2^63, and nothing else";
                return [NumberEntry.Failed(row.Number, cause)];
            }

            Int128[] sums = _sums = [.. _sums.Zip(steps, (sum, step) => sum + step.GetValueOrDefault())];
            return template.Entries(row.Number, () => [.. sums.Select(Write)]);
        }

        private static long? ReadStep(string word) =>
            long.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long step) ? step : null;

        // A value that began with a sign may stand where the expression has none.
        private string Write(Int128 sum, int place) => (sum >= 0 && firstValues[place][0] is '+' or '-' ? "+" : "") + Big.ToDecimal(sum);
    }
}
