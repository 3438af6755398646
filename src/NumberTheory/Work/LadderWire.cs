using Downrun.NumberTheory.Arithmetic.Powers;

namespace Downrun.NumberTheory.Work;

/// <summary>Ladders and their rungs, in work items and in checkpoints.</summary>
internal static class LadderWire
{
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
}
