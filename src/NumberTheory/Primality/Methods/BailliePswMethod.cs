using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Primality.Methods;

/// <summary>Small factors, then a strong test to base 2 and a strong Lucas test.</summary>
internal sealed class BailliePswMethod() : TestMethod("bpsw")
{
    public override double Seconds(BigInteger n, TestOptions options) =>
        3 * n.GetBitLength() * QuickRings.Maker.Chooser.SecondsPerSquaring(n);

    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        if (await EasyFactorWork.FindAsync(n, run).ConfigureAwait(false) is BigInteger factor)
        {
            return MethodResult.HasFactor(factor);
        }

        if (await Screening.FindWitnessAsync(n, run).ConfigureAwait(false) is Compositeness evidence)
        {
            return MethodResult.From(evidence);
        }

        if (n <= ulong.MaxValue)
        {
            return new MethodResult(TestVerdict.Prime, "no composite below 2^64 passes the Baillie-PSW test");
        }

        return new MethodResult(
            TestVerdict.ProbablePrime, "no composite is known to pass the Baillie-PSW test, but no error bound is proved");
    }
}
