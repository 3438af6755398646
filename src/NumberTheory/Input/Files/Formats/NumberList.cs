namespace Downrun.NumberTheory.Input.Files;

/// <summary>One number or expression a line, under titles. Lines that could be read in two ways are refused.</summary>
internal static class NumberList
{
    // No program wraps into wider lines.
    private const int WidestWrapping = 160;

    // Nobody prints several long numbers in narrower ones.
    private const int NarrowestPage = 40;

    // Random numbers below one bound are seldom shorter than the longest by more digits.
    private const int UsualShortfall = 3;

    // This many lines of a wrapped number all end as primes do in one case of 10,000, or are all odd.
    private const int FewestPrimeEndings = 10;
    private const int FewestOddEndings = 14;

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile Read(NumberDocument document)
    {
        List<int> skipped = [];
        List<SourceLine> lines = PlainText.UnderTitles(document, skipped);
        ReadingOptions options = document.Options;
        bool hasBareHex = lines.Exists(line => NumberText.IsBareHex(line.Text));

        // No row has a cell that starts with 0, so such a line shows how the file uses its separators.
        bool groupsDigits = lines.Exists(line => NumberText.HasZeroGroup(line.Text));
        ReadingOptions settled = groupsDigits ? options with { Layout = NumberLayout.List } : options;
        List<NumberEntry> entries = [];
        for (int start = 0, length; start < lines.Count; start += length)
        {
            length = options.Layout == NumberLayout.Auto ? MeasureRun(lines, start) : 1;
            List<SourceLine> run = lines.GetRange(start, length);
            if (MayBeWrapped(run) && !IsSurelyList(run))
            {
                entries.Add(NumberEntry.Failed(run[0].Number, UnclearLayout(run).Message));
            }
            else
            {
                entries.AddRange(run.Select(line => Entry(line, settled, hasBareHex)));
            }
        }

        return new NumberFile(entries, skipped);
    }

    /// <summary>A line without a name or quotes, which may also be a row of a table.</summary>
    public static WrittenNumber ReadLine(string text, ReadingOptions options, bool hasBareHex) =>
        options.Layout == NumberLayout.Auto && NumberText.IsRowToo(text)
            ? throw new InputException(NumberText.RowOrNumber(text))
            : NumberText.Read(text, options.IsHex, hasBareHex);

    public static InputException UnclearLayout(List<SourceLine> lines) => new(
        $"it is unclear whether lines {lines[0].Number} to {lines[^1].Number} are a list or one wrapped number; "
        + "give --layout list or --layout wrapped");

    private static NumberEntry Entry(SourceLine line, ReadingOptions options, bool hasBareHex) => new(
        line.Number,
        () => line.IsOneValue ? NumberText.Read(line.Text, options.IsHex, hasBareHex) : ReadLine(line.Text, options, hasBareHex),
        line.Name);

    private static bool HasHexPrefix(SourceLine line) => line.Text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);

    /// <summary>How many lines from the start are digits that could belong together.</summary>
    private static int MeasureRun(List<SourceLine> lines, int start)
    {
        int end = start + 1;
        bool startsRun = PlainText.IsBare(lines[start])
            || (HasHexPrefix(lines[start]) && end < lines.Count && lines[end].Text.Any(char.IsLetter));
        while (startsRun && end < lines.Count && lines[end] is { Name: null, Gap: not LineGap.Comment } && PlainText.IsBare(lines[end]))
        {
            end++;
        }

        return end - start;
    }

    /// <summary>A wrapped number has lines of one width and a last one that may be shorter; a name or 0x disturbs that pattern.</summary>
    private static bool MayBeWrapped(List<SourceLine> run)
    {
        int[] widths = [.. run.Select(line => line.Text.Length)];
        int width = widths.Max();
        return run.Count > 1 && width >= NumberText.LongLine
            && (widths.SkipLast(1).All(each => each == width) || run[0].Name is not null || HasHexPrefix(run[0]) || MayBeSeveral(widths));
    }

    /// <summary>Whether the lines could be several wrapped numbers, each of which ends in a shorter line.</summary>
    private static bool MayBeSeveral(int[] widths)
    {
        int width = widths.Max();
        int period = Array.FindIndex(widths, each => each < width) + 1;
        bool isPeriodic = widths.Length % period == 0 && widths.Index().All(line => line.Item == widths[line.Index % period]);
        bool hasTails = widths.SkipLast(1).Any(each => each < width - UsualShortfall);
        return width >= NarrowestPage && 2 * widths.Count(each => each == width) >= widths.Length && period > 1 && (isPeriodic || hasTails);
    }

    /// <summary>Whether lines of one width would be absurd as one wrapped number.</summary>
    private static bool IsSurelyList(List<SourceLine> run)
    {
        bool AllEndIn(string digits, int fewest) =>
            run.Count >= fewest && run.TrueForAll(line => digits.Contains(line.Text[^1], StringComparison.Ordinal));

        bool isHex = run.Exists(line => line.Text.Any(char.IsLetter));
        bool endLikePrimes = AllEndIn("13579bdfBDF", FewestOddEndings) || (!isHex && AllEndIn("1379", FewestPrimeEndings));
        return run[0].Name is null && (endLikePrimes || (run.Exists(line => line.Text.Length > WidestWrapping) && !HasHexPrefix(run[0])));
    }
}
