using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>A line of a number file that has content, without its comment and outer blanks.</summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Text">Never empty.</param>
/// <param name="Gap">What stands between this line's content and the previous line's.</param>
internal sealed partial record SourceLine(int Number, string Text, LineGap Gap)
{
    /// <summary>The <c>p</c> of <c>p = 7</c>, once it has been taken off the text.</summary>
    public string? Name { get; init; }

    /// <summary>A name or quotes have shown that the text is no row of a table.</summary>
    public bool IsOneValue { get; init; }

    /// <summary>With its mark; empty if there is none.</summary>
    public string Comment { get; init; } = "";

    public static List<SourceLine> ReadAll(TextReader reader)
    {
        var lines = new List<SourceLine>();
        LineGap gap = LineGap.None;
        for (int number = 1; reader.ReadLine() is string line; number++)
        {
            int comment = FindComment(line);
            string text = Trim(comment < 0 ? line : line[..comment]);
            text = IsFiller(text) ? "" : text;
            if (text.Length > 0)
            {
                lines.Add(new SourceLine(number, text, gap) { Comment = comment < 0 ? "" : line[comment..] });
            }

            gap = comment >= 0 ? LineGap.Comment : text.Length > 0 ? LineGap.None : gap == LineGap.Comment ? gap : LineGap.Blank;
        }

        return lines;
    }

    public static string WithoutComment(string text) => FindComment(text) is >= 0 and int comment ? Trim(text[..comment]) : text;

    public static string Trim(string text)
    {
        const char DosEndOfFile = '\x1A';
        (int start, int end) = (0, text.Length);
        while (start < end && ExpressionScanner.IsBlank(text[start]))
        {
            start++;
        }

        while (end > start && (ExpressionScanner.IsBlank(text[end - 1]) || text[end - 1] == DosEndOfFile))
        {
            end--;
        }

        return text[start..end];
    }

    /// <summary>An empty row of a CSV file with one column, or a fence of Markdown.</summary>
    public static bool IsFiller(string text) =>
        text is "\"\"" || (text is ['`', '`', '`', .. string language] && language.All(char.IsAsciiLetter));

    private static int FindComment(string line)
    {
        for (int index = 0; line.AsSpan(index).IndexOfAny('#', '/') is >= 0 and int distance; index++)
        {
            index += distance;
            bool followsBlank = index == 0 || ExpressionScanner.IsBlank(line[index - 1]);
            bool isComment = line.AsSpan(index) switch
            {
                // Directly after a value it is the primorial, and after a blank it may be if arithmetic follows.
                ['#', ..] rest => followsBlank && !NumberText.IsErrorCell(rest) && !MayBePrimorial(line, index),

                // As in PFGW, but 100//7 was meant as a division.
                ['/', '/', .. var rest] => followsBlank || rest is not [(>= '0' and <= '9') or '(', ..],
                _ => false,
            };
            if (isComment)
            {
                return index;
            }
        }

        return -1;
    }

    private static bool MayBePrimorial(string line, int index) =>
        line.AsSpan(0, index).TrimEnd() is [.., (>= '0' and <= '9') or ')'] && Arithmetic().IsMatch(line.AsSpan(index + 1));

    [GeneratedRegex(@"^\s*([-+*/^−×]\s*[\d(]|$)")]
    private static partial Regex Arithmetic();
}

internal enum LineGap
{
    None,
    Blank,
    Comment,
}
