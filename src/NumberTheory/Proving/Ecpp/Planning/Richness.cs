using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// How many orders a number has, by the small signed primes that are squares modulo it. That is known of a candidate before it is
/// tested, so the search can prefer one whose own step will be cheap, and avoid one that would run out of orders.
/// </summary>
internal static class Richness
{
    /// <summary>
    /// A prime q multiplies the classes in a genus by √q/2, and the orders below a price grow as this power of the classes.
    /// </summary>
    private const double YieldExponent = 1.5;

    /// <summary>Their product fits a word.</summary>
    private static readonly int[] Primes = [-4, 8, -8, .. SmallPrimes.Between(3, 47).Select(Discriminant.Signed)];

    private static readonly double[] Weights =
        Array.ConvertAll(Primes, prime => Math.Log(1 + Math.Pow(2 / Math.Sqrt(Math.Abs(prime)), YieldExponent)) / 2);

    private static readonly long Modulus = Primes[2..].Aggregate(1L, (product, prime) => product * Math.Abs(prime));

    /// <summary>The logarithm of the orders that multiple/divisor has, over those of a typical number.</summary>
    public static double Of(BigInteger multiple, BigInteger divisor)
    {
        long residue = (long)(Big.Mod(multiple, divisor * Modulus) / divisor);
        return Primes.Zip(Weights, (prime, weight) => weight * Discriminant.Character(prime, (int)(residue % Math.Abs(prime)))).Sum();
    }
}
