using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>The point (X, y·Y), whose coordinates are functions of a point (x, y) of order l.</summary>
internal sealed record TorsionPoint(Coset X, Coset Y);

/// <summary>The affine group law modulo a division polynomial, as Schoof's algorithm is taught (Washington, section 4.5).</summary>
internal sealed class TorsionRing
{
    private readonly Curve _curve;
    private readonly QuotientRing _ring;
    private readonly Coset _cubic;

    /// <param name="l">An odd prime other than the characteristic.</param>
    public TorsionRing(Curve curve, int l, CancellationToken cancellation)
    {
        DivisionPolynomial = DivisionPolynomials.Of(curve)[l];
        (_curve, _ring) = (curve, new QuotientRing(DivisionPolynomial, cancellation));
        _cubic = _ring[curve.Cubic];
        Point = new TorsionPoint(_ring.X, _ring[curve.Field[1]]);
    }

    public Polynomial DivisionPolynomial { get; }

    /// <summary>(x, y) itself.</summary>
    public TorsionPoint Point { get; }

    /// <summary>(x^q, y^q), for a power q of the field's size.</summary>
    public TorsionPoint Frobenius(BigInteger q) => new(_ring.PowerOfX(q), _cubic.Power(q / 2));

    /// <summary>The point, twice it, and so on. Those from the l-th on must not be asked for.</summary>
    public IEnumerable<TorsionPoint> Multiples(TorsionPoint point)
    {
        yield return point;
        Coset tangent = ((3 * point.X * point.X) + _ring[_curve.A]) * Inverse(2 * _cubic * point.Y);
        for (TorsionPoint multiple = Third(point, point, tangent); ; multiple = Add(multiple, point))
        {
            yield return multiple;
        }
    }

    /// <summary>For points whose x differ at every root of the division polynomial.</summary>
    public TorsionPoint Add(TorsionPoint p, TorsionPoint q) => Third(p, q, (q.Y - p.Y) * Inverse(q.X - p.X));

    // The slope is y times this coset, and y² is the cubic.
    private TorsionPoint Third(TorsionPoint p, TorsionPoint q, Coset slope)
    {
        Coset x = (_cubic * slope * slope) - p.X - q.X;
        return new TorsionPoint(x, (slope * (p.X - x)) - p.Y);
    }

    // By the extended Euclidean algorithm.
    private Coset Inverse(Coset value)
    {
        (Polynomial previous, Polynomial current) = (DivisionPolynomial, value.Value);
        (Polynomial previousFactor, Polynomial factor) = (Polynomial.Of(_curve.Field), Polynomial.Monomial(_curve.Field, 0));
        while (current.Degree > 0)
        {
            (Polynomial quotient, Polynomial remainder) = previous.DivRem(current);
            (previous, current) = (current, remainder);
            (previousFactor, factor) = (factor, previousFactor - (quotient * factor));
        }

        return _ring[current[0].Inverse() * factor];
    }
}
