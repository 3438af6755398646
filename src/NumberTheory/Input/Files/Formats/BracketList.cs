using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>
/// Lists as PARI, Python, Mathematica and JSON print them. One flat list is all its elements. Several, nested ones and PARI's
/// matrices are the rows of a table.
/// </summary>
internal static partial class BracketList
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        if (document.Options.Layout != NumberLayout.Auto || Parse(document) is not { } parsed)
        {
            return null;
        }

        (string? column, bool isHex) = (document.Options.Column, document.Options.IsHex);
        IEnumerable<NumberEntry> entries = parsed.Rows switch
        {
            [] => [],
            [List<BracketText> only] when column is null || IsAll(column) =>
                only.Select(cell => new NumberEntry(cell.Line, () => ReadCell(cell.Text, isHex))),
            _ => ReadTable(parsed.Rows, column, isHex, parsed.Titles),
        };
        return new NumberFile([.. entries.Concat(parsed.Faults).OrderBy(entry => entry.Line)], parsed.Titles);
    }

    /// <summary>Null unless a list is the first thing under the titles.</summary>
    /// <exception cref="InputException">That list is as well one number in parentheses.</exception>
    public static Content? Parse(NumberDocument document)
    {
        if (!document.Text.AsSpan().ContainsAny('[', '(', '{'))
        {
            return null;
        }

        List<int> titles = [];
        List<SourceLine> lines = [.. PlainText.JoinContinued(document.Lines).SkipWhile(line => IsTitle(line, titles))];
        List<BracketText> items = [.. BracketText.Gather(lines).Select(Undecorated)];
        if (items is not [var first, ..] || !(first.IsList || IsUnclosed(first)) || IsGroupedNumber(first, document.Options))
        {
            return null;
        }

        var content = new Content([], [], titles);
        foreach (BracketText item in items)
        {
            if (item.IsList)
            {
                content.Rows.AddRange(RowsOf(item));
            }
            else
            {
                string cause = IsUnclosed(item) ? "a bracket opens here and is not closed" : "it is no list in brackets, as others are";
                content.Faults.Add(NumberEntry.Failed(item.Line, cause));
            }
        }

        return content;
    }

    /// <exception cref="InputException">The cell is no number.</exception>
    public static WrittenNumber ReadCell(string cell, bool isHex) => cell switch
    {
        ['"', .., '"'] or ['\'', .., '\''] => NumberText.Read(cell[1..^1].Trim(), isHex, hasBareHex: false),
        _ when SplitDigits().IsMatch(cell) || (!isHex && cell is ['0', >= '0' and <= '9', ..]) =>
            throw new InputException($"{UserText.Quote(cell)} is no whole element; in brackets, digits are neither grouped nor wrapped"),
        _ => NumberText.ReadUnquoted(cell, isHex),
    };

    private static bool IsAll(string column) => column.Equals("all", StringComparison.OrdinalIgnoreCase);

    private static bool IsTitle(SourceLine line, List<int> titles)
    {
        bool isName = Name().Match(line.Text).Length == line.Text.Length;
        bool isTitle = isName || (!Opening().IsMatch(line.Text) && PlainText.IsTitle(line, isFirst: titles.Count == 0));
        titles.AddRange(isTitle ? [line.Number] : []);
        return isTitle;
    }

    private static bool IsUnclosed(BracketText item) => item.Text is ['[' or '{', ..] && item.Text.Sum(BracketText.DepthChange) > 0;

    /// <summary>Such as (1,000,003).</summary>
    private static bool IsGroupedNumber(BracketText item, ReadingOptions options)
    {
        string inside = item.Text is ['(', .., ')'] ? item.Inside.Text : "";
        return options.Column is null && NumberText.IsRowToo(inside) && NumberText.IsNumber(inside, isHex: false)
            ? throw new InputException($"line {item.Line}: {NumberText.RowOrNumber(item.Text)}")
            : NumberText.HasZeroGroup(inside);
    }

    /// <summary>Without a name before it, PARI's <c>Mat(...)</c> around it, or the sign that ends a statement or a column vector.</summary>
    private static BracketText Undecorated(BracketText item)
    {
        string text = Name().Replace(item.Text, "").TrimEnd(';', ',', '~');
        return item with { Text = text.StartsWith("Mat([", StringComparison.Ordinal) ? text[4..^1] : text };
    }

    private static IEnumerable<List<BracketText>> RowsOf(BracketText list)
    {
        List<BracketText> elements = CellsOf(list.Inside);
        IEnumerable<BracketText> rows = elements.Count > 0 && elements.TrueForAll(element => element.IsList)
            ? elements.Select(element => element.Inside)
            : list.Inside.Split(';');
        return rows.Select(CellsOf).Where(cells => cells.Count > 0);
    }

    /// <summary>PARI shows a matrix's row, and NumPy a short array, with blanks in place of commas.</summary>
    private static List<BracketText> CellsOf(BracketText row)
    {
        List<BracketText> cells = row.Split(',');
        return cells is [var only] && !only.IsList && !only.Text.AsSpan().ContainsAny("\n\"':")
            ? [.. TableText.Words(only.Text).Select(word => only with { Text = word })]
            : cells.FindAll(cell => cell.Text.Length > 0);
    }

    private static IReadOnlyList<NumberEntry> ReadTable(List<List<BracketText>> cells, string? column, bool isHex, List<int> skipped)
    {
        List<TableRow> rows = cells.ConvertAll(row => new TableRow(row[0].Line, [.. row.Select(cell => WithoutQuotes(cell.Text))]));
        HashSet<string> unquoted = [.. cells.SelectMany(row => row).Select(cell => cell.Text)];
        var columns = new TableColumns(rows, isBetweenBlanks: false, isHex);
        var table = new NumberTable(rows, columns, (cell, _) => ReadCell(unquoted.Contains(cell) ? cell : $"'{cell}'", isHex));
        NumberFile file = table.Read(column);
        skipped.AddRange(file.SkippedLines);
        return file.Entries;

        static string WithoutQuotes(string cell) => cell is ['"', .., '"'] or ['\'', .., '\''] ? cell[1..^1].Trim() : cell;
    }

    [GeneratedRegex(@"^(%\d+|\p{L}\w*)\s*=\s*")]
    private static partial Regex Name();

    [GeneratedRegex(@"^((%\d+|\p{L}\w*)\s*=\s*)?(Mat\()?[\[({]+\s*($|\d|[""'])")]
    private static partial Regex Opening();

    [GeneratedRegex(@"\d\s+\d")]
    private static partial Regex SplitDigits();

    /// <param name="Rows">The cells of each flat list.</param>
    /// <param name="Faults">What stands among the lists, and is none.</param>
    /// <param name="Titles">The lines above them.</param>
    internal sealed record Content(List<List<BracketText>> Rows, List<NumberEntry> Faults, List<int> Titles);
}
