using System.Text;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>A record of a table, with its cells unquoted.</summary>
/// <param name="Line">Where it starts, counted from 1.</param>
internal sealed record TableRow(int Line, string[] Cells)
{
    /// <summary>A quote that is not closed has drawn later lines into it.</summary>
    public bool IsDamaged { get; init; }

    public IEnumerable<string> Filled => Cells.Where(cell => cell.Length > 0);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Splits text whose lines end in LF into records, as RFC 4180 does. A record that starts with # is a comment.</summary>
internal delegate IEnumerable<TableRow> RowReader(string text, char separator);

/// <summary>A text that may be a table, and its rows under each separator.</summary>
internal sealed partial class TableText(NumberDocument document)
{
    /// <summary>Stands for runs of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>Stands for no separator: each line is one cell.</summary>
    public const char None = '\n';

    /// <summary>The separator that a first line <c>sep=;</c> names for Excel.</summary>
    public char? Declared { get; } =
        document.Text.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char separator, ..]
        && separator is ';' or ',' or '\t' or '|' or ':' or ' '
            ? separator
            : null;

    /// <summary>The rows that have content, up to a line.</summary>
    public IEnumerable<TableRow> Rows(char separator, int lastLine = int.MaxValue)
    {
        IEnumerable<SourceLine> head = document.Lines.TakeWhile(line => line.Number <= lastLine);
        IEnumerable<TableRow> rows = separator switch
        {
            None => head.Select(line => new TableRow(line.Number, [PlainText.Unquote(line.Text)])),
            Blanks => head.Select(line => new TableRow(line.Number, Words(line.Text))),
            _ => document.Options.ReadCsv(WithCommentsMarked(lastLine), separator).Select(Trimmed),
        };
        return rows.Where(row => row.Filled.Any() && !(row.Line == 1 && Declared is not null));
    }

    /// <summary>The last comment above a line, as a row: gnuplot and NumPy write their headers so.</summary>
    public TableRow? CommentAbove(int line, char separator)
    {
        (int index, string? comment) = RawLines().Take(line - 1).Index().LastOrDefault(raw => raw.Item.StartsWith('#'));
        return comment is null ? null
            : separator is Blanks or None ? new TableRow(index + 1, Words(comment[1..]))
            : document.Options.ReadCsv(" " + comment[1..], separator)
                .Select(row => Trimmed(row with { Line = index + 1 }))
                .FirstOrDefault();
    }

    /// <summary>An operator between blanks joins its neighbours, so that 2^31 - 1 is one cell.</summary>
    public static string[] Words(string line)
    {
        string joined = LoneOperator().Replace(line, "$1");
        string[] words = joined.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(words, PlainText.Unquote);
    }

    private static TableRow Trimmed(TableRow row) => row with { Cells = Array.ConvertAll(row.Cells, SourceLine.Trim) };

    [GeneratedRegex(@"(?<![ \t])[ \t]+([-+*/^−×·])[ \t]+")]
    private static partial Regex LoneOperator();

    private IEnumerable<string> RawLines()
    {
        using var reader = new StringReader(document.Text);
        while (reader.ReadLine() is string line)
        {
            yield return line;
        }
    }

    /// <summary>The CSV reader knows a comment by a # in the first column, where an error cell has one too.</summary>
    private string WithCommentsMarked(int lastLine)
    {
        var marked = new StringBuilder();
        foreach (string line in RawLines().Take(lastLine))
        {
            bool isComment = SourceLine.WithoutComment(line.TrimStart(' ')).Length == 0 && line.TrimStart(' ') is ['#' or '/', ..];
            marked.Append(isComment || SourceLine.IsFiller(line) ? "#" : line.StartsWith('#') ? " " : "").Append(line).Append('\n');
        }

        return marked.ToString();
    }
}
