using System.Globalization;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>The shape of a table: where its data begins, its header, and which column a user means.</summary>
internal sealed class TableColumns
{
    private const int SampleRows = 200;
    private const int ListedColumns = 8;
    private const NumberStyles IndexStyle = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    /// <summary>pandas leaves the index without a name.</summary>
    private static readonly string[] IndexNames = ["", "N", "#", "ID", "INDEX", "RANK", "NO", "NO.", "NR", "NR.", "ROW"];

    private readonly List<TableRow> _rows;
    private readonly bool _isBetweenBlanks;
    private readonly bool _isHex;
    private readonly int[] _numberColumns;

    public TableColumns(List<TableRow> rows, bool isBetweenBlanks, bool isHex)
    {
        (_rows, _isBetweenBlanks, _isHex) = (rows, isBetweenBlanks, isHex);
        TableRow[] sample = [.. rows.SkipWhile(row => !row.Filled.Any(IsNumber)).Take(SampleRows)];
        UsualWidth = sample.Reverse().CountBy(row => row.Cells.Length).OrderByDescending(width => width.Value).FirstOrDefault().Key;
        _numberColumns = [.. Enumerable.Range(0, UsualWidth).Where(column => Holds(sample, column, IsNumber))];
        FirstData = rows.TakeWhile(row => !IsData(row)).Count();
        TableRow? above = rows.Take(FirstData).LastOrDefault(row => !IsRule(row));
        Header = above is { IsDamaged: false } && CanName(above) && NamesSeveral(above) ? above : null;
    }

    public int UsualWidth { get; }

    /// <summary>The index of the first row below the titles and the header.</summary>
    public int FirstData { get; }

    /// <summary>The row just above the data, if it can name the columns.</summary>
    public TableRow? Header { get; }

    private IEnumerable<TableRow> Data => _rows.Skip(FirstData);

    /// <summary>Whether the column's numbers rise by one, as an index does. A row without one may or may not have been counted.</summary>
    public static bool CountsUp(IEnumerable<TableRow> rows, int column)
    {
        (long? previous, int distance, int counted) = (null, 0, 0);
        foreach (TableRow row in rows)
        {
            distance++;
            string cell = row.Cells.Length > 1 ? row[column] : "";
            if (long.TryParse(cell, IndexStyle, CultureInfo.InvariantCulture, out long index))
            {
                if (previous is not null && index != previous + 1 && index != previous + distance)
                {
                    return false;
                }

                (previous, distance, counted) = (index, 0, counted + 1);
            }
            else if (NumberText.IsDigits(cell))
            {
                return false;
            }
        }

        return counted > 1 || previous is 0 or 1;
    }

    public bool IsNumber(string cell) => NumberText.IsNumber(SourceLine.WithoutComment(cell), _isHex);

    /// <summary>Without a header, a sentence that lists numbers looks like a row with text at its ends.</summary>
    public bool MayHoldNumber(string cell)
    {
        cell = SourceLine.WithoutComment(cell);
        return IsNumber(cell) || (Header is null
            ? NumberText.MayHoldNumber(cell) || NumberText.HasLooseDigits(cell)
            : cell is not [] && !char.IsLetter(cell[0]) && !PlainText.HasWord(cell) && NumberText.MayHoldNumber(cell));
    }

    /// <summary>The one column that may hold the user's numbers, and the index beside it.</summary>
    /// <param name="header">The header, or a comment that serves as one.</param>
    /// <param name="mayHaveIndex">False where nobody numbers the rows.</param>
    /// <exception cref="InputException">There is none, or more than one.</exception>
    public (int Place, int? Index) Choose(TableRow? header, bool mayHaveIndex)
    {
        TableRow[] sample = [.. Data.Take(SampleRows)];
        int[] rivals = [.. Enumerable.Range(0, UsualWidth).Where(column => _numberColumns.Contains(column) || MayBeMeant(column))];
        return rivals switch
        {
            _ when _numberColumns.Length == 0 => throw new InputException("it is a table, but no column holds numbers; --column picks one"),
            [int only] when CountsUp(Data, only) && FindUnfilled(only) is int unfilled => throw Unclear([only, unfilled], header),
            [int only] => (only, null),
            [int first, int second] when IsIndex(first) && _numberColumns.Contains(second) => (second, first),
            [int first, int second] when IsIndex(second) && _numberColumns.Contains(first) => (first, second),
            _ => throw Unclear(rivals, header),
        };

        bool MayBeMeant(int column) => Holds(sample.Where(row => !row.IsDamaged), column, MayHoldNumber);

        bool IsIndex(int column) => mayHaveIndex && CountsUp(Data, column) && MayNameIndex(column, header);

        // An index must not be proved because the column beside it is empty, or says NaN.
        int? FindUnfilled(int index) => Enumerable.Range(0, UsualWidth).Cast<int?>().FirstOrDefault(column =>
            column != index && IsUnfilled(sample, column!.Value, header));
    }

    /// <summary>The column whose text names the rows, if there is just one.</summary>
    public int? FindNames(int place, TableRow? header)
    {
        TableRow[] sample = [.. Data.Take(SampleRows)];
        int[] others = [.. Enumerable.Range(0, UsualWidth).Where(column => column != place)];
        int[] named = header is not null
            ? Array.FindAll(others, column => header[column].ToUpperInvariant() is "NAME" or "LABEL")
            : Array.FindAll(others, column => Holds(sample, column, cell => char.IsLetter(cell[0]) && !IsNumber(cell)));
        return named is [int only] && (header is not null || only < place) ? only : null;
    }

