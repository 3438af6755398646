using CsvHelper;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Hosting;

/// <summary>The CSV parser that the reader of tables is given.</summary>
internal static class CsvRows
{
    /// <inheritdoc cref="RowReader"/>
    public static IEnumerable<TableRow> Read(string text, char separator)
    {
        bool hasStrayQuote = false;
        using CsvReader reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            CommentPrefix = '#',
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = _ => hasStrayQuote = true,
        });
        while (reader.Read())
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetString)];
            bool spansLines = cells.Any(cell => cell.Contains('\n', StringComparison.Ordinal));
            yield return new TableRow((int)reader.LineNumber, cells) { IsDamaged = hasStrayQuote && spansLines };
            hasStrayQuote = false;
        }
    }
}
