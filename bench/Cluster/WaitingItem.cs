using System.Diagnostics;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Cluster;

/// <summary>Where and when an item ran. The silos share a machine, and so a clock.</summary>
internal sealed record Stay(int Process, long Start, long End);

/// <summary>What all items of a stage have in common.</summary>
/// <param name="Milliseconds">How long each holds its thread.</param>
/// <param name="Bytes">Of each item's own input, and of its result.</param>
/// <param name="SlowProcess">A silo on which it takes <see cref="WaitingItem.Slowdown"/> times as long.</param>
internal sealed record Errand(int Milliseconds, int Bytes, SharedOperand<BigInteger[]> Operand, int SlowProcess = 0);

/// <summary>
/// Holds a thread without computing. The dispatcher keeps a pace for each class, so each stage has its own, as in a proof.
/// </summary>
internal abstract class WaitingItem(int stage, Errand errand) : ComputeItem<Stay>
{
    public const int Slowdown = 10;

    private static readonly byte[] Filler = new byte[1 << 16];

    public override WorkRole Role => WorkRole.CurveSearch;

    public static WaitingItem Of(int stage, Errand errand) => stage switch
    {
        0 => new Roots(errand),
        1 => new Orders(errand),
        2 => new SmoothParts(errand),
        _ => new Tests(errand),
    };

    public static WaitingItem Read(WireReader reader) => Of(reader.ReadInt(), new Errand(
        reader.ReadInt(),
        reader.ReadBytes().Length,
        reader.ReadShared(operand => operand.ReadList(operand.ReadBig), WriteOperand),
        reader.ReadInt()));

    public static void WriteOperand(WireWriter writer, BigInteger[] values) => writer.WriteList(values, writer.WriteBig);

    public override Stay Execute(IBlobCache cache, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        if (errand.SlowProcess == Environment.ProcessId)
        {
            cancellation.WaitHandle.WaitOne(Slowdown * errand.Milliseconds);
        }
        else if (errand.Milliseconds > 0)
        {
            Thread.Sleep(errand.Milliseconds);
        }

        cancellation.ThrowIfCancellationRequested();
        return new Stay(Environment.ProcessId, start, Stopwatch.GetTimestamp());
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteInt(stage);
        writer.WriteInt(errand.Milliseconds);
        writer.WriteBytes(Filler.AsSpan(0, errand.Bytes));
        writer.WriteShared(errand.Operand);
        writer.WriteInt(errand.SlowProcess);
    }

    public override void WriteResult(WireWriter writer, Stay result)
    {
        writer.WriteBytes(Filler.AsSpan(0, errand.Bytes));
        writer.WriteInt(result.Process);
        writer.WriteLong(result.Start);
        writer.WriteLong(result.End);
    }

    public override Stay ReadResult(WireReader reader)
    {
        _ = reader.ReadBytes().ToArray();
        return new Stay(reader.ReadInt(), reader.ReadLong(), reader.ReadLong());
    }

    [WorkKind("stand-in.roots")]
    private sealed class Roots(Errand errand) : WaitingItem(0, errand);

    [WorkKind("stand-in.orders")]
    private sealed class Orders(Errand errand) : WaitingItem(1, errand);

    [WorkKind("stand-in.smooth-parts")]
    private sealed class SmoothParts(Errand errand) : WaitingItem(2, errand);

    [WorkKind("stand-in.tests")]
    private sealed class Tests(Errand errand) : WaitingItem(3, errand);
}
