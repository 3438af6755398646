using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// All points whose x is a root of a factor of ψ_l, handled at once as the point (x, y) over F_q[x]/(factor).
/// With f = x³ + ax + b, a point (u, y·v) is held as (f·u, f²·v) on the twist by f, which removes y.
/// </summary>
internal sealed class GenericTorsion
{
    private readonly Coset _cubic;
    private readonly Coset _cubicSquared;
    private readonly Frobenius _frobenius;

    public GenericTorsion(Curve curve, Polynomial factor, CancellationToken cancellation)
    {
        Ring = new QuotientRing(factor, cancellation);
        _frobenius = new Frobenius(Ring);
        _cubic = Ring[curve.Cubic];
        _cubicSquared = _cubic * _cubic;
        A = Ring[curve.A] * _cubicSquared;
        Point = Image(Ring.X, Ring[curve.Field[1]]);
    }

    public QuotientRing Ring { get; }

    /// <summary>The coefficient a of the twist.</summary>
    public Coset A { get; }

    public JacobianPoint<Coset> Point { get; }

    public Coset FrobeniusOfX() => _frobenius.OfX();

    /// <summary>y^q divided by y.</summary>
    public Coset FrobeniusOfY() => _frobenius.HalfPower(_cubic);

    /// <summary>The point (u, y·v).</summary>
    public JacobianPoint<Coset> Image(Coset u, Coset v) => new(_cubic * u, _cubicSquared * v, Ring[Ring.Modulus.Field[1]]);

    /// <summary>
    /// The k in (0, l) with k·start = target, or null. Both have the same Z. Without <paramref name="targetX"/>, only
    /// y is compared. Meloni's addition (2007) keeps all three points on one Z, so a step takes eight products at most.
    /// </summary>
    public static int? Logarithm(JacobianPoint<Coset> start, Coset a, Coset? targetX, Coset targetY, int l)
    {
        (Coset x, Coset y, Coset startX, Coset startY) = (start.X, start.Y, start.X, start.Y);
        for (int k = 1; k <= l / 2; k++)
        {
            if (k == 2)
            {
                (x, y, Coset z) = (start with { Z = a.Ring[a.Value.Field[1]] }).Twice(a);
                Coset square = z * z, cube = square * z;
                (startX, startY) = (startX * square, startY * cube);
                (targetX, targetY) = (targetX is null ? null : targetX * square, targetY * cube);
            }
            else if (k > 2)
            {
                Coset run = startX - x, rise = startY - y, square = run * run, scaledX = x * square;
                startX *= square;
                Coset cube = startX - scaledX;
                (startY, targetX, targetY) = (startY * cube, targetX is null ? null : targetX * square, targetY * cube);
                x = (rise * rise) - startX - scaledX;
                y = (rise * (startX - x)) - startY;
            }

            int sign = targetX?.IsEqualTo(x) == false ? 0 : y.IsEqualTo(targetY) ? 1 : (y + targetY).IsZero ? -1 : 0;
            if (sign != 0)
            {
                return (l + (sign * k)) % l;
            }
        }

        return null;
    }
}
