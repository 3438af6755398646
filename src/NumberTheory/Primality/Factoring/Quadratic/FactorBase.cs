using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Primality;

/// <summary>The odd primes modulo which a small multiple kN of an odd number is a square, each with a square root of kN.</summary>
internal sealed class FactorBase
{
    /// <summary>The multiplier is judged by the primes up to here.</summary>
    private const int JudgedBound = 300;

    private FactorBase(BigInteger n)
    {
        N = n;
        Plan = new SievePlan((int)n.GetBitLength());
        Multiple = n * MultiplierFor(n);
        (Primes, Roots) = (new int[Plan.Primes], new int[Plan.Primes]);
        int count = 0;
        foreach (int prime in SmallPrimes.Between(3, int.MaxValue >> 8))
        {
            if (new WordModulus(prime).SquareRoot((int)(Multiple % prime)) is long root)
            {
                (Primes[count], Roots[count]) = (prime, (int)root);
                if (++count == Primes.Length)
                {
                    break;
                }
            }
        }
    }

    public BigInteger N { get; }

    public SievePlan Plan { get; }

    public BigInteger Multiple { get; }

    public int[] Primes { get; }

    public int[] Roots { get; }

    /// <summary>All items of a sieve need the same one, and the last is kept for them.</summary>
    private static FactorBase? Last { get; set; }

    /// <summary>Square-free and odd. A larger one seldom repays the bits that it adds.</summary>
    private static ReadOnlySpan<int> Multipliers => [1, 3, 5, 7, 11, 13, 15, 17, 19, 21, 23, 29, 31, 33, 35, 37, 39, 41, 43, 47, 51, 53];

    public static FactorBase Of(BigInteger n) => Last is { } last && last.N == n ? last : Last = new FactorBase(n);

    /// <summary>The one with which small primes take most out of a value, less what it adds (Knuth and Schroeppel).</summary>
    private static int MultiplierFor(BigInteger n)
    {
        int[] primes = [.. SmallPrimes.Between(3, JudgedBound)];
        int[] residues = Array.ConvertAll(primes, prime => (int)(n % prime));
        (int best, double mostBits) = (1, double.NegativeInfinity);
        foreach (int multiplier in Multipliers)
        {
            double twos = (multiplier * (int)(n & 7) & 7) switch { 1 => 2, 5 => 1, _ => 0.5 };
            double bits = twos - (Math.Log2(multiplier) / 2);
            for (int i = 0; i < primes.Length; i++)
            {
                int roots = 1 + Words.Legendre((ulong)(multiplier * residues[i]), (ulong)primes[i]);
                bits += roots * Math.Log2(primes[i]) / (primes[i] - 1);
            }

            (best, mostBits) = bits > mostBits ? (multiplier, bits) : (best, mostBits);
        }

        return best;
    }
}
