using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Polynomials.Packed;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>
/// The norm of a unit of Z_q, as the exponential of the trace of its logarithm (Satoh, Skjernaa and Taguchi 2003).
/// The unit and the result have <paramref name="digits"/> digits.
/// </summary>
internal sealed class NormLogarithm(int p, int digits)
{
    // The giant steps of the series need ever fewer digits, so on average one costs this share of a full product.
    private const double GiantStepCost = 0.4;

    // Each p-th power that is taken first shortens the series. This many balance the two costs.
    private readonly int _powerings =
        Math.Max(0, (int)Math.Round(Math.Cbrt(GiantStepCost * digits / Math.Pow(Math.Log2(p), 2))) - Zeros(p));

    public int WorkingPrecision => digits + _powerings + LostDigits;

    // The zeros that the argument of the series begins with.
    private int Gain => Zeros(p) + _powerings;

    // No index in the series is a multiple of a higher power of p than this.
    private int LostDigits => (int)Math.Log((2.0 * (digits + _powerings) / Gain) + 1, p);

    /// <summary>For a unit that is 1 modulo p, and modulo 4 if p is 2.</summary>
    public BigInteger Norm(PAdicNumber nearOne) => Exponential(TraceOfLogarithm(nearOne), BigInteger.Pow(p, digits));

    /// <summary>A square root of the norm, which must be a square. For an odd p.</summary>
    public BigInteger RootOfNorm(PAdicNumber unit, CancellationToken cancellation)
    {
        // a^p/σ(a) is 1 modulo p, and its norm is the (p − 1)-th power of that of a.
        BigInteger modulus = BigInteger.Pow(p, digits);
        BigInteger logarithm = TraceOfLogarithm(unit.Power(p) * unit.Inverse().Frobenius());

        // The logarithm loses a root of unity, which the norm modulo p gives back.
        int residue = (int)unit.Residue.Norm(cancellation), root = 1;
        while (root < p && root * root % p != residue)
        {
            root++;
        }

        if (root == p)
        {
            throw new ArithmeticException("The norm is not a square.");
        }

        BigInteger rootOfUnity = Big.ModPow(root, modulus / p, modulus);
        return rootOfUnity * Exponential(logarithm * Big.Invert(2 * (p - 1), modulus)!.Value % modulus, modulus) % modulus;
    }

    private static int Zeros(int p) => p == 2 ? 2 : 1;

    // log(1 + x) = x − x²/2 + …, in runs of terms that share the first powers of x (Paterson and Stockmeyer 1973).
    private BigInteger TraceOfLogarithm(PAdicNumber nearOne)
    {
        UnramifiedRing ring = nearOne.Ring;
        int precision = WorkingPrecision, terms = (precision - 1) / Gain;
        int run = (int)Math.Ceiling(Math.Sqrt(GiantStepCost * terms)), runDigits = run * Gain;
        var powers = new PAdicNumber[run];
        powers[0] = nearOne.At(precision).Power(BigInteger.Pow(p, _powerings)) - ring.Constant(1, precision);
        for (int i = 1; i < run; i++)
        {
            powers[i] = powers[i / 2] * powers[(i - 1) / 2];
        }

        PAdicNumber giantStep = powers[^1].ShiftDown(runDigits);
        PAdicNumber? sum = null;
        for (int skipped = (terms - 1) / run * run; skipped >= 0; skipped -= run)
        {
            PAdicNumber lower = RunOfTerms(powers, skipped, precision - (skipped * Gain));
            sum = sum is null ? lower : lower + (sum * giantStep.At(sum.Precision)).ShiftUp(runDigits);
        }

        return ring.Trace(sum!) / BigInteger.Pow(p, _powerings + LostDigits);
    }

    // The terms that follow the skipped ones, divided by x^skipped and multiplied by p^LostDigits.
    private PAdicNumber RunOfTerms(PAdicNumber[] powers, int skipped, int precision)
    {
        UnramifiedRing ring = powers[0].Ring;
        CoefficientRing coefficients = ring.Coefficients(precision);
        int count = Math.Min(powers.Length, (precision - 1) / Gain);
        var weights = new BigInteger[count];
        var terms = new PackedPolynomial[count];
        for (int i = 0, k = skipped + 1; i < count; i++, k++)
        {
            (int lost, BigInteger unit) = Big.RemoveFactor(k, p);
            BigInteger weight = BigInteger.Pow(p, LostDigits - lost) * Big.Invert(unit, coefficients.Modulus)!.Value;
            (weights[i], terms[i]) = (k % 2 == 0 ? -weight : weight, powers[i].At(precision).Value);
        }

        return new PAdicNumber(ring, precision, PackedPolynomial.Combine(terms, PackedPolynomial.Of(coefficients, weights))[0]);
    }

    // For a multiple of p, or of 4. Then x^k/k! is a multiple of p^(k/2), and Horner's rule sums the series as one fraction.
    private BigInteger Exponential(BigInteger x, BigInteger modulus)
    {
        BigInteger numerator = 1, denominator = 1, wide = BigInteger.Pow(modulus, 3);
        for (int k = 2 * digits; k > 0; k--)
        {
            denominator *= k;
            numerator = Big.Mod(denominator + (x * numerator), wide);
        }

        BigInteger unit = Big.RemoveFactor(denominator, p).Cofactor;
        return numerator / (denominator / unit) * Big.Invert(unit, modulus)!.Value % modulus;
    }
}
