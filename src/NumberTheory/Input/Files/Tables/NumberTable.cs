namespace Downrun.NumberTheory.Input.Files;

/// <summary>The numbers in one column of a table, or in all. Each row gives a number or an error, or is named as passed over.</summary>
/// <param name="readCell">Gets a cell that is not empty, and whether its column holds bare hex.</param>
internal sealed class NumberTable(List<TableRow> rows, TableColumns columns, Func<string, bool, WrittenNumber> readCell)
{
    private const int SpreadsheetDigits = 15;

    /// <summary>The comment above the data, if it has a cell for each column.</summary>
    public TableRow? Comment { get; init; }

    /// <summary>Whether that comment is a header even where the user names no column. A b-file's is any two words.</summary>
    public bool IsCommentHeader { get; init; }

    public bool MayHaveIndex { get; init; }

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        var source = new TableText(document);
        if (document.Options.Layout != NumberLayout.Auto || TableDetection.FindSeparator(document, source) is not char separator)
        {
            return null;
        }

        bool isHex = document.Options.IsHex;
        List<TableRow> rows = [.. source.Rows(separator)];
        var columns = new TableColumns(rows, separator == TableText.Blanks, isHex);
        TableRow? comment = columns.FirstData < rows.Count ? source.CommentAbove(rows[columns.FirstData].Line, separator) : null;
        var table = new NumberTable(rows, columns, (cell, hasBareHex) => ReadSpreadsheetCell(cell, isHex, hasBareHex))
        {
            Comment = comment?.Cells.Length == columns.UsualWidth ? comment : null,
            IsCommentHeader = separator != TableText.Blanks,
            MayHaveIndex = true,
        };
        return table.Read(document.Options.Column);
    }

    /// <exception cref="InputException">The table has no such column, or it is unclear which is meant.</exception>
    public NumberFile Read(string? column)
    {
        if ("all".Equals(column, StringComparison.OrdinalIgnoreCase))
        {
            IEnumerable<int> above = rows.Take(columns.FirstData).Select(row => row.Line);
            return new NumberFile([.. rows.Skip(columns.FirstData).SelectMany(EveryCell)], [.. above]);
        }

        if (column is null)
        {
            (int place, int? index) = columns.Choose(columns.Header ?? (IsCommentHeader ? Comment : null), MayHaveIndex);
            return Read(place, columns.Header, row => FaultOfShape(row, place, columns.Header) ?? FindSecondNumber(row, place, index));
        }

        bool isPlace = NumberText.IsDigits(column);
        (int given, TableRow? header) = isPlace ? (columns.PlaceOf(column), columns.Header) : columns.Find(column, Comment);
        NumberFile file = Read(given, header, row => IsUnshifted(row, given) ? null : FaultOfShape(row, given, header));

        // A header that was only taken for one is named, like a title.
        return isPlace ? file : file with { SkippedLines = [.. file.SkippedLines.Where(line => line != header?.Line)] };
    }

    private static WrittenNumber ReadSpreadsheetCell(string cell, bool isHex, bool hasBareHex) =>
        !isHex && cell.Length > SpreadsheetDigits && NumberText.IsDigits(cell) && !cell.AsSpan(SpreadsheetDigits).ContainsAnyExcept('0')
            ? throw new InputException(NumberText.RoundedMessage(cell))
            : NumberText.Read(cell, isHex, hasBareHex);

    private static string Content(string cell) => SourceLine.WithoutComment(cell) is { Length: > 0 } text ? text : cell;

    private NumberFile Read(int place, TableRow? header, Func<TableRow, string?> findFault)
    {
        List<NumberEntry> entries = [];
        List<int> skipped = [];
        bool hasBareHex = rows.Exists(row => NumberText.IsBareHex(row[place]));
        int? names = columns.FindNames(place, header);
        foreach ((int index, TableRow row) in rows.Index())
        {
            bool isAbove = row.Line <= header?.Line || (index < columns.FirstData && !row.IsDamaged && !IsMistypedNumber(row, place));
            bool isAside = isAbove || IsTotal(row, place) || header?.Cells.SequenceEqual(row.Cells) == true;
            if (!isAside && findFault(row) is string fault)
            {
                entries.Add(NumberEntry.Failed(row.Line, fault));
            }
            else if (isAside || row[place].Length == 0)
            {
                skipped.Add(row.Line);
            }
            else
            {
                string? name = names is int column && row[column].Length > 0 ? row[column] : null;
                entries.Add(new NumberEntry(row.Line, () => readCell(Content(row[place]), hasBareHex), name));
            }
        }

        return new NumberFile(entries, skipped);
    }

    private bool IsMistypedNumber(TableRow row, int place) =>
        NumberText.IsMeantAsNumber(SourceLine.WithoutComment(row[place])) && !columns.IsNumber(row[place]);

    private bool IsTotal(TableRow row, int place) =>
        row == rows[^1] && row.Cells.Take(place).Any(cell => cell.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "GRAND TOTAL" or "SUM");

    /// <summary>Whether the cell stands in its column however long the row is: no cell up to it can have been split.</summary>
    private bool IsUnshifted(TableRow row, int place) =>
        !row.IsDamaged
        && row.Cells.Length > place
        && row.Cells.Take(place).All(columns.IsNumber)
        && !row.Cells.Zip(row.Cells.Skip(1)).Take(place + 1).Any(pair => pair is { First.Length: <= 3, Second.Length: 3 });

    /// <summary>Why the row's cells may not stand in their columns.</summary>
    private string? FaultOfShape(TableRow row, int place, TableRow? header)
    {
        int width = header?.Cells.Length ?? Math.Max(columns.UsualWidth, place + 1);
        bool isTooLong = row.Cells.Skip(width).Any(cell => header is null ? columns.IsNumber(cell) : cell.Length > 0);
        bool isTooShort = row.Cells.Length <= place && row.Filled.Any(NumberText.IsMeantAsNumber);
        if (row.IsDamaged)
        {
            return "a quote in this row is not closed, so the lines after it are not read";
        }

        if (isTooLong)
        {
            string model = header is null ? "others have" : "header has";
            return $"the row has {row.Cells.Length} cells, but the {model} {width}; a cell with a separator in it needs quotes";
        }

        return isTooShort ? $"the row ends before column {place + 1}" : null;
    }

    /// <summary>A column that was chosen for being the only one with numbers must be that in each row.</summary>
    private string? FindSecondNumber(TableRow row, int place, int? index) =>
        row.Cells.Index().FirstOrDefault(cell => cell.Index != place && cell.Index != index && columns.MayHoldNumber(cell.Item))
            is (int column, string other)
            ? $"column {column + 1} of this row holds {UserText.Quote(other)}, which may be a number too; give --column"
            : null;

    private IEnumerable<NumberEntry> EveryCell(TableRow row) => row.IsDamaged
        ? [NumberEntry.Failed(row.Line, FaultOfShape(row, 0, null)!)]
        : row.Filled.Select(cell => new NumberEntry(row.Line, () => readCell(Content(cell), false)));
}
