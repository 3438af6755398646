using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Primality;

/// <summary>Recognises k·(a^e ± b^e)/d from its value. Cheap tests guess its leading term, and exact arithmetic decides.</summary>
internal static class Binomials
{
    /// <summary>Up to here a double tells a base from its neighbours, and nearly always from a random root.</summary>
    private const int FloatingBaseBits = 24;

    /// <summary>Longer bases take an exact root for each exponent. This bounds the bits of all those roots' radicands.</summary>
    private const int MostRootedBits = 1 << 23;

    /// <summary>Several times the relative error of a logarithm.</summary>
    private const double LogarithmError = 2e-15;

    /// <summary>Below this size, the second term of a number may show in its logarithm.</summary>
    private const int ShortBits = 64;

    /// <summary>Multipliers and divisors are found for bases that have a prime up to this.</summary>
    private const int LargestBasePrime = 31;

    /// <summary>The longest multiplier or divisor that is found.</summary>
    private const int CoefficientBits = 40;

    /// <summary>A random number then looks like a fraction of such coefficients once in some million times.</summary>
    private const int ResidueBits = (2 * CoefficientBits) + 24;

    public static IEnumerable<CyclotomicPart> PartsOf(BigInteger n, CancellationToken cancellation)
    {
        BigInteger rest = WithoutLargePowers(n);
        return
            from number in new[] { n, rest }.Distinct()
            where number > 1
            from guess in ByLogarithms(number).Concat(ByRoots(number, cancellation)).Concat(ByResidues(number)).Distinct()
            from part in PartsOf(guess.Lead, Big.Multiply(guess.Divisor, number) - guess.Lead, cancellation)
            select part;
    }

    /// <summary>The parts of lead + tail, if the two are like powers once their common factor is gone.</summary>
    private static IEnumerable<CyclotomicPart> PartsOf(BigInteger lead, BigInteger tail, CancellationToken cancellation)
    {
        if (tail.IsZero || lead.Sign <= 0)
        {
            return [];
        }

        BigInteger common = Big.Gcd(lead, BigInteger.Abs(tail));
        (BigInteger a, int leadExponent) = AsPower(Big.DivRem(lead, common).Quotient, cancellation);
        (BigInteger b, int tailExponent) = AsPower(Big.DivRem(BigInteger.Abs(tail), common).Quotient, cancellation);
        int exponent = (int)BigInteger.GreatestCommonDivisor(leadExponent, tailExponent);
        if (exponent < 2)
        {
            return [];
        }

        a = IntegerSequences.Power(a, leadExponent / exponent);
        b = IntegerSequences.Power(b, tailExponent / exponent);
        (BigInteger p, BigInteger q) = (a + b, Big.Multiply(a, b));
        return tail.Sign < 0 ? CyclotomicPart.OfDifference(p, q, exponent) : CyclotomicPart.OfSum(p, q, exponent);
    }

    /// <summary>With the least root. The exponent of 1 is 0, which any other divides.</summary>
    private static (BigInteger Root, int Exponent) AsPower(BigInteger power, CancellationToken cancellation)
    {
        BigInteger root = power;
        while (root > 1 && PerfectPower.FindRoot(root, 2, cancellation) is BigInteger smaller)
        {
            root = smaller;
        }

        return (root, power.IsOne ? 0 : Big.RemoveFactor(power, root).Exponent);
    }

    /// <summary>Leaves b^j − 1 of b^i·(b^j − 1).</summary>
    private static BigInteger WithoutLargePowers(BigInteger n)
    {
        foreach (int prime in SmallPrimes.Between(2, LargestBasePrime))
        {
            (int exponent, BigInteger rest) = Big.RemoveFactor(n, prime);
            n = exponent > CoefficientBits / Math.Log2(LargestBasePrime) ? rest : n;
        }

        return n;
    }

