using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>
/// How many bases from 1 to N − 1 pass a test, from the factors of N (Monier 1980): the product of gcd(Exponent, p − 1) over
/// the primes p of N, times Numerator/Denominator.
/// </summary>
internal sealed record Liars(BigInteger Exponent, BigInteger[] Gcds, BigInteger Numerator, int Denominator)
{
    public BigInteger Count => Big.Product(Gcds) * Numerator / Denominator;

    /// <summary>For n ≥ 3 with all its prime powers. Only Fermat's test takes an even n.</summary>
    public static Liars Of(BaseMethod method, BigInteger n, IReadOnlyList<PrimePower> factors)
    {
        static int Twos(BigInteger odd) => (int)BigInteger.TrailingZeroCount(odd - 1);
        Liars With(BigInteger exponent, BigInteger numerator, int denominator) =>
            new(exponent, [.. factors.Select(factor => Big.Gcd(exponent, factor.Prime - 1))], numerator, denominator);

        int twos = Twos(n), fewestTwos = factors.Min(factor => Twos(factor.Prime)), primes = factors.Count;
        bool halves = factors.Any(factor => factor.Exponent % 2 == 1 && Twos(factor.Prime) < twos);
        return method switch
        {
            FermatMethod => With(n - 1, 1, 1),
            SolovayStrassenMethod => With(n >> 1, fewestTwos == twos ? 2 : 1, halves ? 2 : 1),
            _ => With(n >> twos, 1 + (((BigInteger.One << (primes * fewestTwos)) - 1) / ((BigInteger.One << primes) - 1)), 1),
        };
    }
}
