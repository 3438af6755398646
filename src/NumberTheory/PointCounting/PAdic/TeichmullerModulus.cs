using Downrun.NumberTheory.Polynomials.Packed;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>
/// For p = 2 and 3, the lift of a field's modulus whose roots are roots of unity. It is the fixed point of Graeffe's transform G,
/// which raises each root to the power p, and Newton's iteration finds it with no division (Harley 2002).
/// With Q the product of f(ζz) over the p-th roots of unity ζ ≠ 1, G(f) is every p-th term of Q·f.
/// A <see cref="PAdicNumber"/> here only carries a polynomial and its precision, and is never reduced.
/// </summary>
internal static class TeichmullerModulus
{
    public const int LargestPrime = 3;

    public static PAdicNumber Lift(UnramifiedRing ring, int precision, CancellationToken cancellation)
    {
        if (precision == 1)
        {
            return new PAdicNumber(ring, 1, PackedPolynomial.Of(ring.Coefficients(1), ring.Field.Modulus));
        }

        int known = (precision + 1) / 2;
        PAdicNumber f = Lift(ring, known, cancellation).At(precision);
        PAdicNumber cofactor = new(ring, precision, Cofactor(f.Value, ring.P));
        PAdicNumber error = (EveryPthTerm(cofactor, f) - f).ShiftDown(known);
        return f + Correction(ring.P * cofactor.At(error.Precision), error, cancellation).ShiftUp(known);
    }

    // Q, made monic. With f = A + B + C by exponents modulo 3, it is (A − B)² + (A − C)(B − C).
    private static PackedPolynomial Cofactor(PackedPolynomial f, int p)
    {
        PackedPolynomial Part(int r) => f.Gather(r, p, (f.Length - r + p - 1) / p).Spread(p).Slice(-r, f.Length);
        PackedPolynomial a = Part(0), b = Part(1), difference = a - b;
        if (p == 2)
        {
            return f.Length % 2 == 1 ? difference : -difference;
        }

        PackedPolynomial c = Part(2);
        return (difference * difference) + ((a - c) * (b - c));
    }

    // The derivative of G takes δ to every p-th term of slope·δ. This is the δ that exceeds that by the error.
    private static PAdicNumber Correction(PAdicNumber slope, PAdicNumber error, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        int precision = error.Precision, half = (precision + 1) / 2;
        if (precision == 1)
        {
            return error;
        }

        slope = slope.At(precision);
        PAdicNumber low = Correction(slope, error.At(half), cancellation).At(precision);
        PAdicNumber rest = (error + EveryPthTerm(slope, low) - low).ShiftDown(half);
        return low + Correction(slope, rest, cancellation).ShiftUp(half);
    }

    // A cofactor has (p − 1)·n + 1 terms, and the other factor n + 1.
    private static PAdicNumber EveryPthTerm(PAdicNumber cofactor, PAdicNumber other) =>
        new(other.Ring, other.Precision, (cofactor.Value * other.Value).Gather(0, other.Ring.P, other.Value.Length));
}
