using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Polynomials.Packed;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>
/// Z_q, the p-adic integers with a field F_q of degree n ≥ 2 as their residues, up to some precision. The modulus is
/// Teichmüller's, whose roots are roots of unity, so that the Frobenius σ takes z to z^p (Harley 2002). Not for several threads at once.
/// </summary>
internal sealed class UnramifiedRing
{
    private readonly CancellationToken _cancellation;
    private readonly CoefficientRing?[] _coefficients;
    private readonly PackedQuotient?[] _quotients;

    // The powers of the p-th root of z, modulo p.
    private readonly PackedPolynomial[] _rootPowers;

    // The modulus at the highest precision that has been reached.
    private PackedQuotient _finest;

    /// <summary>Every product in the ring checks <paramref name="cancellation"/>.</summary>
    public UnramifiedRing(GaloisField field, int precision, CancellationToken cancellation)
    {
        Field = field;
        P = (int)field.Characteristic;
        _cancellation = cancellation;
        _coefficients = new CoefficientRing[precision + 1];
        _quotients = new PackedQuotient[precision + 1];
        _finest = new PackedQuotient(PackedPolynomial.Of(Coefficients(1), field.Modulus));
        _rootPowers = new PackedPolynomial[Math.Min(P, field.Degree)];
        GaloisElement root = field.Z.Power(field.Size / P, cancellation), power = field[1];
        for (int i = 0; i < _rootPowers.Length; i++, power *= root)
        {
            _rootPowers[i] = Lift(power).Value;
        }

        if (P <= TeichmullerModulus.LargestPrime)
        {
            _finest = new PackedQuotient(TeichmullerModulus.Lift(this, precision, cancellation).Value);
        }
        else
        {
            LiftModulus(precision);
        }
    }

    public GaloisField Field { get; }

    public int P { get; }

    /// <summary>The integers modulo p^precision.</summary>
    public CoefficientRing Coefficients(int precision) => _coefficients[precision] ??= new CoefficientRing(BigInteger.Pow(P, precision));

    public PAdicNumber Lift(GaloisElement element) => new(this, 1, PackedPolynomial.Of(Coefficients(1), element.Coordinates));

    public PAdicNumber Constant(BigInteger value, int precision) =>
        new(this, precision, PackedPolynomial.Of(Coefficients(precision), value));

    /// <summary>The number that a polynomial in z of any degree stands for. It takes over the polynomial, which is lost.</summary>
    public PAdicNumber Reduce(PackedPolynomial value, int precision)
    {
        SafePoint.Reach(_cancellation);
        return new PAdicNumber(this, precision, Quotient(precision).Reduce(value));
    }

    /// <summary>The sum of the conjugates. By Euler's formula it is the top coordinate of a·f′(z), with f the modulus.</summary>
    public BigInteger Trace(PAdicNumber a)
    {
        PackedPolynomial modulus = Quotient(a.Precision).Modulus;
        var derivative = new BigInteger[Field.Degree];
        for (int i = 0; i < derivative.Length; i++)
        {
            derivative[i] = (i + 1) * modulus[i + 1];
        }

        return Reduce(PackedPolynomial.Of(modulus.Ring, derivative) * a.Value, a.Precision).Value[Field.Degree - 1];
    }

    /// <summary>
    /// The x with σ(x) + b·x + c = 0, to the precision of c, for a b that p divides. Each half of the digits is a smaller such
    /// problem.
    /// </summary>
    public PAdicNumber Solve(PAdicNumber b, PAdicNumber c)
    {
        int precision = c.Precision, half = (precision + 1) / 2;
        if (precision == 1)
        {
            return PthRoot(-c.Value);
        }

        b = b.At(precision);
        PAdicNumber low = Solve(b, c.At(half)).At(precision);

        // The image under σ is the longest term before it is reduced, so the others are added into it.
        PackedPolynomial sum = low.Value.Spread(P);
        sum.Ring.Add(sum.Limbs, (b.Value * low.Value).Limbs);
        sum.Ring.Add(sum.Limbs, c.Value.Limbs);
        PAdicNumber error = Reduce(sum, precision);
        return low + Solve(b, error.ShiftDown(half)).ShiftUp(half);
    }

    private PackedQuotient Quotient(int precision) => _quotients[precision] ??= _finest.In(Coefficients(precision));

    // Modulo p, the root of Σ z^r·g_r(z^p) is Σ z^(r/p)·g_r(z).
    private PAdicNumber PthRoot(PackedPolynomial value)
    {
        value = value.Slice(0, Field.Degree);
        PackedPolynomial Part(int r) => value.Gather(r, P, (value.Length - r + P - 1) / P);
        PackedPolynomial root = Part(0);
        for (int r = 1; r < _rootPowers.Length; r++)
        {
            root += _rootPowers[r] * Part(r);
        }

        return Reduce(root, 1);
    }

    // For any p: the modulus f must divide f(z^p).
    // If f(z^p) = Q·f + p^k·V, then f + p^k·Δ does so to twice the digits when σ(Δ) − Q·Δ + V = 0.
    private void LiftModulus(int precision)
    {
        if (precision == 1)
        {
            return;
        }

        int known = (precision + 1) / 2, missing = precision - known;
        LiftModulus(known);
        PackedPolynomial modulus = _finest.Modulus.In(Coefficients(precision));
        (PackedPolynomial quotient, PackedPolynomial remainder) = new PackedQuotient(modulus).DivRem(modulus.Spread(P));
        PAdicNumber error = new PAdicNumber(this, precision, remainder).ShiftDown(known);
        PAdicNumber correction = Solve(Reduce(-quotient.In(Coefficients(missing)), missing), error);
        _finest = new PackedQuotient(modulus + correction.ShiftUp(known).Value);
    }
}
