using System.Globalization;

namespace Downrun.NumberTheory.Input;

/// <summary>Text from files, file names, storage or other users, on its way to a terminal or a log.</summary>
internal static class UserText
{
    private const int QuotedCharacters = 30;

    /// <summary>With a question mark for all that could break a line, steer a terminal, or turn the direction of writing.</summary>
    public static string Printable(string text) => text.AsSpan().ContainsAnyExceptInRange(' ', '~')
        ? string.Concat(text.Select(character => IsHarmless(character) ? character : '?'))
        : text;

    /// <summary>Its start, in quotes.</summary>
    public static string Quote(string text) =>
        text.Length > QuotedCharacters ? $"'{Printable(text[..QuotedCharacters])}...'" : $"'{Printable(text)}'";

    private static bool IsHarmless(char character) => char.GetUnicodeCategory(character)
        is not (UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator);
}
