using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>Takes off what surrounds the numbers in plain text: titles, names, quotes, and line breaks marked by a backslash.</summary>
internal static partial class PlainText
{
    /// <summary>The lines below the titles, which are added to the list. Further down, words are mistakes.</summary>
    public static List<SourceLine> UnderTitles(NumberDocument document, List<int> skipped)
    {
        List<SourceLine> lines = [.. Entries(document.Lines)];
        int titles = lines.TakeWhile((line, index) => IsTitle(line, isFirst: index == 0)).Count();
        skipped.AddRange(lines.Take(titles).Select(line => line.Number));
        return lines[titles..];
    }

    /// <summary>The lines of a hex dump, each named by the label above it. Prose and labels are added to the list.</summary>
    public static List<SourceLine> AmidProse(NumberDocument document, List<int> skipped)
    {
        var kept = new List<SourceLine>();
        string? label = null;
        foreach (SourceLine line in Entries(document.Lines))
        {
            if (IsProse(line, kept.LastOrDefault()))
            {
                skipped.Add(line.Number);
                label = line.Text.EndsWith(':') ? line.Text.TrimEnd(':', ' ') : null;
            }
            else
            {
                kept.Add(label is null ? line : line with { Name = label });
                label = null;
            }
        }

        return kept;
    }

    /// <summary>The lines as a list has them: joined where they are continued, and without names and quotes.</summary>
    public static IEnumerable<SourceLine> Entries(List<SourceLine> lines) => JoinNames(JoinContinued(lines)).Select(TakeOffName);

    public static string Unquote(string text) => text is ['"', .. string quoted, '"'] ? quoted.Trim() : text;

    /// <summary>Whether it has three letters in a row that are neither hex digits nor a function's name.</summary>
    public static bool HasWord(string text) => Word().IsMatch(FunctionName().Replace(text, "")) || NamedByWord().IsMatch(text);

    public static int CountWords(string text) => Word().Count(text);

    /// <summary>Whether it is nothing but digits, decimal or hex, and what may group them.</summary>
    public static bool IsBare(SourceLine line) =>
        line.Text.All(character => char.IsAsciiHexDigit(character) || character is ',' or '_' || ExpressionScanner.IsBlank(character));

    /// <summary>Below the first line, a few words with a number among them are more likely a row that would be lost.</summary>
    public static bool IsTitle(SourceLine line, bool isFirst) =>
        !NumberText.IsMeantAsNumber(line.Text)
        && (IsProse(line, null) || (line.Name is null && (HasWord(line.Text) || line.Text.AsSpan().Trim(",;|\t-=").IsEmpty)))
        && (isFirst || CountWords(line.Text) > 2 || !line.Text.Split([' ', '\t', ',', ';', '|']).Any(NumberText.IsDigits));

    public static IEnumerable<SourceLine> JoinContinued(List<SourceLine> lines)
    {
        for (int start = 0, end = 0; start < lines.Count; start = ++end)
        {
            while (lines[end].Text.EndsWith('\\') && end + 1 < lines.Count)
            {
                end++;
            }

            string continued = string.Concat(lines[start..end].Select(line => line.Text[..^1].TrimEnd()));
            yield return lines[start] with { Text = continued + lines[end].Text };
        }
    }

    /// <summary>Gives <c>p=</c> on a line of its own to the next, which keeps its number.</summary>
    private static IEnumerable<SourceLine> JoinNames(IEnumerable<SourceLine> lines)
    {
        SourceLine? name = null;
        foreach (SourceLine line in lines)
        {
            bool isName = line.Text[^1] == '=' && NameAndEquals().Match(line.Text).Length == line.Text.Length;
            bool takesName = name is not null && !NameAndEquals().IsMatch(line.Text);
            if (name is not null)
            {
                yield return takesName ? line with { Text = name.Text + line.Text } : name;
            }

            if (!isName && !takesName)
            {
                yield return line;
            }

            name = isName ? line : null;
        }

        if (name is not null)
        {
            yield return name;
        }
    }

    private static SourceLine TakeOffName(SourceLine line)
    {
        if (NumberText.IsDigits(line.Text))
        {
            return line;
        }

        Match name = NameAndEquals().Match(line.Text);
        string value = line.Text[name.Length..].TrimEnd(';');
        string text = Unquote(value);
        return text.Length == 0
            ? line
            : line with { Text = text, Name = name.Success ? name.Groups[1].Value : null, IsOneValue = name.Success || text != value };
    }

    private static bool IsProse(SourceLine line, SourceLine? previous)
    {
        bool isLastByte = line.Text.Length == 2 && previous?.Text.EndsWith(':') == true && char.IsLetterOrDigit(line.Text[1]);
        if (HexDump.IsShaped(line) || line.Name is not null || isLastByte)
        {
            return false;
        }

        string text = FunctionName().Replace(line.Text, "");
        int letters = text.Count(char.IsLetter);
        bool hasOtherLetters = text.Any(character => char.IsLetter(character) && !char.IsAsciiHexDigit(character));
        bool isMostlyLetters = hasOtherLetters && char.IsLetter(text[0]) && letters >= text.Count(char.IsDigit) - 1;
        return Label().IsMatch(text) || Word().Count(text) >= 2 || (isMostlyLetters && !NumberText.IsMeantAsNumber(line.Text));
    }

    [GeneratedRegex(@"^(%\d+|\p{L}\w*)\s*=\s*")]
    private static partial Regex NameAndEquals();

    [GeneratedRegex(@"(?<!\p{L})\p{L}+\(|(fib(onacci)?|lucas)\s*\(", RegexOptions.IgnoreCase)]
    private static partial Regex FunctionName();

    [GeneratedRegex(@"^\p{L}[\p{L}\d -]{0,40}:(\s|$)")]
    private static partial Regex Label();

    [GeneratedRegex(@"\b(?![a-fA-F]+\b)\p{L}{3,}\b")]
    private static partial Regex Word();

    // Such as Sheet1 or column_2, which spreadsheets write over a column.
    [GeneratedRegex(@"^(?!fib|lucas|mersenne|[a-f\d]+$)\p{L}{3,}_?\d{1,2}$", RegexOptions.IgnoreCase)]
    private static partial Regex NamedByWord();
}
