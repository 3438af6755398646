using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// A negative fundamental discriminant, as its signed primes: −4, ±8 (at most one of these), and ±q ≡ 1 mod 4.
/// </summary>
internal sealed class Discriminant(int[] signedPrimes)
{
    /// <summary>Up to this |D| the arithmetic of <see cref="QuadraticForm"/> stays within 64 bits.</summary>
    public const long LargestMagnitude = 1L << 40;

    public int[] SignedPrimes => signedPrimes;

    public long Value { get; } = Product(signedPrimes);

    public int Genera => 1 << (signedPrimes.Length - 1);

    /// <exception cref="InvalidDataException">The product is not negative, or is beyond <see cref="LargestMagnitude"/>.</exception>
    public static Discriminant Read(WireReader reader)
    {
        int[] factors = reader.ReadList(reader.ReadInt);
        double value = factors.Aggregate(1.0, (product, factor) => product * factor);
        return value is < -2 and >= -LargestMagnitude && factors.All(factor => factor is < -2 or > 2)
            ? new Discriminant(factors)
            : throw new InvalidDataException("A stored discriminant is damaged.");
    }

    /// <summary>Of the field Q(√−m), for m &gt; 0 with at most one prime above 2^22. Null if it is beyond the limits.</summary>
    public static Discriminant? OfField(BigInteger m)
    {
        const int LargestTrialPrime = 1 << 22;
        int twos = (int)BigInteger.TrailingZeroCount(m);
        BigInteger rest = m >> twos;
        List<int> primes = [];
        foreach (int prime in SmallPrimes.Between(3, LargestTrialPrime).TakeWhile(prime => (long)prime * prime <= rest))
        {
            bool isOdd = false;
            for (; (rest % prime).IsZero; rest /= prime)
            {
                isOdd = !isOdd;
            }

            primes.AddRange(isOdd ? [Signed(prime)] : []);
        }

        if (rest > int.MaxValue)
        {
            return null;
        }

        primes.AddRange(rest.IsOne ? [] : [Signed((int)rest)]);
        bool isNegative = primes.Count(prime => prime < 0) % 2 == 1;
        primes.InsertRange(0, twos % 2 == 1 ? [isNegative ? 8 : -8] : isNegative ? [] : [-4]);
        return primes.Aggregate(1.0, (product, prime) => product * prime) >= -LargestMagnitude ? new Discriminant([.. primes]) : null;
    }

    /// <summary>The signed prime of an odd prime.</summary>
    public static int Signed(int oddPrime) => oddPrime % 4 == 1 ? oddPrime : -oddPrime;

    /// <summary>The Kronecker symbol (signedPrime / n), for positive n prime to it, given n modulo its magnitude.</summary>
    public static int Character(int signedPrime, int residue) => signedPrime switch
    {
        -4 => residue == 1 ? 1 : -1,
        8 => residue is 1 or 7 ? 1 : -1,
        -8 => residue is 1 or 3 ? 1 : -1,
        _ => Words.Legendre((ulong)residue, (ulong)Math.Abs(signedPrime)),
    };

    public void Write(WireWriter writer) => writer.WriteList(signedPrimes, writer.WriteInt);

    private static long Product(int[] factors)
    {
        long product = 1;
        foreach (int factor in factors)
        {
            product = checked(product * factor);
        }

        return product;
    }
}
