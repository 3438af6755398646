using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Factoring;

/// <summary>One attempt of the <see cref="FactorSchedule"/> on an odd composite. The divisor is 0 if it fails.</summary>
[WorkKind("factor-attempt")]
internal sealed class FactorAttemptWork(BigInteger n, int index) : ComputeItem<Split>
{
    /// <summary>Enough for factors of eight digits, which curves would often catch all at once.</summary>
    private const int RhoSteps = 1 << 15;
    private const int RhoConstant = 3;

    public FactorAttemptWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override Split Execute(IBlobCache cache, CancellationToken cancellation)
    {
        FactorAttempt attempt = FactorSchedule.At(index, n.GetBitLength());
        Split? split = attempt.Method switch
        {
            FactorMethod.Rho => new Split(PollardRho.FindDivisor(n, RhoConstant, RhoSteps, cancellation)),
            FactorMethod.PMinus1 => PollardPMinus1.FindDivisor(n, attempt.Bounds, cancellation),
            _ => Enumerable.Range(attempt.FirstSigma, FactorSchedule.CurvesPerAttempt).Chunk(LaneRing.Width)
                .Select(sigmas => EllipticCurveMethod.FindDivisor(n, sigmas, attempt.Bounds, cancellation))
                .FirstOrDefault(found => found is not null),
        };
        return split ?? new Split(0);
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt(index);
    }

    public override void WriteResult(WireWriter writer, Split result)
    {
        writer.WriteBig(result.Divisor);
        writer.WriteInt(result.Sigma);
        writer.WriteInt(result.Stage);
    }

    public override Split ReadResult(WireReader reader) => new(reader.ReadBig(), reader.ReadInt(), reader.ReadInt());
}
