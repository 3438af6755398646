using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>A group order is caught if its prime powers are at most <paramref name="First"/>, but for one prime up to the second.</summary>
internal readonly record struct StageBounds(int First, long Second)
{
    /// <summary>The second stage needs its primes to pass half a giant step.</summary>
    public const int SmallestFirst = 200;

    /// <summary>The primes of a stretch up to the first bound, each as often as its powers stay within that.</summary>
    public IEnumerable<int> FirstStagePrimes(Stretch stretch)
    {
        foreach (int prime in SmallPrimes.Between((int)Math.Min(stretch.Above, First) + 1, (int)Math.Min(stretch.UpTo, First)))
        {
            for (long power = prime; power <= First; power *= prime)
            {
                yield return prime;
            }
        }
    }
}

/// <summary>The primes that one piece of work takes, in either stage or in both. For rho, the steps.</summary>
internal readonly record struct Stretch(long Above, long UpTo);

/// <summary>
/// What the first stage has made of a curve's point, as X/Z. For p − 1, X is the power; for rho, X is the walk's place and Z its anchor.
/// </summary>
internal readonly record struct StagePoint(BigInteger X, BigInteger Z)
{
    public static StagePoint Read(WireReader reader) => new(reader.ReadBig(), reader.ReadBig());

    public void Write(WireWriter writer) => Array.ForEach([X, Z], writer.WriteBig);
}

/// <summary>A proper divisor, with the curve (0 for none) and the stage that gave it.</summary>
internal sealed record Split(BigInteger Divisor, int Sigma = 0, int Stage = 0)
{
    public static Split None { get; } = new(0);

    public static Split Read(WireReader reader) => new(reader.ReadBig(), reader.ReadInt(), reader.ReadInt());

    public void Write(WireWriter writer)
    {
        writer.WriteBig(Divisor);
        writer.WriteInt(Sigma);
        writer.WriteInt(Stage);
    }
}

/// <summary>
/// Lenstra's factoring method (1987), one curve in each lane. The curves have Suyama's parameter σ, which makes every group
/// order a multiple of 12; GMP-ECM calls the same curve <c>-sigma 0:σ</c>.
/// </summary>
internal static class EllipticCurveMethod
{
    /// <summary>Below this a curve is singular or its point has a small order.</summary>
    public const int SmallestSigma = 6;

    /// <summary>Tries the curves of up to <see cref="LaneRing.Width"/> parameters on an odd n.</summary>
    public static Split? FindDivisor(BigInteger n, int[] sigmas, StageBounds bounds, CancellationToken cancellation) =>
        Advance(n, sigmas, new StagePoint[sigmas.Length], bounds, new Stretch(0, bounds.Second), cancellation);

    /// <summary>The same for a stretch of the primes.</summary>
    /// <param name="points">As the stretches before have left them. They are moved on.</param>
    public static Split? Advance(
        BigInteger n, int[] sigmas, StagePoint[] points, StageBounds bounds, Stretch stretch, CancellationToken cancellation)
    {
        var a24 = new BigInteger[sigmas.Length];
        for (int lane = 0; lane < sigmas.Length; lane++)
        {
            (BigInteger u, BigInteger v) = (((BigInteger)sigmas[lane] * sigmas[lane]) - 5, 4L * sigmas[lane]);
            points[lane] = stretch.Above == 0 ? new StagePoint(u * u * u, v * v * v) : points[lane];
            if (Big.Invert(16 * u * u * u * v, n) is not BigInteger inverse)
            {
                return FirstSplit([u, v], n, [sigmas[lane], sigmas[lane]], stage: 1);
            }

            a24[lane] = BigInteger.Pow(v - u, 3) * ((3 * u) + v) * inverse;
        }

        using var curves = new MontgomeryCurves(n, a24);
        XPoint point = curves.NewPoint(Array.ConvertAll(points, each => each.X), Array.ConvertAll(points, each => each.Z));
        foreach (int prime in bounds.FirstStagePrimes(stretch))
        {
            SafePoint.Reach(cancellation);
            curves.MultiplyByPrime(point, prime);
        }

        BigInteger[] z = curves.Ring.Store(point.Z);
        curves.Ring.Store(point.X).Zip(z, (top, bottom) => new StagePoint(top, bottom)).ToArray().CopyTo(points, 0);
        return stretch.UpTo < bounds.First
            ? null
            : FirstSplit(z, n, sigmas, stage: 1)
                ?? FirstSplit(SecondStage.Run(curves, point, bounds, stretch, cancellation), n, sigmas, stage: 2);
    }

    /// <summary>The first residue that has some but not all factors in common with n.</summary>
    public static Split? FirstSplit(BigInteger[] residues, BigInteger n, int[] sigmas, int stage) => residues
        .Select((residue, lane) => new Split(Big.Gcd(residue, n), sigmas[lane], stage))
        .FirstOrDefault(split => split.Divisor > 1 && split.Divisor < n);
}
