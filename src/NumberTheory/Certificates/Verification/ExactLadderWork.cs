using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The given number of bits of a power or a Lucas term, for the check of a classical step that is too long for one item.</summary>
[WorkKind("step-check-ladder")]
internal sealed class ExactLadderWork(Ladder ladder, Rung from, int bits) : ComputeItem<Rung>
{
    public ExactLadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Check;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) => ladder.Climb(from, bits, cancellation);

    public override void Write(WireWriter writer)
    {
        LadderWire.WriteLadder(writer, ladder);
        LadderWire.WriteRung(writer, from);
        writer.WriteInt(bits);
    }

    public override void WriteResult(WireWriter writer, Rung result) => LadderWire.WriteRung(writer, result);

    public override Rung ReadResult(WireReader reader) => LadderWire.ReadRung(reader);
}
