using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>A piece of a ladder in arithmetic that cannot repeat a rounding error of <see cref="LadderWork"/>.</summary>
[WorkKind("confirming-ladder")]
internal sealed class ConfirmingLadderWork(Ladder ladder, Rung from, int bits) : LadderPieceWork(ladder, from, bits)
{
    public ConfirmingLadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Check;

    /// <summary>A rough time for the whole ladder.</summary>
    public static double SecondsOf(Ladder ladder) => IsExact(ladder) ? ladder.ExactSeconds : ladder.Seconds;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) =>
        IsExact(Ladder) ? Ladder.Climb(From, Bits, cancellation) : Ladder.ClimbFast(From, Bits, cancellation, longerTransform: true);

    private static bool IsExact(Ladder ladder) => Confirmations.OfWitness(ladder.Modulus) == Confirmation.Exact;
}