    /// <summary>For short bases: a^e ± b^e, and a^(e+1)/(a ∓ 1) for the repunits.</summary>
    private static IEnumerable<Guess> ByLogarithms(BigInteger n)
    {
        int bits = (int)n.GetBitLength();
        double logarithm = BigInteger.Log(n);
        double error = bits < ShortBits ? 1 : logarithm * LogarithmError;
        for (int exponent = Math.Max(bits / FloatingBaseBits, 2); exponent <= bits + 1; exponent++)
        {
            long floor = (long)Math.Exp(logarithm / exponent);
            for (long a = Math.Max(floor, 2); a <= floor + 1; a++)
            {
                double excess = (exponent * Math.Log(a)) - logarithm;
                if (MayLeavePower(a, exponent, excess, error))
                {
                    yield return new Guess(1, IntegerSequences.Power(a, exponent));
                }

                long divisor = excess < 0 ? a - 1 : a + 1;
                if (Math.Abs(excess + Math.Log((double)a / divisor)) <= error)
                {
                    yield return new Guess(divisor, IntegerSequences.Power(a, exponent + 1));
                }
            }
        }
    }

    /// <summary>Whether n − a^e can be ±b^e, where the excess is the logarithm of a^e/n.</summary>
    private static bool MayLeavePower(long a, int exponent, double excess, double error)
    {
        if (Math.Abs(excess) <= 4 * error)
        {
            return true;
        }

        double share = Math.Abs(1 - Math.Exp(-excess));
        double b = a * Math.Pow(share, 1.0 / exponent);
        return share < 1 && Math.Round(b) < a && Math.Abs(b - Math.Round(b)) <= b * ((error / (share * exponent)) + LogarithmError);
    }

    /// <summary>The same for long bases.</summary>
    private static IEnumerable<Guess> ByRoots(BigInteger n, CancellationToken cancellation)
    {
        long bits = n.GetBitLength();
        for (int exponent = 2; exponent <= Math.Min(bits / FloatingBaseBits, MostRootedBits / bits); exponent++)
        {
            SafePoint.Reach(cancellation);
            BigInteger floor = Big.Root(n, exponent);
            foreach (BigInteger a in (BigInteger[])[floor, floor + 1])
            {
                // A power of any degree is one of a prime degree.
                if (SmallPrimes.IsSmallPrime(exponent) && IntegerSequences.Power(a, exponent) is var power && IsPower(n - power, exponent))
                {
                    yield return new Guess(1, power);
                }

                if (Big.Mod(n, a) <= 1)
                {
                    yield return new Guess(a == floor ? a - 1 : a + 1, IntegerSequences.Power(a, exponent + 1));
                }
            }
        }

        static bool IsPower(BigInteger value, int degree) =>
            IntegerSequences.Power(Big.Root(BigInteger.Abs(value), degree), degree) == BigInteger.Abs(value);
    }

    /// <summary>
    /// Modulo a high power of a prime of a, (k·a^e + s)/d is the fraction s/d, which Euclid's algorithm recovers (Wang 1981).
    /// </summary>
    private static IEnumerable<Guess> ByResidues(BigInteger n)
    {
        foreach (int prime in n.GetBitLength() > ResidueBits ? SmallPrimes.Between(2, LargestBasePrime) : [])
        {
            var modulus = BigInteger.Pow(prime, (int)Math.Ceiling(ResidueBits / Math.Log2(prime)));
            (Int128 larger, Int128 numerator) = ((Int128)modulus, (Int128)Big.Mod(n, modulus));
            (Int128 previous, Int128 denominator) = (0, 1);
            while (numerator >> CoefficientBits != 0)
            {
                (Int128 quotient, Int128 rest) = Int128.DivRem(larger, numerator);
                (larger, numerator) = (numerator, rest);
                (previous, denominator) = (denominator, previous - (quotient * denominator));
            }

            if (Int128.Abs(denominator) >> CoefficientBits == 0)
            {
                BigInteger divisor = Int128.Abs(denominator);
                yield return new Guess(divisor, (divisor * n) - (numerator * Int128.Sign(denominator)));
            }
        }
    }

    /// <summary>The number, times the divisor, may be a binomial with this leading term.</summary>
    private sealed record Guess(BigInteger Divisor, BigInteger Lead);
}
