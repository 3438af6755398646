using System.Globalization;
using System.Text;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input;

/// <summary>The characters of an expression: its signs in all their spellings, names, and literals.</summary>
internal sealed class ExpressionScanner(string text)
{
    public const string MinusSigns = "-\u2212\u2013\u2010\u2011";
    public const string TimesSigns = "*\u00D7\u00B7\u22C5\u2217\u2219";

    private const string SuperscriptDigits = "\u2070\u00B9\u00B2\u00B3\u2074\u2075\u2076\u2077\u2078\u2079";
    private const string GroupSeparators = ", \u00A0\u2009\u202F\u2007";
    private const int HexBlockLength = 8;

    private int _position;

    /// <summary>The index of the next character that is not blank.</summary>
    public int Position
    {
        get
        {
            while (_position < text.Length && IsBlank(text[_position]))
            {
                _position++;
            }

            return _position;
        }
    }

    public bool AtEnd => Position == text.Length;

    public char Next => At(Position);

    /// <summary>The letters that come next, which may be none.</summary>
    public string NextName => text.Substring(Position, RunLength(Position, char.IsAsciiLetter));

    /// <summary>Whether the rest of the word that comes next is hex digits.</summary>
    public bool IsInHexWord =>
        RunLength(Position, char.IsAsciiHexDigit) is > 0 and int length && !char.IsLetter(At(Position + length));

    /// <summary>Whether a comma parts two items here, and so groups no digits.</summary>
    public bool IsInList { get; set; }

    /// <summary>White space, and the invisible marks that come along when text is copied.</summary>
    public static bool IsBlank(char character) =>
        char.IsWhiteSpace(character) || character is '\uFEFF' or '\u200B' or '\u200E' or '\u202A' or '\u202C';

    public InputException Error(string cause, int? index = null) => InputException.At(text, index ?? Position, cause);

    public bool TakeAnyOf(string characters) => !AtEnd && characters.Contains(Next, StringComparison.Ordinal) && Skip(1);

    public bool Take(string word) => text.AsSpan(Position).StartsWith(word, StringComparison.OrdinalIgnoreCase) && Skip(word.Length);

    /// <summary>An exponent in raised digits, if one comes next.</summary>
    public BigInteger? TakeSuperscript()
    {
        var digits = new StringBuilder();
        for (_position = Position; SuperscriptDigits.IndexOf(At(_position), StringComparison.Ordinal) is >= 0 and int digit; _position++)
        {
            digits.Append((char)('0' + digit));
        }

        return digits.Length > NumberExpression.MaxDigits ? throw Error(NumberExpression.TooLarge)
            : digits.Length > 0 ? Big.FromDecimal(digits.ToString())
            : null;
    }

    public bool HasParenthesisAfter(string name)
    {
        int end = Position + name.Length;
        return At(end + RunLength(end, IsBlank)) == '(';
    }

    /// <summary>Whether digits that run into no further letter follow the name that comes next.</summary>
    public bool HasDigitsAfter(string name)
    {
        int end = Position + name.Length;
        int digits = RunLength(end, char.IsAsciiDigit);
        return digits > 0 && !char.IsAsciiLetter(At(end + digits));
    }

    /// <summary>Plain digits that follow without a blank, as in <c>M127</c> or <c>26!3</c>.</summary>
    public Literal? TakeAttachedDigits()
    {
        (int start, int length) = (_position, RunLength(_position, char.IsAsciiDigit));
        if (length == 0 || IsBlank(text[start - 1]))
        {
            return null;
        }

        _position += length;
        return length > NumberExpression.MaxDigits
            ? throw Error(NumberExpression.TooLarge, start)
            : new Literal(start, Big.FromDecimal(text.AsSpan(start, length)));
    }

    /// <summary>The literal that starts at the next character, which is a digit.</summary>
    public Literal TakeLiteral()
    {
        int start = Position;
        bool isHex = Take("0x");
        string digits = isHex ? TakeHexDigits() : TakeDecimalDigits();
        if (digits.AsSpan().TrimStart('0').Length > NumberExpression.MaxDigits)
        {
            throw Error(NumberExpression.TooLarge, start);
        }

        BigInteger value = isHex
            ? BigInteger.Parse("0" + digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture)
            : Big.FromDecimal(digits);
        return new Literal(start, value, isHex);
    }

    private string TakeHexDigits()
    {
        var digits = new StringBuilder(TakeRun(char.IsAsciiHexDigit));
        if (digits.Length == 0)
        {
            throw Error("hex digits must follow 0x", _position);
        }

        while (RunLength(Position, char.IsAsciiHexDigit) == HexBlockLength)
        {
            digits.Append(TakeRun(char.IsAsciiHexDigit));
        }

        return digits.ToString();
    }

    private string TakeDecimalDigits()
    {
        var digits = new StringBuilder(TakeRun(char.IsAsciiDigit));
        char separator = At(_position);
        bool isGrouping = GroupSeparators.Contains(separator, StringComparison.Ordinal) && !(IsInList && separator == ',');
        bool mayBeGrouped = digits.Length <= 3 && digits[0] != '0' && isGrouping;
        while (mayBeGrouped && At(_position) == separator && RunLength(_position + 1, char.IsAsciiDigit) == 3)
        {
            digits.Append(text, _position + 1, 3);
            _position += 4;
        }

        RefuseUnclearEnding();
        return digits.ToString();
    }

    private void RefuseUnclearEnding()
    {
        (char next, char second) = (At(_position), At(_position + 1));
        if (next == '.' && char.IsAsciiDigit(second))
        {
            throw Error("it is unclear whether the dot groups digits or starts a fraction; write the whole number without dots", _position);
        }

        if (next is 'e' or 'E' && (char.IsAsciiDigit(second) || second is '+' or '-'))
        {
            throw Error(
                "it is unclear whether e is a hex digit or a power of ten, which is often rounded; "
                + "write *10^ for the power, or 0x before hex",
                _position);
        }

        if ((next == ',' && !IsInList) || char.IsAsciiDigit(Next))
        {
            throw Error(
                "digits can be grouped only in threes, by one kind of separator; several numbers go in an --input file, one a line");
        }
    }

    /// <summary>Digits, with underscores allowed between them.</summary>
    private string TakeRun(Func<char, bool> isDigit)
    {
        int start = _position;
        while (isDigit(At(_position)) || (At(_position) == '_' && _position > start && isDigit(At(_position + 1))))
        {
            _position++;
        }

        return text[start.._position].Replace("_", "", StringComparison.Ordinal);
    }

    private int RunLength(int start, Func<char, bool> isDigit)
    {
        int end = start;
        while (isDigit(At(end)))
        {
            end++;
        }

        return end - start;
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private bool Skip(int length)
    {
        _position += length;
        return true;
    }
}
