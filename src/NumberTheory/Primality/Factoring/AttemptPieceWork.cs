using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>What a piece has found, if anything, and where it has left its points.</summary>
internal sealed record AttemptPiece(Split Split, StagePoint[] Points);

/// <summary>One stretch of a long attempt of the <see cref="FactorSchedule"/>, for rho, p − 1 or some of its curves.</summary>
/// <param name="firstCurve">Of the attempt's, counted from 0. The points are those of it and of the next ones.</param>
[WorkKind("factor-attempt-piece")]
internal sealed class AttemptPieceWork(BigInteger n, int index, int firstCurve, StagePoint[] points, Stretch stretch)
    : ComputeItem<AttemptPiece>
{
    public AttemptPieceWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadInt(), reader.ReadInt(), ReadPoints(reader), new Stretch(reader.ReadLong(), reader.ReadLong()))
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override AttemptPiece Execute(IBlobCache cache, CancellationToken cancellation)
    {
        FactorAttempt attempt = FactorSchedule.At(index, n.GetBitLength());
        int[] sigmas = [.. Enumerable.Range(attempt.FirstSigma + firstCurve, points.Length)];
        StagePoint[] moved = [.. points];
        Split? split = attempt.Method switch
        {
            FactorMethod.Rho => PollardRho.Advance(n, index, moved, stretch, cancellation),
            FactorMethod.PMinus1 => PollardPMinus1.Advance(n, moved, attempt.Bounds, stretch, cancellation),
            _ => EllipticCurveMethod.Advance(n, sigmas, moved, attempt.Bounds, stretch, cancellation),
        };
        return new AttemptPiece(split ?? Split.None, moved);
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt(index);
        writer.WriteInt(firstCurve);
        writer.WriteList(points, point => point.Write(writer));
        writer.WriteLong(stretch.Above);
        writer.WriteLong(stretch.UpTo);
    }

    public override void WriteResult(WireWriter writer, AttemptPiece result)
    {
        result.Split.Write(writer);
        writer.WriteList(result.Points, point => point.Write(writer));
    }

    public override AttemptPiece ReadResult(WireReader reader) => new(Split.Read(reader), ReadPoints(reader));

    private static StagePoint[] ReadPoints(WireReader reader) => reader.ReadList(() => StagePoint.Read(reader));
}
