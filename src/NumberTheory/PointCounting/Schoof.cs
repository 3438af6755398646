using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// The trace t modulo a prime l other than the characteristic, from π² + q = t·π on the points of order l
/// (Schoof 1985). The formulas never divide, so the one case that splits ψ_l is found by a gcd.
/// </summary>
internal static class Schoof
{
    public static TraceResidue Residue(Curve curve, int l, CancellationToken cancellation)
    {
        int? trace = l == 2 ? Parity(curve, cancellation) : OddResidue(curve, l, cancellation);
        return new TraceResidue(l, ResidueSource.Schoof, [trace ?? throw new ArithmeticException($"Frobenius has no trace modulo {l}.")]);
    }

    // The order is even exactly when the cubic has a root.
    private static int Parity(Curve curve, CancellationToken cancellation)
    {
        var ring = new QuotientRing(curve.Cubic, cancellation);
        return (ring.PowerOfX(curve.Field.Size) - ring.X).CommonFactor().Degree > 0 ? 0 : 1;
    }

    private static int? OddResidue(Curve curve, int l, CancellationToken cancellation)
    {
        var torsion = new GenericTorsion(curve, DivisionPolynomials.Of(curve)[l], cancellation);
        Coset x = torsion.FrobeniusOfX(), y = torsion.FrobeniusOfY();
        var frobenius = new Composition(x, uses: 2);
        JacobianPoint<Coset> image = torsion.Image(x, y), secondImage = torsion.Image(frobenius.Apply(x), y * frobenius.Apply(y));
        int q = (int)(curve.Field.Size % l);
        JacobianPoint<Coset> multiple = torsion.Point.Times(q, torsion.A);
        if (SharingX(secondImage, multiple).Degree > 0)
        {
            return ResidueWhereImagesMeet(torsion, image, q, l);
        }

        JacobianPoint<Coset> sum = multiple.Plus(secondImage, torsion.A);
        Coset square = sum.Z * sum.Z;
        JacobianPoint<Coset> scaledImage = new(image.X * square, image.Y * square * sum.Z, sum.Z);
        Coset scaledA = torsion.A * square * square;
        return GenericTorsion.Logarithm(scaledImage, scaledA, sum.X, sum.Y, l);
    }

    // π²P = −qP for some P gives t = 0. π²P = qP gives a double eigenvalue ±w with w² = q, and t = ±2w.
    private static int ResidueWhereImagesMeet(GenericTorsion torsion, JacobianPoint<Coset> image, int q, int l)
    {
        int w = Enumerable.Range(1, l / 2).FirstOrDefault(root => root * root % l == q);
        if (w == 0)
        {
            return 0;
        }

        JacobianPoint<Coset> multiple = torsion.Point.Times(w, torsion.A);
        Polynomial eigenspace = SharingX(image, multiple);
        if (eigenspace.Degree == 0)
        {
            return 0;
        }

        Coset rise = (image.Y * multiple.Z * multiple.Z * multiple.Z) - multiple.Y;
        return rise.Value.DivRem(eigenspace).Remainder.IsZero ? 2 * w : l - (2 * w);
    }

    private static Polynomial SharingX(JacobianPoint<Coset> affine, JacobianPoint<Coset> other) =>
        ((affine.X * other.Z * other.Z) - other.X).CommonFactor();
}
