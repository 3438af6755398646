using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Curves;

/// <summary>The first division polynomials of a curve, from which <see cref="DivisionRecurrence{T}"/> finds all others.</summary>
internal static class DivisionPolynomials
{
    // One that is written out has at most this many coordinates in F_p, and this many bits.
    private const int MostCoordinates = 100_000;
    private const int MostBits = 1 << 23;

    public static DivisionRecurrence<Polynomial> Of(Curve curve)
    {
        (Field field, Element a, Element b) = (curve.Field, curve.A, curve.B);
        Polynomial one = Polynomial.Monomial(field, 0);
        Polynomial third = Polynomial.Of(field, -(a * a), 12 * b, 6 * a, field[0], field[3]);
        Element constant = (-16 * b * b) - (2 * a * a * a);
        Polynomial fourth = Polynomial.Of(field, constant, -8 * a * b, -10 * a * a, 40 * b, 10 * a, field[0], field[2]);
        return new([one, one, third, fourth], field[16] * curve.Cubic * curve.Cubic, (f, g) => f * g, (f, g) => f - g);
    }

    public static DivisionRecurrence<GaloisPolynomial> Of(WeierstrassCurve curve, CancellationToken cancellation)
    {
        GaloisField field = curve.Field;
        (GaloisElement b2, GaloisElement b4, GaloisElement b6, GaloisElement b8) = (curve.B2, curve.B4, curve.B6, curve.B8);
        GaloisPolynomial one = new(field, [field[1]]), square = new(field, [b6, 2 * b4, b2, field[4]]);
        GaloisPolynomial third = new(field, [b8, 3 * b6, 3 * b4, b2, field[3]]);
        GaloisPolynomial fourth = new(field, [(b4 * b8) - (b6 * b6), (b2 * b8) - (b4 * b6), 10 * b8, 10 * b6, 5 * b4, b2, field[2]]);
        return new([one, one, third, fourth], square.Times(square, cancellation), (f, g) => f.Times(g, cancellation), (f, g) => f - g);
    }

    /// <exception cref="InputException">The index is not positive, or its polynomial is too long to write out.</exception>
    public static int CheckIndex(BigInteger index, GaloisField field)
    {
        double mostTerms = Math.Min(MostCoordinates / field.Degree, MostBits / (double)field.Size.GetBitLength());
        int largest = (int)Math.Sqrt(2 * mostTerms);
        return index < 1 ? throw new InputException("the index of a division polynomial must be positive")
            : index > largest ? throw new InputException($"that polynomial is too long to print; here the index goes up to {largest}")
            : (int)index;
    }
}
