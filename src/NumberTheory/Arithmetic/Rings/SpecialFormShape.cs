using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>How numbers modulo k·2^n ± 1 are cut into 2·Points digits of nearly equal length. The top digit's radix includes k.</summary>
internal sealed record SpecialFormShape(SpecialForm Form, FourierPlan Plan)
{
    public const int FewestDigitBits = 6;

    /// <summary>A column has at most 52 bits, so a carry dies within this many of the shortest digits.</summary>
    public const int LongestCarry = (52 / FewestDigitBits) + 1;

    /// <summary>How many bits of a double the sums of products may fill; errors then stay near 0.1.</summary>
    private const double UsableBits = 48;

    /// <summary>A sum of D random products has the root of D times their size, and its rounding error grows a little faster.</summary>
    private const double ErrorGrowth = 0.6;

    public int Digits => 2 * Plan.Points;

    /// <summary>The bits that the digits share evenly: n, and as many of k's as still let the top digit start by bit n.</summary>
    public int Span => Form.Exponent + (int)Math.Min(Form.K.GetBitLength() - 1, Form.Exponent / Digits);

    /// <summary>
    /// For an odd modulus, the fastest shape with room for rounding and the given number of bits a digit more; null if k is too large.
    /// </summary>
    public static SpecialFormShape? For(BigInteger modulus, int spread, int spareBits = 0)
    {
        var form = SpecialForm.Of(modulus);
        if (form.K.GetBitLength() > UsableBits / 2)
        {
            return null;
        }

        long fewestPoints = Math.Max((long)(form.Exponent / UsableBits), (LongestCarry + 1) * spread);
        FourierPlan? plan = FourierPlan.Cheapest(spread, fewestPoints, plan => Ends(new SpecialFormShape(form, plan)));
        return plan is not null && new SpecialFormShape(form, plan) is { IsTooFine: false } shape ? shape : null;

        bool Ends(SpecialFormShape shape) => shape.IsTooFine || shape.FilledBits + (2 * spareBits) <= UsableBits;
    }

    private bool IsTooFine => Form.Exponent / Digits < FewestDigitBits;

    // Multiplying by k costs its bits, and those of them outside the span cost again, through unequal weights.
    private double FilledBits =>
        (2.0 * Span / Digits) + (2 * BigInteger.Log(Form.K, 2)) - (Span - Form.Exponent) + (ErrorGrowth * Math.Log2(Digits));
}
