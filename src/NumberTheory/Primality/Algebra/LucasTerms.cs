namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Recognises U_n, V_n and V_n/P of the Lucas sequences with small parameters, and for Q = ±1 their neighbours. A number's size
/// tells the index, and its lowest 64 bits are compared with the term's. The identities are those of Lucas (1878).
/// </summary>
internal static class LucasTerms
{
    /// <summary>For P, |Q| and integer roots. Each sequence costs every number a ladder in words.</summary>
    private const int LargestParameter = 20;

    /// <summary>For P where Q = ±1. Only those sequences have neighbours that split, so they matter most.</summary>
    private const int LargestUnitParameter = 200;

    /// <summary>With complex roots a term may fall short of its usual size, but rarely by more bits than this.</summary>
    private const int SlackBits = 8;

    /// <summary>A shorter number is factored at once anyway, and is a term of many sequences.</summary>
    private const int FewestBits = 64;

    private static readonly Sequence[] Sequences = [.. ListSequences()];

    public static List<CyclotomicPart> PartsOf(BigInteger n, CancellationToken cancellation)
    {
        List<CyclotomicPart> parts = [];
        (double bits, long lowBits) = (BigInteger.Log(n, 2), (long)(ulong)(n & ulong.MaxValue));
        foreach ((long p, long q, double bitsPerTerm) in bits < FewestBits ? [] : Sequences)
        {
            cancellation.ThrowIfCancellationRequested();
            int first = (int)((bits - 1) / bitsPerTerm);
            int last = (int)((bits + SlackBits) / bitsPerTerm) + 2;
            (long u, long next) = TermsInWords(p, q, first);
            for (int index = first; index <= last; index++)
            {
                long v = (2 * next) - (p * u);
                if (IsNear(u, lowBits, 1) || IsNear(v, lowBits, 1) || IsNear(v, p * lowBits, p))
                {
                    parts.AddRange(PartsAround(p, q, index));
                }

                (u, next) = (next, (p * next) - (q * u));
            }
        }

        return parts;
    }

    /// <summary>Whether the two, or the one and the other's negative, differ by at most the distance modulo 2^64.</summary>
    private static bool IsNear(long term, long value, long distance) =>
        (ulong)(term - value + distance) <= (ulong)(2 * distance) || (ulong)(term + value + distance) <= (ulong)(2 * distance);

    /// <summary>
    /// U_n and V_n divide U_2n. For Q = ±1, a sum or difference of the terms n and k is a product of the terms (n ± k)/2, where k = 1
    /// or 2 gives a neighbour. And V_n ± 1 divides U_3n for an even n.
    /// </summary>
    private static IEnumerable<CyclotomicPart> PartsAround(long p, long q, int n)
    {
        int[] indices = Math.Abs(q) == 1 ? [2 * n, n - 2, n - 1, n + 1, n + 2, 3 * n] : [2 * n];
        return indices.SelectMany(index => CyclotomicPart.OfDifference(p, q, index));
    }

    /// <summary>U_n and U_(n+1) modulo 2^64.</summary>
    private static (long U, long Next) TermsInWords(long p, long q, int n)
    {
        (long u, long next) = (0, 1);
        for (int bit = BitOperations.Log2((uint)n); bit >= 0; bit--)
        {
            (u, next) = (u * ((2 * next) - (p * u)), (next * next) - (q * u * u));
            (u, next) = ((n >> bit) & 1) == 1 ? (next, (p * next) - (q * u)) : (u, next);
        }

        return (u, next);
    }

    private static IEnumerable<Sequence> ListSequences()
    {
        HashSet<(int P, int Q)> pairs = [];
        for (int first = 1; first <= LargestParameter; first++)
        {
            for (int second = -LargestParameter; second <= LargestParameter; second++)
            {
                pairs.Add((first, second));
                pairs.Add((Math.Abs(first + second), first * second));
            }
        }

        for (int p = 1; p <= LargestUnitParameter; p++)
        {
            pairs.UnionWith([(p, 1), (p, -1)]);
        }

        foreach ((int p, int q) in pairs)
        {
            int discriminant = (p * p) - (4 * q);
            double largerRoot = discriminant < 0 ? Math.Sqrt(q) : (p + Math.Sqrt(discriminant)) / 2;
            if (largerRoot > 1 && q != 0 && BigInteger.GreatestCommonDivisor(p, q).IsOne)
            {
                yield return new Sequence(p, q, Math.Log2(largerRoot));
            }
        }
    }

    private readonly record struct Sequence(long P, long Q, double BitsPerTerm);
}
