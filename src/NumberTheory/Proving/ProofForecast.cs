using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>What proving a number would take beyond its given steps, if it is prime and N − 1 and N + 1 offer no shortcut.</summary>
internal sealed record ProofForecast(double Seconds, double CoreSeconds, int Steps, double MemoryBytes)
{
    /// <summary>A special form's test is run once to find the step, and once in the verifier's slower arithmetic.</summary>
    private const double RunsOfSpecialTest = 2.3;

    /// <exception cref="NotSupportedException">The method has no model.</exception>
    public static ProofForecast Of(ProofRequest request, Capacity capacity)
    {
        if (request.Method == ProofMethod.GoldwasserKilian)
        {
            throw new NotSupportedException("there is no estimate for Goldwasser-Kilian");
        }

        BigInteger n = request.Number;
        if (request is { UsesNeighbours: true, Safe: false } && CheapStepSearch.SpecialTestFor(n, request.Format) is { } test)
        {
            double seconds = ProofEstimate.StartSeconds + (RunsOfSpecialTest * test.Seconds(n, new TestOptions()));
            return new ProofForecast(seconds, seconds, n > ulong.MaxValue ? 1 : 0, ProofEstimate.BaseBytes);
        }

        var estimate = new ProofEstimate(n.GetBitLength(), capacity);
        long built = new GivenSteps(request).BitsLeft(n);
        double left = estimate.ShareLeft(Math.Min(built, request.BitsBelowOutline), built);
        return new ProofForecast(WithShare(estimate.Seconds), WithShare(estimate.CoreSeconds), estimate.Steps, estimate.MemoryBytes);

        double WithShare(double seconds) => double.Lerp(ProofEstimate.StartSeconds, seconds, left);
    }

    /// <summary>A rough weight beside other numbers, which needs no plan.</summary>
    public static double RelativeCost(BigInteger n) => 1e-3 + CheapStepSearch.EcppSeconds(BigInteger.Max(n, 1));
}
