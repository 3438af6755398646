using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>One piece of a long power or Lucas sequence.</summary>
[WorkKind("ladder")]
internal sealed class LadderWork(Ladder ladder, Rung from, int bits) : LadderPieceWork(ladder, from, bits)
{
    public LadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Test;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) => Ladder.ClimbFast(From, Bits, cancellation);
}
