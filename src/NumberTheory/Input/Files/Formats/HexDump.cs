using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>Hex over several lines: in blocks, as RFCs print it, or in bytes with colons, as OpenSSL does.</summary>
internal static class HexDump
{
    private const int LongestTestedLine = 2048;

    private static readonly char[] Blanks = [' ', '\t', ':'];

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        if (document.Options.Column is not null || !IsDump(document))
        {
            return null;
        }

        List<int> skipped = [];
        List<SourceLine> lines = PlainText.AmidProse(document, skipped);
        List<NumberEntry> entries = [];
        for (int start = 0, length; start < lines.Count; start += length)
        {
            SourceLine first = lines[start];
            bool mayGoOn = IsShaped(first) && (document.Options.Layout == NumberLayout.Auto || first.Text.EndsWith(':'));
            length = mayGoOn ? Measure(lines, start) : 1;
            entries.Add(Entry(lines.GetRange(start, length), document.Options));
        }

        // OpenSSL prints the generator and more after the prime, each under a label that ends in a colon.
        if (skipped.Count > 0 && entries.Exists(NamesThePrime))
        {
            skipped.AddRange(entries.Where(IsOtherParameter).Select(entry => entry.Line!.Value));
            entries.RemoveAll(IsOtherParameter);
        }

        return new NumberFile(entries, [.. skipped.Order()]);
    }

    public static bool IsDump(NumberDocument document)
    {
        IEnumerable<SourceLine> lines = PlainText.Entries(document.Lines.FindAll(line => line.Text.AsSpan().ContainsAny(Blanks)));
        return lines.Any(line => IsPlainlyHex(line) || (line.Text.EndsWith(':') && IsShaped(line)))
            || (document.Options.IsHex && 2 * lines.Count(IsShaped) > document.Lines.Count);
    }

    /// <summary>
    /// Whether most of the line is words of hex of one width. A line with a typo still counts, so that it spoils its number.
    /// </summary>
    public static bool IsShaped(SourceLine line)
    {
        string[] words = Words(line);
        int width = words.Length > 1 ? words[1].Length : 0;
        int fitting = words.Where((word, index) => (word.Length == width || (index == 0 && word.Length < width)) && IsHex(word)).Count();
        return width is 2 or 4 or 8 or 16 && 4 * fitting >= 3 * words.Length;
    }

    public static WrittenNumber Read(List<SourceLine> lines, NumberLayout layout, bool isHex)
    {
        if (lines.Find(line => !Words(line).All(IsHex)) is SourceLine bad)
        {
            throw new InputException($"line {bad.Number} of this hex number has a character that is no hex digit");
        }

        if (lines[^1].Text.EndsWith(':'))
        {
            throw new InputException($"line {lines[^1].Number} ends in a colon, so the number is cut short");
        }

        if (!isHex && !lines.Exists(line => line.Text.Any(character => character == ':' || char.IsLetter(character))))
        {
            throw new InputException(
                "it is unclear whether these blocks are hex, decimal, or several numbers; "
                + "give --hex or --layout wrapped, or write one number a line");
        }

        if (layout == NumberLayout.Auto && !IsSurelyOneNumber(lines))
        {
            throw NumberList.UnclearLayout(lines);
        }

        return Value(lines);
    }

    /// <summary>Whether a letter among its blocks shows that a line which <see cref="IsShaped"/> is no row of decimal numbers.</summary>
    private static bool IsPlainlyHex(SourceLine line)
    {
        if (!line.Text.Any(char.IsLetter) || !IsShaped(line))
        {
            return false;
        }

        string[] words = Words(line);
        return words.Any(word => word.Length == words[1].Length && IsHex(word) && word.Any(char.IsLetter));
    }

    /// <summary>How many lines from the start, which <see cref="IsShaped"/>, belong to one number.</summary>
    private static int Measure(List<SourceLine> lines, int start)
    {
        string[] firstWords = Words(lines[start]);
        int end = start + 1;
        while (end < lines.Count && Continues(lines[start], firstWords, lines[end - 1], lines[end]))
        {
            end++;
        }

        return end - start;
    }

    private static NumberEntry Entry(List<SourceLine> lines, ReadingOptions options)
    {
        SourceLine first = lines[0];
        return IsShaped(first) ? new NumberEntry(first.Number, () => Read(lines, options.Layout, options.IsHex), first.Name)
            : first.Name is not null ? new NumberEntry(first.Number, () => NumberText.Read(first.Text, options.IsHex, false), first.Name)
            : NumberEntry.Failed(first.Number, "the file is a hex dump, and this line is neither hex blocks nor a named number");
    }

    private static bool NamesThePrime(NumberEntry entry) => entry.Name?.ToUpperInvariant() is "P" or "PRIME" or "PRIME P";

    private static bool IsOtherParameter(NumberEntry entry) => entry.Name is not null && !NamesThePrime(entry);

    private static bool Continues(SourceLine first, string[] firstWords, SourceLine previous, SourceLine next)
    {
        if (previous.Text.EndsWith(':'))
        {
            return next.Name is null && Words(next) is [{ Length: 2 }, ..];
        }

        bool wasFull = Words(previous).Length >= firstWords.Length && !first.Text.EndsWith(':');
        bool startsAlike = Words(next) is [string word, ..] && word.Length == firstWords[1].Length && IsHex(word);
        bool isTail = next.Gap == LineGap.None && next.Text.All(char.IsAsciiHexDigit);
        bool mayFollow = next.Name is null && next.Gap != LineGap.Comment && (wasFull || next.Gap == LineGap.None);
        return mayFollow && (IsShaped(next) || (wasFull && (startsAlike || isTail)));
    }

    /// <summary>A wrapped number fills its lines evenly, and its pieces are seldom primes themselves.</summary>
    private static bool IsSurelyOneNumber(List<SourceLine> lines)
    {
        if (lines.SkipLast(1).All(line => line.Text.EndsWith(':')))
        {
            return true;
        }

        int width = lines.Max(line => Words(line).Length);
        int wordLength = Words(lines[0])[1].Length;
        return lines.Skip(1).All(line => line.Gap == LineGap.None && Words(line).All(word => word.Length == wordLength))
            && lines[1..^1].All(line => Words(line).Length == width)
            && 2 * lines.Count(LooksPrime) <= lines.Count;
    }

    private static bool LooksPrime(SourceLine line) =>
        line.Text.Length <= LongestTestedLine && Value([line]).Value is { IsEven: false } value && Big.ModPow(2, value - 1, value).IsOne;

    private static WrittenNumber Value(List<SourceLine> lines) => WrittenNumber.Parse("0x" + string.Concat(lines.SelectMany(Words)));

    private static string[] Words(SourceLine line) => line.Text.Split(Blanks, StringSplitOptions.RemoveEmptyEntries);

    private static bool IsHex(string word) => word.All(char.IsAsciiHexDigit);
}
