using System.Text;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>A stretch of text that is a cell, or a list of such in brackets.</summary>
/// <param name="Line">Where it starts.</param>
/// <param name="Text">Its lines, joined by LF.</param>
internal sealed record BracketText(int Line, string Text)
{
    private const string Openers = "[({";
    private const string Closers = "])}";

    /// <summary>Whether one pair of brackets holds all of it. Parentheses without a comma are arithmetic.</summary>
    public bool IsList =>
        Text is [char first, .., _]
        && Openers.Contains(first, StringComparison.Ordinal)
        && OuterPlaces(Text).Take(2).ToArray() is [int close] && close == Text.Length - 1
        && Text[^1] == Closers[Openers.IndexOf(first, StringComparison.Ordinal)]
        && (first != '(' || Inside.Split(',').Count > 1);

    public BracketText Inside => this with { Text = Text[1..^1] };

    /// <summary>Joins each line with those that follow until its brackets are closed.</summary>
    public static IEnumerable<BracketText> Gather(IEnumerable<SourceLine> lines)
    {
        (var text, int first, int last, int depth) = (new StringBuilder(), 0, 0, 0);
        foreach (SourceLine line in lines)
        {
            (first, last) = text.Length == 0 ? (line.Number, line.Number) : (first, last);
            text.Append('\n', line.Number - last).Append(line.Text);
            last = line.Number;
            depth += line.Text.Sum(DepthChange);
            if (depth <= 0)
            {
                yield return new BracketText(first, text.ToString());
                text.Clear();
                depth = 0;
            }
        }

        if (text.Length > 0)
        {
            yield return new BracketText(first, text.ToString());
        }
    }

    /// <summary>The parts between the separators that stand outside brackets and quotes, trimmed. Some may be empty.</summary>
    public List<BracketText> Split(char separator)
    {
        List<BracketText> parts = [];
        (int start, int line) = (0, Line);
        foreach (int end in OuterPlaces(Text).Where(place => Text[place] == separator).Append(Text.Length))
        {
            ReadOnlySpan<char> part = Text.AsSpan(start..end);
            int leadingLines = part[..^part.TrimStart().Length].Count('\n');
            parts.Add(new BracketText(line + leadingLines, part.Trim().ToString()));
            (start, line) = (end + 1, line + part.Count('\n'));
        }

        return parts;
    }

    public static int DepthChange(char character) => character switch
    {
        '[' or '(' or '{' => 1,
        ']' or ')' or '}' => -1,
        _ => 0,
    };

    /// <summary>The places after whose character no bracket or quote is open.</summary>
    private static IEnumerable<int> OuterPlaces(string text)
    {
        (int depth, char? quote) = (0, null);
        for (int place = 0; place < text.Length; place++)
        {
            char character = text[place];
            quote = character == quote ? null : quote ?? (character is '"' or '\'' ? character : null);
            depth += quote is null ? DepthChange(character) : 0;
            if (depth == 0 && quote is null)
            {
                yield return place;
            }
        }
    }
}
