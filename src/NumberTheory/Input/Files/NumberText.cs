using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>The text of one line or cell: whether it is a number or was meant as one, and its value.</summary>
internal static partial class NumberText
{
    /// <summary>Nobody wraps a number into narrower lines, and hex this long shows itself by its letters.</summary>
    public const int LongLine = 16;

    // Longer text is judged by its first character, since parsing it would convert its digits.
    private const int LongestParsed = 2000;

    private const long FirstInexactDouble = 1L << 53;
    private const int LongestDouble = 308;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    public static bool IsDigits(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange('0', '9');

    /// <summary>Hex without 0x, told from a decimal number with a typo by its many letters.</summary>
    public static bool IsBareHex(string text) =>
        text.Length >= LongLine && !IsDigits(text) && IsHexDigits(text) && 8 * text.Count(char.IsLetter) >= text.Length;

    /// <summary>
    /// Whether the text is a spreadsheet's mark for a formula that failed, in any language, or starts with an English one.
    /// </summary>
    public static bool IsErrorCell(ReadOnlySpan<char> text) => text is ['#' or 'E', ..] && ErrorCell().IsMatch(text);

    /// <summary>Whether it has the form of a number, or of what a spreadsheet makes of one. Nothing is computed.</summary>
    public static bool IsNumber(string text, bool isHex)
    {
        text = Unwrap(text);
        if (IsDigits(text) || IsBareHex(text) || (isHex && IsHexDigits(text)) || IsErrorCell(text))
        {
            return true;
        }

        return text.Length > LongestParsed
            ? char.IsAsciiDigit(text[0])
            : text.Any(char.IsAsciiDigit) && !Date().IsMatch(text) && (Rounded().IsMatch(text) || Dotted().IsMatch(text) || Parses(text));
    }

    /// <summary>Whether to pass over it as a title would lose a number: M67, 10000O3, "p: 1000003", but not "100 small primes".</summary>
    public static bool IsMeantAsNumber(string text)
    {
        if (IsErrorCell(text) || MissingValue().IsMatch(text))
        {
            return true;
        }

        if (!text.Any(char.IsDigit) || text.Length > LongestParsed)
        {
            return text.Any(char.IsDigit);
        }

        if (Date().IsMatch(text))
        {
            return false;
        }

        return !PlainText.HasWord(text)
            || (NumberBesideWords().Match(text) is { Success: true } found && !IsCount(found.Groups["number"].Value));
    }

    /// <summary>
    /// Whether a cell that is not read could be what the user meant: a number, or digits that are no label, date, fraction or measure.
    /// </summary>
    public static bool MayHoldNumber(string cell) =>
        cell.Any(char.IsAsciiDigit)
        && (IsNumber(cell, isHex: false) || cell.Length > LongestParsed || WrappedValue().IsMatch(cell)
            || !(PlainText.HasWord(cell) || Date().IsMatch(cell) || LabelOrMeasure().IsMatch(cell)));

    /// <summary>Such as "21 and more", but not "RSA-100".</summary>
    public static bool HasLooseDigits(string cell) => LooseDigits().IsMatch(cell) && PlainText.HasWord(cell);

    /// <summary>Whether digits in groups, such as 1,101 or 2 189, or a value and a signed one, could as well be cells of a row.</summary>
    public static bool IsRowToo(string text) => IsArithmetic(text) && RowOrGroups().IsMatch(text) && !ZeroGroup().IsMatch(text);

    /// <summary>Such as 1,009.</summary>
    public static bool HasZeroGroup(string text) => IsArithmetic(text) && ZeroGroup().IsMatch(text) && IsNumber(text, isHex: false);

    public static string RowOrNumber(string text) =>
        $"it is unclear whether {UserText.Quote(text)} is one number or a row of a table; "
        + "give --layout list for one number a line, or --column with a place or all";

    /// <summary>
    /// Whether it is an integer above 2^53 as JavaScript prints a double: the fewest digits that name it, and then zeros.
    /// </summary>
    public static bool LooksLikeRoundedDouble(string text) =>
        text.Length <= LongestDouble
        && BigInteger.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out BigInteger value)
        && BigInteger.Abs(value) >= FirstInexactDouble
        && double.Parse(text, CultureInfo.InvariantCulture).ToString("R", CultureInfo.InvariantCulture) is string shortest
        && BigInteger.Parse(shortest, NumberStyles.Float, CultureInfo.InvariantCulture) == value;

    public static string RoundedDoubleMessage(string text) =>
        $"{UserText.Quote(text)} looks rounded to a double, as JavaScript rounds numbers above 2^53; write it as a string, in quotes";

    /// <exception cref="InputException">The text is no number, or has two readings.</exception>
    public static WrittenNumber Read(string text, bool isHex, bool hasBareHex)
    {
        text = Unwrap(text);
        bool isDigits = IsHexDigits(text);
        if (isDigits && (isHex || IsBareHex(text)))
        {
            return WrittenNumber.Parse("0x" + text);
        }

        string? doubt = IsDigits(text) && !hasBareHex ? null : DoubtAbout(text, isDigits, hasBareHex);
        return doubt is null ? WrittenNumber.Parse(text) : throw new InputException(doubt);
    }

    /// <summary>A value that a program printed without quotes, and may have held as a double.</summary>
    public static WrittenNumber ReadUnquoted(string text, bool isHex) => !isHex && LooksLikeRoundedDouble(text)
        ? throw new InputException(RoundedDoubleMessage(text))
        : Read(text, isHex, hasBareHex: false);

