using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.Search;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// Curves over more than 229 elements whose trace needs no residues: the supersingular ones, over F_p those with complex
/// multiplication of class number one, where 4p = t² + |D|v², and over an extension those with j = 0 or 1728.
/// </summary>
internal static class SpecialCurves
{
    // An ordinary curve passes for a supersingular one with a probability of about 2 to the minus this.
    private const int CertaintyBits = 64;

    private static readonly (long J, int D)[] ClassNumberOne =
    [
        (0, -3), (54000, -3), (-12288000, -3), (1728, -4), (287496, -4), (-3375, -7), (16581375, -7), (8000, -8),
        (-32768, -11), (-884736, -19), (-884736000, -43), (-147197952000, -67), (-262537412640768000, -163),
    ];

    /// <summary>The discriminant of the field of complex multiplication, if j is that of an order of class number one.</summary>
    public static int? Discriminant(Curve curve)
    {
        if (curve.Field.Degree > 1)
        {
            return null;
        }

        BigInteger j = curve.JInvariant.ToInteger();
        int index = Array.FindIndex(ClassNumberOne, order => ((j - order.J) % curve.Field.Size).IsZero);
        return index < 0 ? null : ClassNumberOne[index].D;
    }

    /// <summary>Whether <see cref="Trace"/> will count the curve.</summary>
    public static bool Includes(CurveEquation equation, CancellationToken cancellation)
    {
        Curve? curve = equation.FieldDegree <= 2 ? equation.ToCurve() : null;
        return curve is not null
            && (Discriminant(curve) is not null || SupersingularTrace(curve, new SeededRandom(0), cancellation) is not null);
    }

    /// <summary>Null for any other curve. Over an extension, j must generate the field.</summary>
    public static BigInteger? Trace(Curve curve, SeededRandom random, CancellationToken cancellation) =>
        Discriminant(curve) is int d
            ? TraceSearch.Select(curve, Candidates(d, curve.Field.Size, cancellation), random, cancellation)
            : SupersingularTrace(curve, random, cancellation);

    /// <summary>The traces that a curve with j = 0 or 1728 can have over its field, whichever twist it is.</summary>
    public static BigInteger[] TracesOfTwists(GaloisElement j, CancellationToken cancellation)
    {
        (BigInteger p, BigInteger q, int degree) = (j.Field.Characteristic, j.Field.Size, j.Field.Degree);
        if (p <= 3)
        {
            // The curve is supersingular, and these are all the traces that such a one can have (Waterhouse 1969).
            BigInteger root = BigInteger.Pow(p, (degree + 1) / 2);
            return degree % 2 == 1 ? [0, root, -root] : [0, root, -root, 2 * root, -2 * root];
        }

        // One twist comes from F_p. The others' Frobenius differs from its by a root of unity.
        int d = j.IsZero ? -3 : -4;
        BigInteger trace = Traces.Extend(Candidates(d, p, cancellation)[0], p, degree).Trace;
        return trace.IsZero ? [0] : NormEquation.Traces(q, d, trace);
    }

    // A supersingular j lies in F_(p²). Over F_p the trace is 0, and p·P = −P. Over F_(p²) it is ±2p, and p·P = ±P.
    // On any other curve, such an equation holds for at most about 4/√q of the points.
    private static BigInteger? SupersingularTrace(Curve curve, SeededRandom random, CancellationToken cancellation)
    {
        BigInteger p = curve.Field.Characteristic;
        List<BigInteger> traces = curve.Field.Degree switch { 1 => [0], 2 => [2 * p, -2 * p], _ => [] };
        long bitsPerPoint = Math.Max(1, (curve.Field.Size.GetBitLength() / 2) - 3);
        for (long bits = 0, side = 1; traces.Count > (bits < CertaintyBits ? 0 : 1); bits += bitsPerPoint, side = -side)
        {
            cancellation.ThrowIfCancellationRequested();
            (Curve model, AffinePoint point) = curve.RandomPoint((int)side, random);
            AffinePoint? image = model.Multiply(point, p);
            bool Fits(BigInteger trace) => image is not null && image.X.IsEqualTo(point.X)
                && image.Y.IsEqualTo(trace.Sign == side ? point.Y : -point.Y);
            traces = traces.FindAll(Fits);
        }

        return traces is [BigInteger only] ? only : null;
    }

    // A prime that does not split gives a supersingular curve.
    private static BigInteger[] Candidates(int d, BigInteger p, CancellationToken cancellation) =>
        Big.Jacobi(d, p) == 1 && SquareRoots.Compute([(Big.Mod(d, p), p)], cancellation)[0] is BigInteger root
            ? NormEquation.Traces(p, d, NormEquation.Candidate(p, NormEquation.MatchParity(p, d, root)))
            : [0];
}