    public int PlaceOf(string column)
    {
        int width = _rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        return int.TryParse(column, CultureInfo.InvariantCulture, out int place) && place >= 1 && place <= width
            ? place - 1
            : throw new InputException($"it has no column {column}; --column counts from 1, here to {width}");
    }

    /// <param name="name">In either letter case.</param>
    /// <param name="comment">The comment above the data, if it has a cell for each column.</param>
    public (int Place, TableRow? Header) Find(string name, TableRow? comment)
    {
        IEnumerable<TableRow> candidates = _rows.Take(FirstData).Reverse().Concat(Data.Take(SampleRows));
        foreach (TableRow row in candidates.Concat(comment is null ? [] : [comment]).Where(CanName))
        {
            IEnumerable<(int Index, string Item)> namesakes =
                row.Cells.Index().Where(cell => cell.Item.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
            int[] places = [.. namesakes.Select(cell => cell.Index)];
            if (places.Length > 0)
            {
                return places.Length == 1
                    ? (places[0], row)
                    : throw new InputException(
                        $"line {row.Line} names {places.Length} columns {UserText.Quote(name)}; give --column a place");
            }
        }

        string known = Header is not null
            ? $"line {Header.Line} names {string.Join(", ", Header.Filled.Take(ListedColumns).Select(UserText.Quote))}"
            : "give --column a place, counted from 1";
        throw new InputException($"it has no column named {UserText.Quote(name)}; {known}");
    }

    /// <summary>A third is enough, so that a column with gaps is not overlooked in favour of another.</summary>
    private static bool Holds(IEnumerable<TableRow> rows, int column, Func<string, bool> isOfKind)
    {
        string[] cells = [.. rows.Select(row => row[column]).Where(cell => cell.Length > 0)];
        return cells.Length > 0 && 3 * cells.Count(isOfKind) >= cells.Length;
    }

    private static bool IsUnfilled(TableRow[] sample, int column, TableRow? header) =>
        Holds(sample, column, NumberText.IsMeantAsNumber) || (header?[column].Length > 0 && sample.All(row => row[column].Length == 0));

    /// <summary>The line under a header, as in Markdown.</summary>
    private static bool IsRule(TableRow row) => row.Cells.All(cell => cell.AsSpan().Trim("-=:+").IsEmpty);

    private static bool IsIndexName(string name) => IndexNames.Contains(name.ToUpperInvariant());

    private static bool NamesSeveral(TableRow row) => row.Filled.Count() > 1 || row.Cells is ["", not ""];

    /// <summary>Between blanks, a header whose names have blanks cannot be told from a title. An index then starts at 0 or 1.</summary>
    private bool MayNameIndex(int column, TableRow? header) =>
        header is not null ? IsIndexName(header[column])
        : !_isBetweenBlanks || FirstData == 0 || _rows[FirstData][column] is "0" or "1" || IsIndexName(_rows[FirstData - 1][0]);

    private bool IsData(TableRow row) =>
        _numberColumns.Any(column => IsNumber(row[column]) || NumberText.IsMeantAsNumber(row[column]))
        && !IsTitle(row)
        && !IsNamesOnly(row);

    /// <summary>A title falls apart into cells at its blanks, or at the comma of "Primes above 3,000".</summary>
    private bool IsTitle(TableRow row)
    {
        string text = string.Join(' ', row.Cells);
        bool hasWordAmongNumbers = _numberColumns.Any(column => PlainText.HasWord(row[column]));
        bool isMisshapen = _isBetweenBlanks
            ? row.Cells.Length != UsualWidth || hasWordAmongNumbers
            : row.Cells is [[.., >= '0' and <= '9'], ['0', _, _], ..] || (hasWordAmongNumbers && PlainText.CountWords(row[0]) > 1);
        return isMisshapen && PlainText.HasWord(text) && !NumberText.IsMeantAsNumber(text);
    }

    // Such as "p1,p2", where one such cell alone would be a mistyped number.
    private bool IsNamesOnly(TableRow row) =>
        _numberColumns.Length > 1 && row.Filled.All(cell => char.IsLetter(cell[0]) && !IsNumber(cell));

    private bool CanName(TableRow row) => !_isBetweenBlanks || row.Cells.Length == UsualWidth;

    private InputException Unclear(int[] columns, TableRow? header)
    {
        IEnumerable<string> names = columns.Take(ListedColumns)
            .Select(column => header?[column] is { Length: > 0 } name ? $"{column + 1} ({UserText.Quote(name)})" : $"{column + 1}");
        bool mayBeGroups = Data.Take(SampleRows).All(row => row.Cells.All(NumberText.IsDigits) && HaveOneLength(row.Cells.Skip(1)));
        string otherwise = mayBeGroups
            ? ". If it is no table, give --layout list for one number a line, or --layout wrapped or --hex for one number in blocks"
            : "";
        return new InputException(
            $"it is a table with numbers in the columns {string.Join(", ", names)}{(columns.Length > ListedColumns ? ", ..." : "")}; "
            + $"give --column with a name or a place, or --column all{otherwise}");

        static bool HaveOneLength(IEnumerable<string> cells) => cells.Select(cell => cell.Length).Distinct().ToArray() is [] or [>= 3];
    }
}
