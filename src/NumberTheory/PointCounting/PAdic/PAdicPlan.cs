using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>Which p-adic method suits the field of p^degree elements, and whether it is worth running. Costs are rough seconds.</summary>
internal sealed class PAdicPlan(BigInteger p, int degree)
{
    private const double MostSeconds = 600;
    private const int LargestPrime = 1 << 20;

    // Measured on a Zen 3. Only their ratios choose a method.
    private const double SecondsPerModularBit = 6e-9;
    private const double SecondsPerStep = 3e-6;
    private const double SecondsPerStepBit = 3e-9;
    private const double SecondsPerGiantStep = 4e-6;
    private const double SecondsPerSeaUnit = 6e-9;

    /// <summary>The digits that tell all traces within Hasse's bound apart: p^digits > 4√q.</summary>
    public int Digits { get; } = (int)((degree / 2.0) + (2.001 / BigInteger.Log(p, 2))) + 1;

    public bool UsesKedlaya => Kedlaya.Applies(p, Digits) && KedlayaSeconds < LiftSeconds;

    public bool IsFeasible => degree >= 3 && p < LargestPrime && Seconds < MostSeconds;

    /// <summary>Whether it is also quicker than the methods that work on points.</summary>
    public bool IsBest => IsFeasible && (!HasAlternative || Seconds < OtherSeconds);

    private bool HasAlternative =>
        p > 3 && degree <= CountLimits.MostFieldDegree && CountPlan.HasPrimesForSea(p, BigInteger.Pow(p, degree).GetBitLength());

    private double Bits => degree * BigInteger.Log(p, 2);

    private double Seconds => UsesKedlaya ? KedlayaSeconds : LiftSeconds;

    // The modular polynomial takes p products of p² terms. The lift itself never takes longer than a few seconds.
    private double LiftSeconds => SecondsPerModularBit * Math.Pow((double)p, 3) * Bits;

    private double KedlayaSeconds => 3 * (double)p * Digits * Digits * (SecondsPerStep + (SecondsPerStepBit * degree * Bits));

    // Baby and giant steps, or SEA, whichever is quicker.
    private double OtherSeconds =>
        Math.Pow(degree, 1.5) * Math.Min(SecondsPerGiantStep * Math.Pow(2, Bits / 4), SecondsPerSeaUnit * Math.Pow(Bits, 3));

    /// <summary>The trace of a curve with this invariant, or of its quadratic twist. The invariant generates the field.</summary>
    public BigInteger TraceUpToSign(GaloisElement j, CancellationToken cancellation)
    {
        BigInteger modulus = BigInteger.Pow(p, Digits);
        BigInteger residue = UsesKedlaya ? Kedlaya.Trace(j, Digits, cancellation) : CanonicalLift.Trace(j, Digits, cancellation);
        return BigInteger.Min(residue, Big.Mod(-residue, modulus));
    }
}
