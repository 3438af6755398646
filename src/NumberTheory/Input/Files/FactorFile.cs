using System.Text.Json;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>
/// Known divisors, as people and factoring programs write them. Each is divided into its number before it counts, so here an
/// exponent may be told from a factor by its size alone: trial division finds a factor that small anyway.
/// </summary>
internal static partial class FactorFile
{
    private const int LongestExponent = 5;

    private static readonly NumberFormat[] Formats = [KeyDump.Refuse, TryReadJson, TryReadBrackets, TryReadLog, HexDump.TryRead, ReadList];

    /// <returns>At least one entry.</returns>
    /// <exception cref="InputException">The file as a whole cannot be read.</exception>
    public static NumberFile Read(Stream stream, RowReader readCsv) =>
        NumberFile.Read(new NumberDocument(NumberFile.ReadBytes(stream), new(readCsv) { Layout = NumberLayout.List }), Formats);

    /// <summary>factordb's answer, whose factors are pairs, or that of <c>downrun factor --json</c>.</summary>
    private static NumberFile? TryReadJson(NumberDocument document)
    {
        return JsonRecords.IsJson(document) ? new NumberFile([.. JsonRecords.Records(document).SelectMany(FactorsOf)], []) : null;

        static IEnumerable<NumberEntry> FactorsOf((int Line, JsonElement? Fields) record) =>
            record.Fields?.TryGetProperty("factors", out JsonElement factors) == true && factors.ValueKind == JsonValueKind.Array
                ? factors.EnumerateArray().Select(factor => new NumberEntry(record.Line, () => JsonRecords.Read(WithoutExponent(factor))))
                : [NumberEntry.Failed(record.Line, "it is no JSON object with a list \"factors\"")];

        static JsonElement WithoutExponent(JsonElement factor) =>
            factor.ValueKind == JsonValueKind.Array && factor.GetArrayLength() == 2 ? factor[0] : factor;
    }

    /// <summary>A list, pairs of a prime and its exponent, PARI's matrix, or SymPy's dictionary.</summary>
    private static NumberFile? TryReadBrackets(NumberDocument document)
    {
        if (BracketList.Parse(document) is not { } content)
        {
            return null;
        }

        IEnumerable<NumberEntry> entries =
            from row in content.Rows
            from cell in IsPair([.. row.Select(cell => cell.Text)]) ? row[..1] : row
            select new NumberEntry(cell.Line, () => BracketList.ReadCell(ExponentAfterColon().Replace(cell.Text, ""), isHex: false));
        return new NumberFile([.. entries, .. content.Faults], content.Titles);
    }

    /// <summary>The factors of msieve, YAFU, GMP-ECM and CADO-NFS, amid all else that they log.</summary>
    private static NumberFile? TryReadLog(NumberDocument document)
    {
        if (!document.Lines.Exists(line => LogMark().IsMatch(line.Text)))
        {
            return null;
        }

        ILookup<bool, SourceLine> lines = document.Lines.ToLookup(line => LoggedFactor().IsMatch(line.Text));
        IEnumerable<NumberEntry> entries =
            from line in lines[true]
            from factor in LoggedFactor().Match(line.Text).Groups["factor"].Captures
            select Entry(line.Number, factor.Value);
        return new NumberFile([.. entries], [.. lines[false].Select(line => line.Number)]);
    }

    private static NumberFile ReadList(NumberDocument document)
    {
        List<int> titles = [];
        List<SourceLine> lines = PlainText.UnderTitles(document, titles);
        bool hasBareHex = lines.Exists(line => NumberText.IsBareHex(line.Text));
        bool hasRows = lines.Exists(line => CellsOf(line.Text).Length > 1 && !NumberText.IsNumber(line.Text, isHex: false));
        IEnumerable<NumberEntry> entries =
            from line in lines
            let text = line.Text[FactoredNumber().Match(line.Text).Length..]
            from factor in (hasRows || text != line.Text) && CellsOf(text) is { Length: > 1 } cells
                ? IsPair(cells) ? cells[..1] : cells
                : FactorsOfProduct(text)
            select Entry(line.Number, factor, hasBareHex);
        return new NumberFile([.. entries], titles);
    }

    private static NumberEntry Entry(int line, string text, bool hasBareHex = false) =>
        new(line, () => NumberText.Read(text, isHex: false, hasBareHex));

    private static bool IsPair(string[] cells) => cells is [_, { Length: <= LongestExponent } exponent] && NumberText.IsDigits(exponent);

    /// <summary>None unless the line is plain numbers with separators between them.</summary>
    private static string[] CellsOf(string text)
    {
        string[] cells = text.Split([' ', '\t', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        return cells.All(NumberText.IsDigits) ? cells : [];
    }

    /// <summary>The operands of a product, without their exponents. Multiplied out, they would have to be found again.</summary>
    private static IEnumerable<string> FactorsOfProduct(string text)
    {
        string starred = string.Concat(text.Replace("**", "^", StringComparison.Ordinal).Select(AsStar));
        bool isListedByFactordb = text.Contains('<', StringComparison.Ordinal) && starred.Contains(" * ", StringComparison.Ordinal);
        IEnumerable<string> operands =
            isListedByFactordb ? starred.Split(" * ", StringSplitOptions.TrimEntries)
            : "+-\u2212\u2013/%<".Any(sign => new BracketText(0, starred).Split(sign).Count > 1) ? [text]
            : new BracketText(0, starred).Split('*').Select(operand => operand.Text);
        return operands.Select(operand => Power().Match(operand) is { Success: true } power ? power.Groups["base"].Value : operand);

        static char AsStar(char character) => ExpressionScanner.TimesSigns.Contains(character, StringComparison.Ordinal) ? '*' : character;
    }

    [GeneratedRegex(@"\s*:\s*\d+$")]
    private static partial Regex ExponentAfterColon();

    [GeneratedRegex(
        @"(^|\s)(p|prp|c)\d+( factor)?:\s*\d+$|^\*\*\*factors found\*\*\*$"
        + @"|^GMP-ECM \d|^\*+ Factor found in step|Info:[A-Z][\w /]+: ")]
    private static partial Regex LogMark();

    [GeneratedRegex(
        @"(^|\s)(p|prp|c)\d+( factor)?\s*[:=]\s*(?<factor>\d+)$"
        + @"|^(\*+ Factor found in step \d+|Found [a-z ]*factor of +\d+ digits): (?<factor>\d+)$|cofactor (?<factor>\d+) has \d+ digits$"
        + @"|(^|Factors: )(?<factor>\d+)( (?<factor>\d+))+$",
        RegexOptions.IgnoreCase)]
    private static partial Regex LoggedFactor();

    // The number before its factors, as in "12 = 2^2 * 3" and in "12: 2 2 3" of coreutils.
    [GeneratedRegex(@"^\d[^=:]*[=:]\s*")]
    private static partial Regex FactoredNumber();

    [GeneratedRegex(@"^(?<base>\d+(<\d+>)?)\s*(\^\s*[1-9]\d*|[\u2070\u00B9\u00B2\u00B3\u2074-\u2079]+)$")]
    private static partial Regex Power();
}
