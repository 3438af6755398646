using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>One piece of a long power or Lucas sequence.</summary>
[WorkKind("ladder")]
internal sealed class LadderWork(Ladder ladder, Rung from, int bits) : ComputeItem<Rung>
{
    public LadderWork(WireReader reader)
        : this(ReadLadder(reader), ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Test;

    public static void WriteLadder(WireWriter writer, Ladder ladder)
    {
        writer.WriteInt((int)ladder.Kind);
        writer.WriteBig(ladder.Seed);
        writer.WriteBig(ladder.Index);
        writer.WriteBig(ladder.Modulus);
        writer.WriteBig(ladder.Until ?? -1);
    }

    public static Ladder ReadLadder(WireReader reader) =>
        new((LadderKind)reader.ReadInt(), reader.ReadBig(), reader.ReadBig(), reader.ReadBig())
        {
            Until = reader.ReadBig() is { Sign: >= 0 } until ? until : null,
        };

    public static void WriteRung(WireWriter writer, Rung rung)
    {
        writer.WriteInt(rung.BitsLeft);
        writer.WriteBig(rung.Term);
        writer.WriteBig(rung.Next);
    }

    public static Rung ReadRung(WireReader reader) => new(reader.ReadInt(), reader.ReadBig(), reader.ReadBig());

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) => ladder.ClimbFast(from, bits, cancellation);

    public override void Write(WireWriter writer)
    {
        WriteLadder(writer, ladder);
        WriteRung(writer, from);
        writer.WriteInt(bits);
    }

    public override void WriteResult(WireWriter writer, Rung result) => WriteRung(writer, result);

    public override Rung ReadResult(WireReader reader) => ReadRung(reader);
}
