using Downrun.NumberTheory.Polynomials.Packed;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>Φ_p(X, Y) = 0 in Z_q, up to some precision, which the invariant J of the canonical lift solves with Y = σJ.</summary>
internal sealed class ClassicalEquation(UnramifiedRing ring, int mostDigits, CancellationToken cancellation)
{
    private readonly PackedPolynomial[] _modular = ClassicalModularPolynomial.Compute(ring.P, ring.Coefficients(mostDigits), cancellation);

    public Tangent Near(PAdicNumber x, PAdicNumber y, int slopeDigits)
    {
        PAdicNumber[] powers = Powers(x), inY = InY(powers);
        PAdicNumber roughY = y.At(slopeDigits);
        return new(Horner(inY, y), SlopeInX(powers, roughY), SlopeInY(inY, roughY));
    }

    /// <summary>−p·Φ_Y/Φ_X at the lift, whose norm is u². It has one digit fewer than the invariant.</summary>
    public PAdicNumber SquaredRatio(PAdicNumber invariant)
    {
        PAdicNumber y = invariant.Frobenius();
        PAdicNumber[] powers = Powers(invariant);
        PAdicNumber slopeX = SlopeInX(powers, y).ShiftDown(1);
        return -SlopeInY(InY(powers), y).At(slopeX.Precision) * slopeX.Inverse();
    }

    private static PAdicNumber Horner(PAdicNumber[] coefficients, PAdicNumber y)
    {
        PAdicNumber value = coefficients[^1].At(y.Precision);
        for (int i = coefficients.Length - 2; i >= 0; i--)
        {
            value = (value * y) + coefficients[i].At(y.Precision);
        }

        return value;
    }

    private static PAdicNumber SlopeInY(PAdicNumber[] coefficients, PAdicNumber y) =>
        Horner([.. coefficients.Skip(1).Select((coefficient, i) => (i + 1) * coefficient)], y);

    private PAdicNumber[] Powers(PAdicNumber x)
    {
        var powers = new PAdicNumber[ring.P + 2];
        (powers[0], powers[1]) = (ring.Constant(1, x.Precision), x);
        for (int i = 2; i < powers.Length; i++)
        {
            powers[i] = powers[i / 2] * powers[i - (i / 2)];
        }

        return powers;
    }

    private PAdicNumber SlopeInX(PAdicNumber[] powers, PAdicNumber y)
    {
        PAdicNumber[] derivatives = [.. powers.Select((_, i) => i * powers[Math.Max(0, i - 1)].At(y.Precision))];
        return Horner(InY(derivatives), y);
    }

    // Φ as a polynomial in Y, with these values in place of the powers of X.
    private PAdicNumber[] InY(PAdicNumber[] powers)
    {
        int precision = powers[0].Precision;
        PackedPolynomial[] rows = Array.ConvertAll(_modular, row => row.In(ring.Coefficients(precision)));
        PackedPolynomial[] sums = PackedPolynomial.Combine(Array.ConvertAll(powers, power => power.Value), rows);
        return Array.ConvertAll(sums, sum => new PAdicNumber(ring, precision, sum));
    }
}
