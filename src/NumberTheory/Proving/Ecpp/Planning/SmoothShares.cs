using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// How large the part s of an order is that primes up to B make. u = ln s / ln B has the density e^−γ·ρ(u), for Dickman's ρ,
/// whether the rest is prime or not.
/// </summary>
internal static class SmoothShares
{
    private const int StepsPerUnit = 8;

    /// <summary>
    /// The orders of curves are even, or multiples of 3, more often than other numbers are, which adds about this many bits.
    /// </summary>
    private const double ExtraBits = 1.5;

    /// <summary>Fewer than one order in 10,000 lies beyond.</summary>
    private const int LargestU = 5;

    /// <summary>Entry i is the share of the orders with i ≤ u·<see cref="StepsPerUnit"/> &lt; i + 1.</summary>
    public static double[] ByStep { get; } =
    [
        .. from step in Enumerable.Range(0, LargestU * StepsPerUnit)
           select Dickman.Rho((step + 0.5) / StepsPerUnit) / (StepsPerUnit * StepCosts.MertensFactor),
    ];

    /// <summary>The length of the smooth part at this place of <see cref="ByStep"/>.</summary>
    public static double Bits(double step, long trialBound) => (step * Math.Log2(trialBound) / StepsPerUnit) + ExtraBits;
}
