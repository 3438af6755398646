using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>One attempt of the <see cref="FactorSchedule"/> on an odd composite. The divisor is 0 if it fails.</summary>
[WorkKind("factor-attempt")]
internal sealed class FactorAttemptWork(BigInteger n, int index) : ComputeItem<Split>
{
    // Rough costs: products for each unit of the first bound in both stages of p − 1 and of a curve.
    private const int ProductsPerPMinus1Bound = 3;
    private const int ProductsPerCurveBound = 21;

    public FactorAttemptWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    /// <summary>A rough time, if it finds nothing.</summary>
    public double Seconds => Attempt.Method switch
    {
        FactorMethod.Rho => PollardRho.Steps * PollardRho.SecondsPerStep(n),
        FactorMethod.PMinus1 => (double)Attempt.Bounds.First * ProductsPerPMinus1Bound * SpecialFormModulus.SecondsPerProduct(n),
        _ => SecondsPerLaneProduct * Attempt.Bounds.First * ProductsPerCurveBound * FactorSchedule.CurvesPerAttempt / LaneRing.Width,
    };

    private FactorAttempt Attempt => FactorSchedule.At(index, n.GetBitLength());

    private double SecondsPerLaneProduct => 1.5e-7 + (4e-13 * Math.Pow(n.GetBitLength(), 2));

    /// <summary>The first attempt in whose place the quadratic sieve should run; <see cref="int.MaxValue"/> if it cannot.</summary>
    public static int SieveIndex(BigInteger n)
    {
        // A factor that curves find later than this is rarer than it would have to be to repay them.
        const double CurvesShare = 0.25;
        var plan = new SievePlan((int)n.GetBitLength());
        int index = 0;
        for (double left = CurvesShare * plan.Seconds; plan.IsFeasible && (left -= new FactorAttemptWork(n, index).Seconds) > 0;)
        {
            index++;
        }

        return plan.IsFeasible ? index : int.MaxValue;
    }

    public override Split Execute(IBlobCache cache, CancellationToken cancellation)
    {
        FactorAttempt attempt = Attempt;
        Split? split = attempt.Method switch
        {
            FactorMethod.Rho => PollardRho.FindDivisor(n, index, cancellation),
            FactorMethod.PMinus1 => PollardPMinus1.FindDivisor(n, attempt.Bounds, cancellation),
            _ => Enumerable.Range(attempt.FirstSigma, FactorSchedule.CurvesPerAttempt).Chunk(LaneRing.Width)
                .Select(sigmas => EllipticCurveMethod.FindDivisor(n, sigmas, attempt.Bounds, cancellation))
                .FirstOrDefault(found => found is not null),
        };
        return split ?? Split.None;
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt(index);
    }

    public override void WriteResult(WireWriter writer, Split result) => result.Write(writer);

    public override Split ReadResult(WireReader reader) => Split.Read(reader);
}
