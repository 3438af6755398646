using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>
/// What PFGW, LLR and <c>downrun search</c> print: a number and its verdict on a line, amid reports of their progress.
/// Each number is read whatever its verdict, and nothing after it is.
/// </summary>
internal static partial class ResultsLog
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        if (!document.Lines.Exists(line => line.Text.Contains(' ', StringComparison.Ordinal) && IsOfLog(line.Text)))
        {
            return null;
        }

        document.RefuseColumn("a log of results");
        bool isPfgw = document.Lines.Exists(line => PfgwMark().IsMatch(line.Text));
        List<NumberEntry> entries = [];
        List<int> skipped = [];
        foreach (SourceLine line in PlainText.JoinContinued(document.Lines))
        {
            Match verdict = Verdict().Match(line.Text);
            string number = verdict.Success ? line.Text[..verdict.Index] : line.Text;
            if (!number.Any(char.IsAsciiDigit) || (!verdict.Success && IsReport(line.Text)))
            {
                skipped.Add(line.Number);
            }
            else
            {
                entries.Add(new NumberEntry(line.Number, () => Read(number, isPfgw, document.Options)));
            }
        }

        return new NumberFile(entries, skipped);
    }

    private static bool IsOfLog(string line) =>
        SetMark().IsMatch(line)
        || (Verdict().Match(line) is { Success: true } verdict && NumberText.IsMeantAsNumber(line[..verdict.Index].Split(' ')[0]));

    /// <summary>Such as "Running N-1 test using base 3", or a date in brackets.</summary>
    private static bool IsReport(string line) => line[0] == '[' || (char.IsLetter(line[0]) && PlainText.CountWords(line) >= 2);

    private static WrittenNumber Read(string text, bool isPfgw, ReadingOptions options)
    {
        // LLR gives a small number's value too.
        WrittenNumber[] sides = Array.ConvertAll(text.Split('=', StringSplitOptions.TrimEntries), ReadSide);
        return Array.TrueForAll(sides, side => side.Value == sides[0].Value)
            ? sides[0]
            : throw new InputException("the two sides of = differ");

        WrittenNumber ReadSide(string side) =>
            isPfgw && side.AsSpan().ContainsAny("^#!(/") ? PfgwText.Parse(side) : NumberList.ReadLine(side, options, hasBareHex: false);
    }

    [GeneratedRegex(@"(?<=\S)\s+(is (?!the )[\w ,-]{0,60}?(prime|PRP|composite)|has (a |a small )?factor|trivially factors|may be prime)")]
    private static partial Regex Verdict();

    // Such as "- Complete Set -" or "- Twin -", after the numbers that PFGW has found together.
    [GeneratedRegex(@"^- (Complete Set|Twin|Sophie Germain|CC|BiTwin)[\w ]* -$")]
    private static partial Regex SetMark();

    [GeneratedRegex(@"PRP!|s\+[\d.]+s\)$|^- .* -$")]
    private static partial Regex PfgwMark();
}
