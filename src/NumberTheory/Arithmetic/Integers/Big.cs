using System.Globalization;
using System.Text;

namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>Single operations on <see cref="BigInteger"/>, done by GMP where that repays the copies.</summary>
internal static unsafe class Big
{
    private const int GmpThresholdBits = 512;

    /// <summary>From this length on, a dividend repays its copy to GMP however short the divisor is.</summary>
    private const int LongDividendBits = 1 << 16;

    public static BigInteger Multiply(BigInteger a, BigInteger b)
    {
        if (!Pays(a) || !Pays(b))
        {
            return a * b;
        }

        using Mpz x = new(a), y = new(b);
        return x.Multiply(x, y).ToBigInteger();
    }

    /// <summary>The residue in [0, modulus).</summary>
    public static BigInteger Mod(BigInteger a, BigInteger modulus)
    {
        if (a.Sign >= 0 && a < modulus)
        {
            return a;
        }

        if (!Pays(a.GetBitLength() < LongDividendBits ? modulus : a))
        {
            BigInteger rest = a % modulus;
            return rest.Sign < 0 ? rest + modulus : rest;
        }

        using Mpz x = new(a), m = new(modulus);
        return x.Mod(x, m).ToBigInteger();
    }

    /// <summary>The residue in [0, modulus).</summary>
    public static BigInteger MulMod(BigInteger a, BigInteger b, BigInteger modulus)
    {
        if (!Pays(modulus))
        {
            return Mod(a * b, modulus);
        }

        using Mpz x = new(a), y = new(b), m = new(modulus);
        return x.Multiply(x, y).Mod(x, m).ToBigInteger();
    }

    /// <summary>The quotient rounded toward zero, and its remainder.</summary>
    public static (BigInteger Quotient, BigInteger Remainder) DivRem(BigInteger a, BigInteger b)
    {
        if (!Pays(b))
        {
            return BigInteger.DivRem(a, b);
        }

        using Mpz x = new(a), y = new(b), quotient = new();
        Gmp.DivRem(quotient.Native, x.Native, x.Native, y.Native);
        return (quotient.ToBigInteger(), x.ToBigInteger());
    }

    /// <summary>The residue in [0, modulus), for an exponent that is not negative.</summary>
    public static BigInteger ModPow(BigInteger a, BigInteger exponent, BigInteger modulus)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(exponent.Sign);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(modulus.Sign);
        if (!Gmp.IsAvailable)
        {
            return BigInteger.ModPow(Mod(a, modulus), exponent, modulus);
        }

