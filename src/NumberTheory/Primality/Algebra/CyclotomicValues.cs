using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Recognises Φ_kp(a) and its neighbours, for a prime p and a small k. Φ_kp(x) = Φ_k(x^p)/Φ_k(x) is 1 where x^(p−1) = 1, and −1 at some
/// other roots of unity. So its neighbours share most parts with a^(p−1) − 1, and some with a^(p+1) − 1.
/// </summary>
internal static class CyclotomicValues
{
    /// <summary>The parts make up about 1/φ(k) of a neighbour, which beyond this is too little to matter.</summary>
    private const int LargestCofactor = 30;

    /// <summary>A double finds a base of this length to the nearest integer.</summary>
    private const int MostBaseBits = 40;

    private static readonly int[] Totients =
    [
        .. from k in Enumerable.Range(0, LargestCofactor + 1)
           select Enumerable.Range(1, k).Count(unit => BigInteger.GreatestCommonDivisor(unit, k).IsOne),
    ];

    public static IEnumerable<CyclotomicPart> PartsOf(BigInteger n, CancellationToken cancellation)
    {
        foreach ((long a, int degree) in Guesses(n))
        {
            // With k = 1 or 2 it is a repunit, which is a binomial.
            for (int k = 3; k <= LargestCofactor; k++)
            {
                SafePoint.Reach(cancellation);
                (int quotient, int rest) = Math.DivRem(degree, Totients[k]);
                int p = quotient + 1;
                if (rest == 0 && k % p != 0 && Words.IsPrime((ulong)p) && IsNextTo(n, a, k, p))
                {
                    int[] indices = [k * p, k * (p - 1), k * (p + 1)];
                    return indices.SelectMany(index => CyclotomicPart.OfDifference(a + 1, a, index));
                }
            }
        }

        return [];
    }

    /// <summary>Modulo a power of a that fits a word, Φ_kp(a) is 1/Φ_k(a), which spares computing most values.</summary>
    private static bool IsNextTo(BigInteger n, long a, int k, int p)
    {
        var modulus = BigInteger.Pow(a, Math.Min(p, (int)(64 / Math.Log2(a))));
        BigInteger cofactor = ValueAt(k), residue = n % modulus;
        return Enumerable.Range(-1, 3).Any(offset => Big.Mod((residue + offset) * cofactor, modulus).IsOne)
            && BigInteger.Abs(ValueAt(k * p) - n) <= 1;

        BigInteger ValueAt(int index) => new CyclotomicPart(a + 1, a, index).Value();
    }

    /// <summary>Φ_m(a) is 1 modulo a, and its logarithm is within 2/a of that of a^φ(m).</summary>
    private static IEnumerable<(long Base, int Degree)> Guesses(BigInteger n)
    {
        int bits = (int)n.GetBitLength();
        double logarithm = BigInteger.Log(n);
        for (int degree = ((bits / MostBaseBits) + 2) & ~1; degree <= bits + 1; degree += 2)
        {
            long a = (long)Math.Round(Math.Exp(logarithm / degree));
            if (a >= 2 && Math.Abs((degree * Math.Log(a)) - logarithm) <= 2.0 / a && n % a <= 2)
            {
                yield return (a, degree);
            }
        }
    }
}
