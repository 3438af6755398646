namespace Downrun.NumberTheory.Input.Files;

/// <summary>A file that is one number, as <c>--layout wrapped</c> says, however its lines are broken.</summary>
internal static class WrappedNumber
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        if (document.Options.Layout != NumberLayout.Wrapped)
        {
            return null;
        }

        List<int> skipped = [];
        List<SourceLine> lines =
            HexDump.IsDump(document) ? PlainText.AmidProse(document, skipped) : PlainText.UnderTitles(document, skipped);
        bool isHex = document.Options.IsHex;
        NumberEntry[] entries = lines is [var first, ..] ? [new NumberEntry(first.Number, () => Read(lines, isHex), first.Name)] : [];
        return new NumberFile(entries, skipped);
    }

    private static WrittenNumber Read(List<SourceLine> lines, bool isHex)
    {
        if (lines.Skip(1).FirstOrDefault(line => line.Name is not null) is SourceLine second)
        {
            throw new InputException($"line {second.Number} names a second number, and --layout wrapped takes one");
        }

        if (HexDump.IsShaped(lines[0]) && !lines.TrueForAll(IsSpacedDecimal))
        {
            return HexDump.Read(lines, NumberLayout.Wrapped, isHex);
        }

        string joined = string.Concat(lines.Select(line => line.Text));
        string text = lines.TrueForAll(PlainText.IsBare) ? string.Concat(joined.Where(char.IsAsciiHexDigit)) : joined;
        return NumberText.Read(text, isHex, hasBareHex: false);
    }

    private static bool IsSpacedDecimal(SourceLine line) => line.Text.All(character => character == ' ' || char.IsAsciiDigit(character));
}
