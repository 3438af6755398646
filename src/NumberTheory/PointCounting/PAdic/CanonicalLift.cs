using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>An equation E(X, Y) = 0 near a point: its value there, and its derivatives to fewer digits.</summary>
internal sealed record Tangent(PAdicNumber Value, PAdicNumber SlopeX, PAdicNumber SlopeY);

/// <summary>
/// The trace up to its sign, from the canonical lift (Satoh 2000, with Harley's lifting). A parameter x of the lift solves
/// E(x, σx) = 0, where E ties the curves that have an isogeny of degree p. A norm then gives the eigenvalue u of Frobenius that p
/// does not divide, and the trace is u + q/u. It needs a j outside F_(p²): that makes the curve ordinary, and E_Y a unit.
/// </summary>
internal static class CanonicalLift
{
    /// <summary>The trace of a curve with this invariant, or of its twist, modulo p^digits.</summary>
    public static BigInteger Trace(GaloisElement j, int digits, CancellationToken cancellation)
    {
        int p = (int)j.Field.Characteristic;
        var logarithm = new NormLogarithm(p, digits);
        var ring = new UnramifiedRing(j.Field, Math.Max(digits + 1, logarithm.WorkingPrecision), cancellation);
        BigInteger modulus = BigInteger.Pow(p, digits), unit;
        if (p <= MeanEquation.LargestPrime)
        {
            PAdicNumber x = Lift(ring.Lift(j.Inverse()), digits - 1, p == 2 ? MeanEquation.Binary : MeanEquation.Ternary);
            BigInteger norm = logarithm.Norm(MeanEquation.Ratio(x));
            unit = p == 2 ? Big.Invert(norm, modulus)!.Value : norm;
        }
        else
        {
            // Dividing E_X by p costs a digit.
            var equation = new ClassicalEquation(ring, digits + 1, cancellation);
            unit = logarithm.RootOfNorm(equation.SquaredRatio(Lift(ring.Lift(j), digits + 1, equation.Near)), cancellation);
        }

        return (unit + (j.Field.Size * Big.Invert(unit, modulus)!.Value)) % modulus;
    }

    // Newton's iteration: x + p^k·δ has twice the digits when E_Y·σ(δ) + E_X·δ + E/p^k = 0.
    private static PAdicNumber Lift(PAdicNumber start, int precision, Func<PAdicNumber, PAdicNumber, int, Tangent> near)
    {
        if (precision == 1)
        {
            return start;
        }

        int known = (precision + 1) / 2;
        PAdicNumber x = Lift(start, known, near).At(precision);
        Tangent tangent = near(x, x.Frobenius(), precision - known);
        PAdicNumber scale = tangent.SlopeY.Inverse();
        return x + x.Ring.Solve(tangent.SlopeX * scale, tangent.Value.ShiftDown(known) * scale).ShiftUp(known);
    }
}
