using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The given number of bits of a power or a Lucas term, for the check of a classical step that is too long for one item.</summary>
[WorkKind("step-check-ladder")]
internal sealed class ExactLadderWork(Ladder ladder, Rung from, int bits) : LadderPieceWork(ladder, from, bits)
{
    public ExactLadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Check;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) => Ladder.Climb(From, Bits, cancellation);
}