        using Mpz x = new(a), e = new(exponent), m = new(modulus);
        Gmp.ModPow(x.Native, x.Native, e.Native, m.Native);
        return x.ToBigInteger();
    }

    public static BigInteger Gcd(BigInteger a, BigInteger b)
    {
        using Mpz x = new(a), y = new(b);
        return x.Gcd(x, y).ToBigInteger();
    }

    /// <summary>The inverse in [0, modulus), or null where a shares a factor with the modulus, which is above 1.</summary>
    public static BigInteger? Invert(BigInteger a, BigInteger modulus)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(modulus, BigInteger.One);
        if (Gmp.IsAvailable)
        {
            using Mpz x = new(a), m = new(modulus);
            return Gmp.Invert(x.Native, x.Native, m.Native) != 0 ? x.ToBigInteger() : null;
        }

        (BigInteger larger, BigInteger smaller, BigInteger cofactor, BigInteger next) = (modulus, Mod(a, modulus), 0, 1);
        while (!smaller.IsZero)
        {
            (BigInteger quotient, BigInteger rest) = BigInteger.DivRem(larger, smaller);
            (larger, smaller, cofactor, next) = (smaller, rest, next, cofactor - (quotient * next));
        }

        return larger.IsOne ? Mod(cofactor, modulus) : null;
    }

    /// <summary>The Jacobi symbol (a/n) for odd positive n.</summary>
    public static int Jacobi(BigInteger a, BigInteger n)
    {
        if (n.Sign <= 0 || n.IsEven)
        {
            throw new ArgumentOutOfRangeException(nameof(n), "The Jacobi symbol needs an odd positive modulus.");
        }

        if (Gmp.IsAvailable)
        {
            using Mpz x = new(a), y = new(n);
            return Gmp.Jacobi(x.Native, y.Native);
        }

        int sign = a.Sign < 0 && (int)(n & 3) == 3 ? -1 : 1;
        for (a = BigInteger.Abs(a) % n; !a.IsZero; (a, n) = (n % a, a))
        {
            int twos = (int)BigInteger.TrailingZeroCount(a);
            a >>= twos;
            int nMod8 = (int)(n & 7);
            sign *= twos % 2 == 1 && nMod8 is 3 or 5 ? -1 : 1;
            sign *= nMod8 % 4 == 3 && (int)(a & 3) == 3 ? -1 : 1;
        }

        return n.IsOne ? sign : 0;
    }

    /// <summary>The floor of the square root.</summary>
    public static BigInteger Sqrt(BigInteger a) => Root(a, 2);

    /// <summary>The floor of a root of a natural number.</summary>
    public static BigInteger Root(BigInteger a, int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(a.Sign);
        ArgumentOutOfRangeException.ThrowIfLessThan(degree, 1);
        if (Gmp.IsAvailable)
        {
            using Mpz x = new(a);
            Gmp.Root(x.Native, x.Native, (nuint)degree);
            return x.ToBigInteger();
        }

        int rootBits = (int)((a.GetBitLength() + degree - 1) / degree);
        if (rootBits <= 1)
        {
            return a.Sign;
        }

        // Newton's iteration falls to the floor from above; the root of the top half starts it close.
        int half = rootBits / 2;
        BigInteger root = (Root(a >> (half * degree), degree) + 1) << half;
        while (true)
        {
            BigInteger next = ((root * (degree - 1)) + (a / BigInteger.Pow(root, degree - 1))) / degree;
            if (next >= root)
            {
                return root;
            }

            root = next;
        }
    }

    /// <summary>False for negative numbers.</summary>
    public static bool IsSquare(BigInteger a)
    {
        if (!Gmp.IsAvailable)
        {
            return a.Sign >= 0 && BigInteger.Pow(Sqrt(a), 2) == a;
        }

        using Mpz x = new(a);
        return Gmp.IsSquare(x.Native) != 0;
    }

    /// <summary>The product of all the factors, by a balanced tree.</summary>
    public static BigInteger Product(ReadOnlySpan<BigInteger> factors) => factors.Length switch
    {
        0 => BigInteger.One,
        1 => factors[0],
        _ => Multiply(Product(factors[..(factors.Length / 2)]), Product(factors[(factors.Length / 2)..])),
    };

    /// <summary>Writes the positive n as divisor^Exponent·Cofactor with the largest exponent, for a divisor above 1.</summary>
    public static (int Exponent, BigInteger Cofactor) RemoveFactor(BigInteger n, BigInteger divisor)
    {
        (BigInteger quotient, BigInteger remainder) = DivRem(n, divisor);
        if (!remainder.IsZero)
        {
            return (0, n);
        }

        (int squares, BigInteger rest) = RemoveFactor(quotient, Multiply(divisor, divisor));
        (quotient, remainder) = DivRem(rest, divisor);
        return remainder.IsZero ? ((2 * squares) + 2, quotient) : ((2 * squares) + 1, rest);
    }

    public static string ToDecimal(BigInteger a)
    {
        if (!Pays(a))
        {
            return a.ToString(CultureInfo.InvariantCulture);
        }

        using Mpz x = new(a);
        byte[] text = new byte[(x.BitLength / 3) + 3];
        fixed (byte* start = text)
        {
            Gmp.ToText(start, 10, x.Native);
        }

        return Encoding.ASCII.GetString(text, 0, Array.IndexOf(text, (byte)0));
    }

    /// <summary>Parses one or more ASCII digits, and nothing else.</summary>
    public static BigInteger FromDecimal(ReadOnlySpan<char> digits)
    {
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9'))
        {
            throw new FormatException("Expected decimal digits.");
        }

        if (!Gmp.IsAvailable || digits.Length * 3L < GmpThresholdBits)
        {
            return BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
        }

        using Mpz x = new();
        byte[] text = new byte[digits.Length + 1];
        Encoding.ASCII.GetBytes(digits, text);
        fixed (byte* start = text)
        {
            _ = Gmp.FromText(x.Native, start, 10);
        }

        return x.ToBigInteger();
    }

    /// <summary>The decimal digits of the absolute value; 1 for 0.</summary>
    public static int CountDigits(BigInteger a)
    {
        a = BigInteger.Abs(a);
        double logarithm = a.IsZero ? 0 : BigInteger.Log10(a);
        int nearest = (int)Math.Round(logarithm);
        return nearest == 0 || Math.Abs(logarithm - nearest) > 1e-6
            ? (int)logarithm + 1
            : nearest + (a >= BigInteger.Pow(10, nearest) ? 1 : 0);
    }

    private static bool Pays(BigInteger operand) => operand.GetBitLength() >= GmpThresholdBits && Gmp.IsAvailable;
}
