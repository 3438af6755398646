using System.Runtime.CompilerServices;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>Arithmetic modulo a number from 2 to 2^50, on residues in [0, modulus).</summary>
internal readonly struct WordModulus(long modulus)
{
    private readonly double _reciprocal = 1.0 / modulus;

    public long Value => modulus;

    /// <summary>The floating quotient is off by at most 1, so the remainder is exact although both products wrap round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Multiply(long a, long b)
    {
        long rest = (a * b) - (double.ConvertToIntegerNative<long>(a * (b * _reciprocal)) * modulus);
        rest += (rest >> 63) & modulus;
        rest -= modulus;
        return rest + ((rest >> 63) & modulus);
    }

    public long Add(long a, long b) => a + b >= modulus ? a + b - modulus : a + b;

    public long Negate(long a) => a == 0 ? 0 : modulus - a;

    public long Power(long a, long exponent)
    {
        long result = 1;
        for (; exponent != 0; exponent >>= 1, a = Multiply(a, a))
        {
            result = (exponent & 1) != 0 ? Multiply(result, a) : result;
        }

        return result;
    }

    /// <summary>Modulo an odd prime; null if there is none. It is (t + ω)^((p+1)/2), where ω² = t² − a is no square (Cipolla).</summary>
    public long? SquareRoot(long a)
    {
        if (a == 0 || Power(a, modulus / 2) != 1)
        {
            return a == 0 ? 0 : null;
        }

        (long t, long norm) = (0, Negate(a));
        while (Power(norm, modulus / 2) != modulus - 1)
        {
            t++;
            norm = Add(Multiply(t, t), Negate(a));
        }

        (long x, long y, long exponent) = (1, 0, (modulus + 1) / 2);
        for (long bit = 1L << BitOperations.Log2((ulong)exponent); bit != 0; bit >>= 1)
        {
            (x, y) = (Add(Multiply(x, x), Multiply(Multiply(y, y), norm)), Multiply(Add(x, x), y));
            (x, y) = (exponent & bit) == 0 ? (x, y) : (Add(Multiply(x, t), Multiply(y, norm)), Add(x, Multiply(y, t)));
        }

        return x;
    }

    /// <summary>For a residue that is prime to the modulus.</summary>
    public long Invert(long a)
    {
        (long larger, long smaller, long cofactor, long next) = (modulus, a, 0, 1);
        while (smaller > 1)
        {
            (long quotient, long rest) = Math.DivRem(larger, smaller);
            (larger, smaller, cofactor, next) = (smaller, rest, next, cofactor - (quotient * next));
        }

        return next < 0 ? next + modulus : next;
    }
}
