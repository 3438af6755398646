using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// The trace t modulo a prime l other than the characteristic, from π² + q = t·π on the points of order l
/// (Schoof 1985). The formulas never divide, so ψ_l is never split.
/// </summary>
internal static class Schoof
{
    public static TraceResidue Residue(Curve curve, int l, CancellationToken cancellation)
    {
        int? trace = l == 2 ? Parity(curve, cancellation) : OddResidue(curve, l, cancellation);
        return new TraceResidue(l, ResidueSource.Schoof, [trace ?? throw new ArithmeticException($"Frobenius has no trace modulo {l}.")]);
    }

    // The order is even exactly when the cubic has a root. It has one if its discriminant is no square, and else none or three.
    private static int Parity(Curve curve, CancellationToken cancellation)
    {
        if (curve.Discriminant.QuadraticCharacter() == -1)
        {
            return 0;
        }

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
        JacobianPoint<Coset> multiple = Multiple(torsion, q, l);
        if (HasSameX(secondImage, multiple))
        {
            return ResidueWhereImagesMeet(torsion, image, q, l);
        }

        // If π²P = qP for only some P, the sum is (0, 0, 0) there. That fits every t, and the other points decide.
        JacobianPoint<Coset> sum = multiple.Plus(secondImage, torsion.A);
        Coset square = sum.Z * sum.Z;
        JacobianPoint<Coset> scaledImage = new(image.X * square, image.Y * square * sum.Z, sum.Z);
        Coset scaledA = torsion.A * square * square;
        return GenericTorsion.Logarithm(scaledImage, scaledA, sum.X, sum.Y, l);
    }

    // π² = −q gives t = 0. Otherwise π² = q, so that π is a number ±w with w² = q, and t = ±2w.
    private static int ResidueWhereImagesMeet(GenericTorsion torsion, JacobianPoint<Coset> image, int q, int l)
    {
        int w = Enumerable.Range(1, l / 2).FirstOrDefault(root => root * root % l == q);
        JacobianPoint<Coset>? multiple = w == 0 ? null : Multiple(torsion, w, l);
        if (multiple is null || !HasSameX(image, multiple))
        {
            return 0;
        }

        return (image.Y * multiple.Z * multiple.Z * multiple.Z).IsEqualTo(multiple.Y) ? 2 * w : l - (2 * w);
    }

    private static JacobianPoint<Coset> Multiple(GenericTorsion torsion, int k, int l)
    {
        JacobianPoint<Coset> multiple = torsion.Point.Times(Math.Min(k, l - k), torsion.A);
        return 2 * k < l ? multiple : multiple with { Y = -1 * multiple.Y };
    }

    private static bool HasSameX(JacobianPoint<Coset> affine, JacobianPoint<Coset> other) =>
        (affine.X * other.Z * other.Z).IsEqualTo(other.X);
}
