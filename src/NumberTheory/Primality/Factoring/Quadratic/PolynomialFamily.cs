using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// The polynomials ((Ax + B)² − kN)/A for one A, which is a product of s primes of the factor base. There are 2^(s−1) values of B, and
/// in the order of a Gray code each one's roots follow from the last one's by an addition (Contini 1997).
/// </summary>
internal sealed class PolynomialFamily
{
    /// <summary>Fewer would leave a short number too few families.</summary>
    private const int FewestPrimes = 3;

    /// <summary>Shorter primes make larger families, which share their setting up, but are lost to the sieve.</summary>
    private const double MostBitsEach = 10;

    /// <summary>A's primes are drawn from at least this many.</summary>
    private const int NarrowestChoice = 40;

    private readonly FactorBase _base;
    private readonly int[] _places;

    /// <summary>For each prime q of A, the t for which t·A/q is a square root of kN modulo q. B is a signed sum of those roots.</summary>
    private readonly int[] _coefficients;

    /// <param name="number">Draws A.</param>
    public PolynomialFamily(FactorBase factorBase, int number)
    {
        _base = factorBase;
        _places = DrawPlaces(factorBase, new SeededRandom((ulong)number));
        Primes = Array.ConvertAll(_places, place => factorBase.Primes[place]);
        A = Big.Product(Array.ConvertAll(Primes, prime => (BigInteger)prime));
        _coefficients = Array.ConvertAll(_places, place =>
        {
            var modulus = new WordModulus(factorBase.Primes[place]);
            return (int)modulus.Multiply(factorBase.Roots[place], modulus.Invert((int)(A / modulus.Value % modulus.Value)));
        });
    }

    public BigInteger A { get; }

    /// <summary>Of A.</summary>
    public int[] Primes { get; }

    /// <summary>Gives each B, with the sieve set to its roots. The middle of the interval is x = 0.</summary>
    public IEnumerable<BigInteger> Walk(RootSieve sieve)
    {
        int[][] steps = SetFirstRoots(sieve);
        BigInteger[] terms = [.. Primes.Select((prime, i) => A / prime * _coefficients[i])];
        BigInteger b = terms.Aggregate(BigInteger.Add);
        yield return b;
        for (int number = 1; number < 1 << (Primes.Length - 1); number++)
        {
            int term = BitOperations.TrailingZeroCount(number);
            bool subtracts = ((number >> term) & 2) == 0;
            b += (subtracts ? -2 : 2) * terms[term];
            sieve.Shift(steps[term], isUp: subtracts);
            yield return b;
        }
    }

    /// <summary>The values are least for A = √(2kN)/M, where |x| ≤ M. The last prime brings the product close to that.</summary>
    private static int[] DrawPlaces(FactorBase factorBase, SeededRandom random)
    {
        int[] primes = factorBase.Primes;
        double bitsLeft = (BigInteger.Log(2 * factorBase.Multiple, 2) / 2) - Math.Log2(factorBase.Plan.Length / 2);
        double bitsEach = Math.Min(MostBitsEach, Math.Log2(primes[primes.Length / 2]));
        int[] places = new int[Math.Max(FewestPrimes, (int)Math.Ceiling(bitsLeft / bitsEach))];
        for (int i = 0; i < places.Length; i++)
        {
            int wanted = Math.Abs(Array.BinarySearch(primes, (int)double.Exp2(bitsLeft / (places.Length - i))));
            int choice = i == places.Length - 1 ? 1 : Math.Max(NarrowestChoice, wanted / 2);
            int place = Math.Clamp(wanted - (choice / 2), 0, primes.Length - choice) + (int)(random.Next() % (ulong)choice);
            while (factorBase.Roots[place] == 0 || places.AsSpan(0, i).Contains(place))
            {
                place = (place + 1) % primes.Length;
            }

            places[i] = place;
            bitsLeft -= Math.Log2(primes[place]);
        }

        return places;
    }

    /// <summary>181/128 is about √2.</summary>
    private static int RoundedLog2(int prime) => BitOperations.Log2((uint)prime * 181 / 128);

    /// <summary>The roots are (±√kN − B)/A. Returns for each term of B how far the change of its sign moves them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[][] SetFirstRoots(RootSieve sieve)
    {
        int[] primes = _base.Primes;
        int[][] steps = Array.ConvertAll(Primes, _ => new int[RootSieve.PaddedCount(primes.Length)]);
        Span<long> productsBefore = stackalloc long[Primes.Length];
        int middle = _base.Plan.Length / 2;
        for (int i = 0; i < primes.Length; i++)
        {
            var modulus = new WordModulus(primes[i]);
            long product = 1;
            for (int term = 0; term < Primes.Length; term++)
            {
                (productsBefore[term], product) = (product, modulus.Multiply(product, Primes[term]));
            }

            // A prime of A has one root only, and is left out.
            sieve.Logs[i] = (byte)(product == 0 ? 0 : RoundedLog2(primes[i]));
            if (product == 0)
            {
                continue;
            }

            long inverse = modulus.Invert(product), centre = middle % primes[i];
            long root = modulus.Multiply(_base.Roots[i], inverse);
            for (int term = Primes.Length - 1; term >= 0; term--)
            {
                long share = modulus.Multiply(inverse, productsBefore[term] * _coefficients[term]);
                steps[term][i] = (int)modulus.Add(share, share);
                centre = modulus.Add(centre, modulus.Negate(share));
                inverse = modulus.Multiply(inverse, Primes[term]);
            }

            (sieve.FirstRoots[i], sieve.SecondRoots[i]) = ((int)modulus.Add(centre, root), (int)modulus.Add(centre, modulus.Negate(root)));
        }

        return steps;
    }
}
