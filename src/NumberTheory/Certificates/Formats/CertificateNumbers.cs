using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Integers as certificates write them. They are never expressions, so a short file cannot name a huge number.</summary>
internal static class CertificateNumbers
{
    private const string Base62Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

    public static string TooLong => $"a number may have at most {CertificateLimits.MaxDigits:N0} digits";

    public static bool IsMinus(int character) => character is '-' or '\u2212' or '\u2013';

    /// <summary>An optional sign and digits in base 10, 16 or 62. Errors begin with <paramref name="place"/>.</summary>
    public static BigInteger Parse(string text, int radix, string place)
    {
        bool negative = text.Length > 0 && IsMinus(text[0]);
        string digits = Ungroup(negative || text.StartsWith('+') ? text[1..].TrimStart() : text, radix);
        if (!AreDigits(digits, radix))
        {
            throw new CertificateFormatException($"{place}: {UserText.Quote(text)} is not a whole number in base {radix}");
        }

        if (digits.Length > CertificateLimits.MaxDigits
            || (Convert(digits, radix) is var magnitude && !NumberExpression.IsWithinLimit(magnitude)))
        {
            throw new CertificateFormatException($"{place}: {TooLong}");
        }

        return negative ? -magnitude : magnitude;
    }

    private static bool AreDigits(string text, int radix)
    {
        foreach (char digit in text)
        {
            if (!(radix == 10 ? char.IsAsciiDigit(digit) : radix == 16 ? char.IsAsciiHexDigit(digit) : char.IsAsciiLetterOrDigit(digit)))
            {
                return false;
            }
        }

        return text.Length > 0;
    }

    // Underscores may stand between any digits, and spaces between hex digits; decimal digits group in threes.
    private static string Ungroup(string text, int radix)
    {
        if (AreDigits(text, radix))
        {
            return text;
        }

        string[] groups = text.Replace("_", "", StringComparison.Ordinal).Split([',', ' ', '\u00A0', '\u2009', '\u202F']);
        bool inThrees = groups[0].Length is >= 1 and <= 3 && groups.Skip(1).All(group => group.Length == 3);
        bool isWellGrouped = groups.Length == 1 || (radix == 10 ? inThrees : !text.Contains(',', StringComparison.Ordinal));
        return isWellGrouped ? string.Concat(groups) : text;
    }

    private static BigInteger Convert(string digits, int radix) => radix switch
    {
        10 => Big.FromDecimal(digits),
        16 => FromHex(digits),
        _ => FromBase62(digits, []),
    };

    private static BigInteger FromHex(string digits)
    {
        byte[] bytes = System.Convert.FromHexString(digits.Length % 2 == 0 ? digits : "0" + digits);
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true);
    }

    private static BigInteger FromBase62(ReadOnlySpan<char> digits, Dictionary<int, BigInteger> powers)
    {
        if (digits.Length == 1)
        {
            return Base62Digits.IndexOf(digits[0], StringComparison.Ordinal);
        }

        int low = digits.Length / 2;
        if (!powers.TryGetValue(low, out BigInteger power))
        {
            powers[low] = power = BigInteger.Pow(Base62Digits.Length, low);
        }

        return Big.Multiply(FromBase62(digits[..^low], powers), power) + FromBase62(digits[^low..], powers);
    }
}
