using System.Text;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The little of gp's syntax that certificates use: integers, commas, brackets and comments. Nothing is evaluated.</summary>
internal sealed class PariScanner(TextScanner scanner)
{
    public string Place => scanner.Place;

    /// <summary>The next character that counts, without taking it.</summary>
    public int Peek()
    {
        while (true)
        {
            int next = scanner.Peek();
            if (next is not ('\\' or '/' or '#') && (next == TextScanner.End || !TextScanner.IsBlank((char)next)))
            {
                return next;
            }

            scanner.Skip(1);
            if (next == '/')
            {
                SkipBlockComment();
            }
            else if (next == '#' || (next == '\\' && scanner.Peek() == '\\'))
            {
                SkipRestOfLine();
            }
            else if (next == '\\' && (scanner.Peek() == TextScanner.End || !TextScanner.IsBlank((char)scanner.Peek())))
            {
                throw Expected("the end of the line after '\\'");
            }
        }
    }

    public bool TryTake(char symbol)
    {
        bool found = Peek() == symbol;
        scanner.Skip(found ? 1 : 0);
        return found;
    }

    public void Take(char symbol)
    {
        if (!TryTake(symbol))
        {
            throw Expected($"'{symbol}'");
        }
    }

    /// <summary>After an element of a list: true at a comma, and false at the closing bracket.</summary>
    public bool TakeCommaOrClose() => TryTake(',') || (TryTake(']') ? false : throw Expected("',' or ']'"));

    /// <summary>An integer inside a vector. As in gp, white space among its digits means nothing, so lines may break anywhere.</summary>
    public BigInteger ReadElement() => ReadInteger(Peek);

    /// <summary>An integer by itself, which only a backslash continues: two lines of digits may be two numbers.</summary>
    public BigInteger ReadBareInteger() => ReadInteger(() => scanner.Peek() == '\\' ? Peek() : scanner.Peek());

    public BigInteger ReadElementAndComma()
    {
        BigInteger value = ReadElement();
        Take(',');
        return value;
    }

    public void TakeEnd()
    {
        TryTake(';');
        if (Peek() != TextScanner.End)
        {
            throw Expected("the end of the file after the certificate");
        }
    }

    private BigInteger ReadInteger(Func<int> peekWithin)
    {
        var digits = new StringBuilder();
        if (CertificateNumbers.IsMinus(Peek()))
        {
            scanner.Skip(1);
            digits.Append('-');
        }

        if (Peek() is not (>= '0' and <= '9'))
        {
            throw Expected("an integer");
        }

        string place = Place;
        while (peekWithin() is (>= '0' and <= '9') or '_' && digits.Length <= CertificateLimits.MaxTokenLength)
        {
            ReadOnlySpan<char> ahead = scanner.Ahead;
            int length = ahead.IndexOfAnyExceptInRange('0', '9') is >= 0 and int found ? found : ahead.Length;
            digits.Append(ahead[..length]);
            scanner.Skip(Math.Max(length, 1));
        }

        return CertificateNumbers.Parse(digits.ToString(), 10, place);
    }

    private void SkipRestOfLine()
    {
        while (scanner.Peek() is not ('\r' or '\n' or TextScanner.End))
        {
            scanner.Skip(1);
        }
    }

    private void SkipBlockComment()
    {
        if (scanner.Peek() != '*')
        {
            throw Expected("'*' after '/', since a certificate holds no fractions");
        }

        scanner.Skip(1);
        for (int last = 0, next = 0; last != '*' || next != '/'; scanner.Skip(1))
        {
            (last, next) = (next, scanner.Peek() is not TextScanner.End and int character ? character : throw Expected("'*/'"));
        }
    }

    private CertificateFormatException Expected(string what)
    {
        string place = Place;
        int next = scanner.Peek();
        string instead = next == TextScanner.End ? "the file ends" : $"found {UserText.Quote($"{(char)next}")}";
        return new CertificateFormatException($"{place}: expected {what}, but {instead}");
    }
}
