using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Proving.Textbook;

internal sealed record CountedCurve(WeierstrassCurve Curve, BigInteger Order);

/// <summary>
/// The curves modulo a prime with the invariant <paramref name="J"/>, one of each kind (Atkin and Morain 1993). The i-th is
/// twisted by G^i, where G is no square, and for j = 0 no cube either.
/// </summary>
internal sealed record Twists(GaloisElement J, GaloisElement G, CountedCurve[] Curves)
{
    // Random points may fail to tell the orders apart in a field of a few hundred elements, where counting is quick.
    private const int LargestCountedField = 1 << 10;

    /// <summary>Null unless every curve has one of the solution's orders, which checks j.</summary>
    public static Twists? Of(NormSolution solution, BigInteger invariant, CancellationToken cancellation)
    {
        var field = GaloisField.Prime(solution.N);
        GaloisElement j = field[invariant], g = TwistingElement(j, cancellation);
        BigInteger[] orders = solution.Orders;
        List<CountedCurve> curves = [];
        foreach (WeierstrassCurve curve in CurvesOf(j, g))
        {
            if (OrderAmong(curve, orders, cancellation) is not BigInteger order || !orders.Contains(order))
            {
                return null;
            }

            curves.Add(new CountedCurve(curve, order));
        }

        return new Twists(j, g, [.. curves]);
    }

    public WeierstrassCurve WithOrder(BigInteger order) => Curves.First(curve => curve.Order == order).Curve;

    private static IEnumerable<WeierstrassCurve> CurvesOf(GaloisElement j, GaloisElement g)
    {
        GaloisField field = j.Field;
        if (j.IsZero)
        {
            return Enumerable.Range(0, 6).Select(i => new WeierstrassCurve(field[0], g.Power(i)));
        }

        if (j.Equals(field[1728]))
        {
            return Enumerable.Range(0, 4).Select(i => new WeierstrassCurve(g.Power(i), field[0]));
        }

        GaloisElement k = j / (field[1728] - j);
        return [new WeierstrassCurve(3 * k, 2 * k), new WeierstrassCurve(3 * k * g.Power(2), 2 * k * g.Power(3))];
    }

    private static GaloisElement TwistingElement(GaloisElement j, CancellationToken cancellation)
    {
        GaloisField field = j.Field;
        int[] degrees = j.IsZero && field.Size % 3 == 1 ? [2, 3] : [2];
        GaloisElement g = field[2];
        while (degrees.Any(degree => g.Power((field.Size - 1) / degree, cancellation).Equals(field[1])))
        {
            g += field[1];
        }

        return g;
    }

    private static BigInteger? OrderAmong(WeierstrassCurve curve, BigInteger[] orders, CancellationToken cancellation)
    {
        BigInteger p = curve.Field.Size;
        BigInteger? trace = p <= LargestCountedField
            ? LegendreSum.Trace(CurveEquation.Of(curve).ToCurve(), cancellation)
            : TraceChoice.Select(curve, Array.ConvertAll(orders, order => p + 1 - order), seed: 0, cancellation);
        return p + 1 - trace;
    }
}
