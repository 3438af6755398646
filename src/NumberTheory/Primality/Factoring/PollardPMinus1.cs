using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;

namespace Downrun.NumberTheory.Primality;

/// <summary>Pollard's method (1974) for the prime factors p for which p − 1 is smooth.</summary>
internal static class PollardPMinus1
{
    /// <summary>A small base has the same order modulo all the factors of a number like 3^k − 1, and would never part them.</summary>
    private const int Base = 1_000_003;
    private const int PrimesPerGcd = 512;

    /// <summary>For an odd n.</summary>
    public static Split? FindDivisor(BigInteger n, StageBounds bounds, CancellationToken cancellation) =>
        Advance(n, new StagePoint[1], bounds, new Stretch(0, bounds.Second), cancellation);

    /// <summary>The same for a stretch of the primes.</summary>
    /// <param name="points">One, as the stretches before have left it. It is moved on.</param>
    public static Split? Advance(BigInteger n, StagePoint[] points, StageBounds bounds, Stretch stretch, CancellationToken cancellation)
    {
        BigInteger power = stretch.Above == 0 ? Base : points[0].X;
        foreach (int[] primes in bounds.FirstStagePrimes(stretch).Chunk(PrimesPerGcd))
        {
            BigInteger next = Raise(power, Big.Product([.. primes.Select(prime => (BigInteger)prime)]), n, cancellation);
            if (!Big.Gcd(next - 1, n).IsOne)
            {
                return Retrace(power, primes, n, cancellation);
            }

            power = next;
        }

        points[0] = new StagePoint(power, 1);

        // The singular curve y² = x(x − 1)² is the multiplicative group, with u at x = (u + 1)²/(u − 1)².
        using var node = new MontgomeryCurves(n, [0]);
        XPoint point = node.NewPoint([Big.MulMod(power + 1, power + 1, n)], [Big.MulMod(power - 1, power - 1, n)]);
        return EllipticCurveMethod.FirstSplit(SecondStage.Run(node, point, bounds, stretch, cancellation), n, [0], stage: 2);
    }

    /// <summary>One prime at a time, so that factors that fell together come apart.</summary>
    private static Split? Retrace(BigInteger power, int[] primes, BigInteger n, CancellationToken cancellation)
    {
        foreach (int prime in primes)
        {
            power = Raise(power, prime, n, cancellation);
            if (EllipticCurveMethod.FirstSplit([power - 1], n, [0], stage: 1) is Split split)
            {
                return split;
            }
        }

        return null;
    }

    private static BigInteger Raise(BigInteger value, BigInteger exponent, BigInteger n, CancellationToken cancellation)
    {
        var ladder = new Ladder(LadderKind.Power, value, exponent, n);
        return ladder.ClimbFast(ladder.Bottom(), ladder.Bits, cancellation).Term;
    }
}