    public static string RoundedMessage(string text) =>
        $"{UserText.Quote(text)} looks rounded by a spreadsheet, which keeps 15 digits; "
        + "format the column as text, enter the numbers again, and save";

    private static bool IsArithmetic(string text) => !IsDigits(text) && !text.Any(char.IsLetter);

    private static bool IsHexDigits(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExcept(HexDigits);

    /// <summary>Without what makes a spreadsheet keep digits as text, and without the decimals that it adds to a whole number.</summary>
    private static string Unwrap(string text) => text switch
    {
        ['=', '"', .. string inner, '"'] => inner,
        ['\'', .. string inner] when IsDigits(inner) => inner,
        [.., '0'] when !IsDigits(text) && ZeroDecimals().Match(text) is { Success: true } whole => whole.Groups[1].Value,
        _ => text,
    };

    private static string? DoubtAbout(string text, bool isDigits, bool hasBareHex) => text switch
    {
        _ when text.AsSpan().ContainsAny('\0', '\uFFFD') => NumberDocument.NotUtf8,
        _ when SpacedPrimorial().IsMatch(text) =>
            "it is unclear whether # starts a comment or is the primorial; write 11# without a blank, or the comment after //",
        [.., '\\'] => "the last line ends in a backslash, so the number is cut short",
        _ when isDigits && text.Any(char.IsLetter) =>
            "it is unclear whether this is hex or a decimal number with a letter in it; "
            + "give --hex or write 0x, and write a power of ten as *10^",
        _ when isDigits && hasBareHex =>
            "it is unclear whether this is decimal, or hex like other lines; give --hex, or write 0x before the hex numbers",
        _ when IsErrorCell(text) => $"{UserText.Quote(text)} is a spreadsheet's error cell",
        _ when Rounded().IsMatch(text) => RoundedMessage(text),
        _ when Date().IsMatch(text) => $"{UserText.Quote(text)} looks like a date; if it is arithmetic, put it in parentheses",
        _ => null,
    };

    private static bool Parses(string text)
    {
        try
        {
            ExpressionParser.Parse(text);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Such a number as a title holds: a small count, a date, a year, or a round bound.</summary>
    private static bool IsCount(string number) =>
        ulong.TryParse(number.TrimEnd('.', ',', ':'), NumberStyles.None, CultureInfo.InvariantCulture, out ulong value)
            ? value is < 100 or (> 1900 and < 2100) || value % 10 == 0 || (value < 10_000 && !Words.IsPrime(value))
            : Date().IsMatch(number);

    [GeneratedRegex(
        @"^(#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!)"
        + @"|(#[¡¿]?[\p{Lu}/0.]{2,20}[!?]|#NV|#N/[DB]|#Н/Д|Err:\d{3})\s*($|[,;\t]))")]
    private static partial Regex ErrorCell();

    [GeneratedRegex(@"^(nan|n/a|na|null|none|-?inf(inity)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex MissingValue();

    [GeneratedRegex(@"^\d([.,]\d+)?[eE]\+\d+$|^\d[.,]\d+[eE]\d+$")]
    private static partial Regex Rounded();

    [GeneratedRegex(@"^[1-9]\d{0,2}([.']\d{3})+$|^\d+[.,]0+$")]
    private static partial Regex Dotted();

    [GeneratedRegex(@"^(\d{1,15})\.00?$")]
    private static partial Regex ZeroDecimals();

    [GeneratedRegex(@"^((19|20)\d\d([-/.])\d\d?\3\d\d?|\d\d?([-/.])\d\d?\4(19|20)\d\d|\d\d?/\d\d?/\d\d)($|[ T]\d\d?:)")]
    private static partial Regex Date();

    [GeneratedRegex(@"[\d)]\s+#")]
    private static partial Regex SpacedPrimorial();

    [GeneratedRegex(@"(?<!\d)[1-9]\d{0,2}[,\s]\d{3}(?!\d)|^\d+(\s+[-+]\d+)+$")]
    private static partial Regex RowOrGroups();

    [GeneratedRegex(@"(?<!\d)\d{1,3}[,\s]0\d\d(?!\d)")]
    private static partial Regex ZeroGroup();

    [GeneratedRegex(@"(?<![^\s\[({:=])\d+(?![^\s\])}])")]
    private static partial Regex LooseDigits();

    // Such as p=101 or mpz(101).
    [GeneratedRegex(@"^[\[({""' ]*\p{L}\w*[""']?\s*[=(]\s*[""']?\d+[\])}""' ]*$")]
    private static partial Regex WrappedValue();

    // Such as p1, #3, 0.35, 12:30, 2nd, 5% or 12 ms.
    [GeneratedRegex(@"^([\p{L}#][\p{L}_ .-]*\d{1,6}\p{L}?|-?\d+([.,:]\d+)+( ?\p{L}{1,2}|%)?|\d{1,6}( ?\p{L}{1,2}| ?%))$")]
    private static partial Regex LabelOrMeasure();

    // A number first, after a single word, or in a formula.
    [GeneratedRegex(@"^(?<number>\d[\d^*+!#.,:_-]*)(\s|$)|^\p{L}+[\s:,;]+(?<number>\d\S*)$|^(?<number>[^\s,;^*]*[\^*][^\s,;]*)$")]
    private static partial Regex NumberBesideWords();
}
