namespace Downrun.NumberTheory.Input.Files;

/// <summary>The user's word on how the lines of a file belong together.</summary>
internal enum NumberLayout
{
    /// <summary>Told from the content; where that is unclear, the lines are refused.</summary>
    Auto,

    /// <summary>Each line is a number of its own.</summary>
    List,

    /// <summary>All lines are one number.</summary>
    Wrapped,
}

/// <summary>What the user has said about a file.</summary>
/// <param name="ReadCsv">The library holds no CSV parser, so its caller brings one.</param>
internal sealed record ReadingOptions(RowReader ReadCsv)
{
    public NumberLayout Layout { get; init; }

    /// <summary>Digits without <c>0x</c> are hex.</summary>
    public bool IsHex { get; init; }

    /// <summary>A name, a place counted from 1, or "all"; null to let the content decide.</summary>
    public string? Column { get; init; }
}

/// <summary>The text of a file whose format is not known yet.</summary>
internal sealed class NumberDocument
{
    public const string NotUtf8 = "it holds bytes that are not UTF-8 text; save the file as UTF-8";

    /// <summary>What a space becomes when text is copied from a web page.</summary>
    private const char NoBreakSpace = '\u00A0';

    /// <exception cref="InputException">The bytes are no text, or too much.</exception>
    public NumberDocument(byte[] bytes, ReadingOptions options)
    {
        if (Packing.IsPacked(bytes))
        {
            throw new InputException("it is a workbook or an archive; save the sheet as CSV, or unpack the file");
        }

        using var reader = new StreamReader(new MemoryStream(bytes));
        Text = reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n').Replace(NoBreakSpace, ' ');
        NumberFileLimits.CheckPieces(Text);
        Lines = SourceLine.ReadAll(new StringReader(Text));
        Options = options;

        // UTF-16 without its mark has a NUL beside each digit, and no line of it could be read.
        if (Lines is [var first, ..] && 3 * first.Text.AsSpan().Count('\0') >= first.Text.Length)
        {
            throw new InputException($"line {first.Number}: {NotUtf8}");
        }
    }

    /// <summary>With LF line ends.</summary>
    public string Text { get; }

    public List<SourceLine> Lines { get; }

    public ReadingOptions Options { get; }

    /// <summary>For a format whose cells are not the user's to choose.</summary>
    public void RefuseColumn(string format)
    {
        if (Options.Column is not null)
        {
            throw new InputException($"it is {format}, and --column is for tables; leave it out");
        }
    }
}
