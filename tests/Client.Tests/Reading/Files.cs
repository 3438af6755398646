using System.Globalization;
using System.Text;
using Downrun.Hosting;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Tests.Reading;

internal static class Files
{
    public static NumberFile Read(string text, string? column = null) => Read(Encoding.UTF8.GetBytes(text), column: column);

    public static NumberFile Read(byte[] file, NumberLayout layout = NumberLayout.Auto, bool isHex = false, string? column = null) =>
        NumberFile.Read(new MemoryStream(file), new ReadingOptions(CsvRows.Read) { Layout = layout, IsHex = isHex, Column = column });

    /// <summary>Each value, or the line of each error, with bars between them.</summary>
    public static string Describe(NumberFile file) => string.Join(
        '|',
        file.Numbers.Select(number => number.Error is null ? number.Value.ToString(CultureInfo.InvariantCulture) : $"line {number.Line}"));
}
