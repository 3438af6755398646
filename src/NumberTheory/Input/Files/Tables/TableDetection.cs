namespace Downrun.NumberTheory.Input.Files;

/// <summary>
/// Tells a table from a list, by how most of the first lines can be read. A line such as 1,101 is both a row and a number.
/// </summary>
internal static class TableDetection
{
    private const int SampleLines = 200;
    private const string Separators = "\t;,| ";

    private enum Reading
    {
        Neither,
        Number,
        Row,
        Both,
    }

    /// <summary>Null for text that is no table.</summary>
    /// <exception cref="InputException">Its lines are rows as well as numbers.</exception>
    public static char? FindSeparator(NumberDocument document, TableText source)
    {
        (bool isHex, bool wantsTable) = (document.Options.IsHex, document.Options.Column is not null);
        List<SourceLine> sample = [.. document.Lines.Take(SampleLines)];
        if (source.Declared is not null || sample.Count == 0)
        {
            return source.Declared;
        }

        foreach (char separator in Separators.Where(separator => MayPart(separator, sample, wantsTable)))
        {
            Dictionary<int, string> entries = PlainText.Entries(sample).ToDictionary(line => line.Number, line => line.Text);
            TableRow[] rows = [.. source.Rows(separator, sample[^1].Number).Where(row => entries.ContainsKey(row.Line))];
            ILookup<Reading, TableRow> readings = rows.ToLookup(row => ReadingOf(row, entries[row.Line], isHex, wantsTable));
            (TableRow[] onlyRows, TableRow[] both) = ([.. readings[Reading.Row]], [.. readings[Reading.Both]]);
            if (onlyRows.Length + both.Length <= readings[Reading.Number].Count())
            {
                continue;
            }

            // A title may hold a number, and then splits like a row.
            bool hasPlainRow = onlyRows.Any(row => !PlainText.HasWord(entries[row.Line]))
                || (both.Length == 0 && onlyRows.Length > (separator == TableText.Blanks ? 1 : 0));
            if (wantsTable || hasPlainRow || HasHeader(rows, both, separator) || IsCounted(rows, both, separator))
            {
                return separator;
            }

            if (both is [var first, ..] && !entries.Values.Any(NumberText.HasZeroGroup))
            {
                throw new InputException($"line {first.Line}: {NumberText.RowOrNumber(entries[first.Line])}");
            }
        }

        return wantsTable ? TableText.None : null;
    }

    // Lines are trimmed, so the tabs of empty outer columns do not show in them.
    private static bool MayPart(char separator, List<SourceLine> sample, bool wantsTable) =>
        (wantsTable && separator == '\t') || sample.Exists(line => line.Text.Contains(separator, StringComparison.Ordinal));

    private static Reading ReadingOf(TableRow row, string line, bool isHex, bool wantsTable)
    {
        int filled = row.Filled.Count();
        int numbers = row.Cells.Length > 1 ? row.Filled.Count(cell => NumberText.IsNumber(SourceLine.WithoutComment(cell), isHex)) : 0;
        if (!NumberText.IsNumber(line, isHex) || (filled > 1 && NumberText.IsErrorCell(line)))
        {
            return numbers > 0 ? Reading.Row : NumberText.IsMeantAsNumber(line) && filled == 1 ? Reading.Number : Reading.Neither;
        }

        // With one cell filled, the two readings give the same number.
        return numbers < filled || (filled > 1 && (HasLeadingZero(row) || HasSpacedOffset(row))) ? Reading.Number
            : filled > 1 ? Reading.Both
            : wantsTable ? Reading.Row
            : Reading.Neither;
    }

    private static bool HasLeadingZero(TableRow row) => row.Cells.Skip(1).Any(cell => cell is ['0', >= '0' and <= '9', ..]);

    // PFGW writes 503# -659.
    private static bool HasSpacedOffset(TableRow row) => !NumberText.IsDigits(row[0]) && row[1] is ['+' or '-', ..];

    // Any title of two words would pass for the header of two columns with blanks between.
    private static bool HasHeader(TableRow[] rows, TableRow[] both, char separator) =>
        separator != TableText.Blanks
        && both.Length > 0
        && rows.LastOrDefault(row => row.Line < both[0].Line)?.Filled.Count() == both[0].Filled.Count();

    /// <summary>As in a b-file. Two long numbers may well start with 1 and 2, and commas group digits more often than blanks do.</summary>
    private static bool IsCounted(TableRow[] rows, TableRow[] both, char separator)
    {
        int fewestRows = both.All(row => row.Filled.Count() == 2) ? 2 : 3;
        return separator == TableText.Blanks
            && both.Length >= fewestRows
            && TableColumns.CountsUp(rows.Where(row => row.Line >= both[0].Line), 0);
    }
}
