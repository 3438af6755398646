using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>Expressions that were written for PFGW, or by it.</summary>
internal static partial class PfgwText
{
    /// <exception cref="InputException">The text is no number.</exception>
    public static WrittenNumber Parse(string text) => WrittenNumber.Parse(WithStars(text), Dialect.Pfgw);

    /// <summary>PFGW also writes a product with a dot.</summary>
    public static string WithStars(string text) => LoneDot().Replace(text, "*");

    [GeneratedRegex(@"(?<![.*])\.(?![.*])")]
    private static partial Regex LoneDot();
}
