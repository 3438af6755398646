namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>Arithmetic modulo a number that fits a machine word.</summary>
internal static class Words
{
    private static ReadOnlySpan<byte> DecidingBases => [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

    /// <summary>Decides by strong tests to the first twelve primes, which suffice below 3·10^23 (Sorenson and Webster 2017).</summary>
    public static bool IsPrime(ulong n)
    {
        foreach (byte prime in DecidingBases)
        {
            if (n % prime == 0)
            {
                return n == prime;
            }
        }

        if (n < 41 * 41)
        {
            return n > 1;
        }

        int twos = BitOperations.TrailingZeroCount(n - 1);
        foreach (byte witness in DecidingBases)
        {
            ulong power = ModPow(witness, (n - 1) >> twos, n);
            bool passes = power == 1 || power == n - 1;
            for (int i = 1; i < twos && !passes; i++)
            {
                power = MulMod(power, power, n);
                passes = power == n - 1;
            }

            if (!passes)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The symbol (a / p) for an odd prime p, by Euler's criterion.</summary>
    public static int Legendre(ulong a, ulong p) => ModPow(a, p / 2, p) is var power && power > 1 ? -1 : (int)power;

    public static ulong MulMod(ulong a, ulong b, ulong modulus) =>
        (a | b) <= uint.MaxValue ? a * b % modulus : (ulong)(Math.BigMul(a, b) % modulus);

    public static ulong ModPow(ulong a, ulong exponent, ulong modulus)
    {
        ulong result = 1 % modulus;
        for (; exponent != 0; exponent >>= 1, a = MulMod(a, a, modulus))
        {
            result = (exponent & 1) != 0 ? MulMod(result, a, modulus) : result;
        }

        return result;
    }
}
