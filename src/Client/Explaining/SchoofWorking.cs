using Downrun.Client.Output;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The trace modulo one prime l by Schoof's algorithm, in the steps of Washington, Elliptic Curves, section 4.5.</summary>
internal sealed class SchoofWorking(Curve curve, int l, CancellationToken cancellation)
{
    // Up to these, the inverses of one prime take under a second.
    private const int LargestPrime = 13;
    private const int MostBits = 128;

    private readonly BigInteger _q = curve.Field.Size;
    private readonly List<string> _lines = [];

    public static string[] Theorem { get; } =
    [
        "Theorem (Schoof): a point (x, y) of odd prime order l has (x^(q^2), y^(q^2)) + q*(x, y) = t*(x^q, y^q). Its x is a root of the",
        "division polynomial psi_l, so x is taken modulo that, and y^2 is replaced by the cubic. Below, k*(x, y) is (x_k, y_k).",
    ];

    public static bool Takes(CurveEquation curve, TraceResidue residue) =>
        residue is { Source: ResidueSource.Schoof, Prime: <= LargestPrime } && curve.IsShort && curve.FieldSize.GetBitLength() <= MostBits;

    /// <exception cref="UserError">The working ends in another residue than the count's.</exception>
    public IEnumerable<string> Lines(int residue)
    {
        int found = l == 2 ? Parity() : OddResidue(new TorsionRing(curve, l, cancellation));
        RequireAgreement((found - residue) % l == 0, $"it gives t = {found} modulo {l}");
        return _lines;
    }

    private static string Of(Polynomial polynomial)
    {
        AlgebraText text = AlgebraText.Brief;
        string Coefficient(int power) => text.Polynomial(polynomial[power].Coordinates.Select(text.Of), "z");
        return text.Polynomial(Enumerable.Range(0, polynomial.Length).Select(Coefficient), "x");
    }

    private static string Of(TorsionPoint point) =>
        $"({Of(point.X.Value)}, {(Of(point.Y.Value) is var factor and not "1" ? $"y*({factor})" : "y")})";

    private int Parity()
    {
        var ring = new QuotientRing(curve.Cubic, cancellation);
        Coset power = ring.PowerOfX(_q);
        Polynomial gcd = (power - ring.X).CommonFactor();
        _lines.Add($"x^q = {Of(power.Value)} modulo the cubic {Of(curve.Cubic)}");
        _lines.Add($"gcd(x^q - x, cubic) = {Of(gcd)}, so {(gcd.Degree > 0 ? "a" : "no")} point has order 2");
        return gcd.Degree > 0 ? 0 : 1;
    }

    private int OddResidue(TorsionRing ring)
    {
        int k = (int)(_q % l);
        (TorsionPoint image, TorsionPoint secondImage) = (ring.Frobenius(_q), ring.Frobenius(_q * _q));
        TorsionPoint multiple = ring.Multiples(ring.Point).ElementAt(k - 1);
        Polynomial gcd = (secondImage.X - multiple.X).CommonFactor();
        _lines.Add($"psi_{l} = {Of(ring.DivisionPolynomial)}");
        _lines.Add($"(x^q, y^q) = {Of(image)}");
        _lines.Add($"(x^(q^2), y^(q^2)) = {Of(secondImage)}");
        _lines.Add($"q = {k} (mod {l}), and (x_{k}, y_{k}) = {Of(multiple)}");
        _lines.Add($"gcd(x^(q^2) - x_{k}, psi_{l}) = {Of(gcd)}, so the two points {(gcd.Degree > 0 ? "can" : "never")} share their x");
        return gcd.Degree > 0 ? ByEigenvalue(ring, image, k) : BySum(ring, image, ring.Add(secondImage, multiple));
    }

    private int BySum(TorsionRing ring, TorsionPoint image, TorsionPoint sum)
    {
        _lines.Add($"their sum is {Of(sum)}");
        foreach ((int index, TorsionPoint multiple) in ring.Multiples(image).Take(l / 2).Index())
        {
            int t = index + 1;
            if (!multiple.X.IsEqualTo(sum.X))
            {
                _lines.Add($"{t}*(x^q, y^q) has another x: {Of(multiple.X.Value)}");
                continue;
            }

            (string which, int trace) = multiple.Y.IsEqualTo(sum.Y) ? ("that", t) : ("the opposite", -t);
            _lines.Add($"{t}*(x^q, y^q) = {Of(multiple)} has that x and {which} y, so t = {trace}");
            return trace;
        }

        throw Disagreement($"no multiple fits modulo {l}");
    }

    // The two points are opposite, and t = 0; or they are equal, and Frobenius has the double eigenvalue w or −w, with w² = q.
    private int ByEigenvalue(TorsionRing ring, TorsionPoint image, int k)
    {
        int w = Enumerable.Range(1, l / 2).FirstOrDefault(root => root * root % l == k);
        if (w == 0)
        {
            _lines.Add($"{k} is no square modulo {l}, so there they are opposite, and t = 0");
            return 0;
        }

        TorsionPoint multiple = ring.Multiples(ring.Point).ElementAt(w - 1);
        Polynomial gcd = (image.X - multiple.X).CommonFactor();
        _lines.Add($"{k} = {w}^2 (mod {l}), and (x_{w}, y_{w}) = {Of(multiple)}");
        _lines.Add($"gcd(x^q - x_{w}, psi_{l}) = {Of(gcd)}, so there they are {(gcd.Degree > 0 ? "equal" : "opposite, and t = 0")}");
        if (gcd.Degree == 0)
        {
            return 0;
        }

        Polynomial difference = (image.Y - multiple.Y).Value.DivRem(gcd).Remainder;
        int t = difference.IsZero ? 2 * w : -2 * w;
        _lines.Add($"(y^q - y_{w})/y = {Of(difference)} modulo {Of(gcd)}, so Frobenius multiplies by {t / 2} there, and t = {t}");
        return t;
    }
}
