using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>One piece of a long power or Lucas sequence.</summary>
[WorkKind("ladder")]
internal sealed class LadderWork(Ladder ladder, Rung from, int bits) : ComputeItem<Rung>
{
    public LadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Test;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) => ladder.ClimbFast(from, bits, cancellation);

    public override void Write(WireWriter writer)
    {
        LadderWire.WriteLadder(writer, ladder);
        LadderWire.WriteRung(writer, from);
        writer.WriteInt(bits);
    }

    public override void WriteResult(WireWriter writer, Rung result) => LadderWire.WriteRung(writer, result);

    public override Rung ReadResult(WireReader reader) => LadderWire.ReadRung(reader);
}
