using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>What a piece of a check has come to: the place to go on from, or at the end null or the condition that fails.</summary>
internal sealed record CheckPiece(OrderProgress? Progress, string? Failure);

/// <summary>The given number of bits of the check of one curve step that is too long for one item.</summary>
/// <param name="from">Null for the first piece.</param>
[WorkKind("step-check-piece")]
internal sealed class CheckPieceWork(EllipticStep step, OrderProgress? from, int bits) : ComputeItem<CheckPiece>
{
    public CheckPieceWork(WireReader reader)
        : this((EllipticStep)StepWire.Read(reader), ReadProgress(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Check;

    public EllipticStep Step => step;

    public int BitsLeft => from?.BitsLeft ?? (int)step.Q.GetBitLength();

    public int Bits => bits;

    public static OrderProgress? ReadProgress(WireReader reader) =>
        reader.ReadInt() is > 0 and int bitsLeft ? new OrderProgress(bitsLeft, reader.ReadBig(), reader.ReadBig(), reader.ReadBig()) : null;

    public static void WriteProgress(WireWriter writer, OrderProgress? progress)
    {
        writer.WriteInt(progress?.BitsLeft ?? 0);
        Array.ForEach<BigInteger>(progress is null ? [] : [progress.X, progress.Y, progress.Z], writer.WriteBig);
    }

    public override CheckPiece Execute(IBlobCache cache, CancellationToken cancellation)
    {
        if (from is null && CurveConditions.CheckAllButOrder(step) is string failure)
        {
            return new CheckPiece(null, failure);
        }

        (OrderVerdict? verdict, OrderProgress? progress) = PointOrder.Advance(CurveConditions.ClaimOf(step), from, bits, cancellation);
        return new CheckPiece(progress, verdict is OrderVerdict end ? CurveConditions.Describe(end) : null);
    }

    public override void Write(WireWriter writer)
    {
        StepWire.Write(writer, step);
        WriteProgress(writer, from);
        writer.WriteInt(bits);
    }

    public override void WriteResult(WireWriter writer, CheckPiece result)
    {
        WriteProgress(writer, result.Progress);
        writer.WriteString(result.Failure ?? "");
    }

    public override CheckPiece ReadResult(WireReader reader) =>
        new(ReadProgress(reader), reader.ReadString() is { Length: > 0 } failure ? failure : null);
}
