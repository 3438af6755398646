using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Primality;

/// <summary>Pollard's rho method (1975) with Brent's cycle search and batched gcds (1980).</summary>
internal static class PollardRho
{
    /// <summary>Enough for factors of eight digits, which curves would often catch all at once.</summary>
    public const int Steps = 1 << 15;

    /// <summary>Stretches that end at multiples of this find the same divisor as the whole walk.</summary>
    public const int StepsPerGcd = 128;

    private const int FirstConstant = 3;
    private const double ProductsPerStep = 2.5;

    public static double SecondsPerStep(BigInteger n) => ProductsPerStep * SpecialFormModulus.SecondsPerProduct(n);

    /// <summary>A divisor of n from the walk x ↦ x² − c, whose c depends on the attempt. It is n if all cycles close at once.</summary>
    public static Split? FindDivisor(BigInteger n, int attempt, CancellationToken cancellation) =>
        Advance(n, attempt, new StagePoint[1], new Stretch(0, Steps), cancellation);

    /// <summary>The same for a stretch of the steps.</summary>
    /// <param name="points">One, as the stretches before have left it. It is moved on.</param>
    public static Split? Advance(BigInteger n, int attempt, StagePoint[] points, Stretch stretch, CancellationToken cancellation)
    {
        int c = FirstConstant + attempt;
        StagePoint start = stretch.Above == 0 ? new StagePoint(c + 2, 0) : points[0];
        (BigInteger divisor, points[0]) = Walk(n, c, start, stretch, StepsPerGcd, cancellation);

        // When all factors close their cycles within one batch, single steps may still tell them apart.
        divisor = divisor == n ? Walk(n, c, start, stretch, 1, cancellation).Divisor : divisor;
        return divisor.IsOne ? null : new Split(divisor);
    }

    private static (BigInteger Divisor, StagePoint End) Walk(
        BigInteger n, int c, StagePoint start, Stretch stretch, int stepsPerGcd, CancellationToken cancellation)
    {
        using var ring = new SpecialFormModulus(n);
        using Mpz modulus = new(n), constant = new(c), x = new(start.X), anchor = new(start.Z), product = new(1), scratch = new();
        for (long step = stretch.Above + 1; step <= stretch.UpTo; step++)
        {
            SafePoint.Reach(cancellation);
            ring.MultiplySubtract(x, x, x, constant);
            ring.Multiply(product, product, scratch.Subtract(x, anchor));
            if (step % stepsPerGcd == 0 && scratch.Gcd(product, modulus).BitLength > 1)
            {
                return (scratch.ToBigInteger(), start);
            }

            if (BitOperations.IsPow2(step))
            {
                anchor.Set(x);
            }
        }

        return (1, new StagePoint(x.ToBigInteger(), anchor.ToBigInteger()));
    }
}
