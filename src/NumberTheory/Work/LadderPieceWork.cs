using Downrun.NumberTheory.Arithmetic.Powers;

namespace Downrun.NumberTheory.Work;

/// <summary>The given number of bits of a ladder, from one rung on. Its kinds differ only in their arithmetic.</summary>
internal abstract class LadderPieceWork(Ladder ladder, Rung from, int bits) : ComputeItem<Rung>
{
    protected Ladder Ladder => ladder;

    protected Rung From => from;

    protected int Bits => bits;

    public override void Write(WireWriter writer)
    {
        LadderWire.WriteLadder(writer, ladder);
        LadderWire.WriteRung(writer, from);
        writer.WriteInt(bits);
    }

    public override void WriteResult(WireWriter writer, Rung result) => LadderWire.WriteRung(writer, result);

    public override Rung ReadResult(WireReader reader) => LadderWire.ReadRung(reader);
}
