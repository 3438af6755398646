using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Jobs;

/// <summary>
/// Which curve y² = x³ + Ax + b modulo the prime P is generated, and with which base point. Users rely on the rule, which
/// the manual states, so it must never change.
/// </summary>
/// <param name="A">In [0, P).</param>
/// <param name="Seed">Null for the least b.</param>
internal sealed record CurveRule(BigInteger P, BigInteger A, bool IsTwistSecure, string? Seed)
{
    public WantedOrder Wanted => IsTwistSecure ? WantedOrder.PrimeWithTwist : WantedOrder.Prime;

    private BigInteger Start => Seed is null ? 0 : PublicSeed.Number((int)P.GetBitLength(), Seed);

    /// <summary>The curves to try, in order. With A = 0 only the first of each of the at most six isomorphism classes is listed.</summary>
    public IEnumerable<CurveEquation> Series()
    {
        int classes = (int)BigInteger.GreatestCommonDivisor(6, P - 1);
        BigInteger ClassOf(BigInteger b) => Big.ModPow(b, (P - 1) / classes, P);
        IEnumerable<BigInteger> values = A.IsZero ? ValuesOfB().DistinctBy(ClassOf).Take(classes) : ValuesOfB();
        return values.Select(b => new CurveEquation(P, A, b));
    }

    /// <summary>Whether the curve is of the series, no further from its start than a search goes, and has a wanted order.</summary>
    public bool MayGive(BigInteger b, BigInteger order) =>
        b > 0 && b < P && Big.Mod(b - Start, P) <= int.MaxValue && Wanted.IsMet(P, P + 1 - order, CancellationToken.None);

    public CurveParameters ParametersOf(BigInteger b, BigInteger order) => WithBasePoint(A, b, order);

    /// <summary>The twist, by the least non-square, of the curve with that order.</summary>
    public CurveParameters TwistOf(BigInteger b, BigInteger order)
    {
        BigInteger d = 2;
        while (Big.Jacobi(d, P) != -1)
        {
            d++;
        }

        return WithBasePoint(A * d * d % P, b * d * d * d % P, (2 * P) + 2 - order);
    }

    /// <summary>The point with the least x, and the lesser of its two y.</summary>
    public (BigInteger X, BigInteger Y) BasePoint(BigInteger a, BigInteger b)
    {
        for (BigInteger x = 0; ; x++)
        {
            BigInteger cubic = ((((x * x) + a) * x) + b) % P;
            if (Big.Jacobi(cubic, P) != -1)
            {
                BigInteger y = SquareRoots.Compute([(cubic, P)], CancellationToken.None)[0]
                    ?? throw new ArithmeticException("A square has no root modulo p.");
                return (x, BigInteger.Min(y, P - y));
            }
        }
    }

    private CurveParameters WithBasePoint(BigInteger a, BigInteger b, BigInteger order)
    {
        (BigInteger x, BigInteger y) = BasePoint(a, b);
        return CurveReader.WithBasePoint(new CurveParameters(P, a, b, [], order, Cofactor: 1), x, y);
    }

    private IEnumerable<BigInteger> ValuesOfB()
    {
        BigInteger start = Start;
        for (BigInteger step = 1; step <= P; step++)
        {
            BigInteger b = (start + step) % P;
            bool isSingular = (((4 * A * A * A) + (27 * b * b)) % P).IsZero;
            if (!b.IsZero && !isSingular)
            {
                yield return b;
            }
        }
    }
}
