using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>A piece of a ladder in arithmetic that cannot repeat a rounding error of <see cref="LadderWork"/>.</summary>
[WorkKind("confirming-ladder")]
internal sealed class ConfirmingLadderWork(Ladder ladder, Rung from, int bits) : ComputeItem<Rung>
{
    public ConfirmingLadderWork(WireReader reader)
        : this(LadderWire.ReadLadder(reader), LadderWire.ReadRung(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Check;

    /// <summary>A rough time for the whole ladder.</summary>
    public static double SecondsOf(Ladder ladder) => IsExact(ladder) ? ladder.ExactSeconds : ladder.Seconds;

    public override Rung Execute(IBlobCache cache, CancellationToken cancellation) =>
        IsExact(ladder) ? ladder.Climb(from, bits, cancellation) : ladder.ClimbFast(from, bits, cancellation, longerTransform: true);

    public override void Write(WireWriter writer) => new LadderWork(ladder, from, bits).Write(writer);

    public override void WriteResult(WireWriter writer, Rung result) => LadderWire.WriteRung(writer, result);

    public override Rung ReadResult(WireReader reader) => LadderWire.ReadRung(reader);

    private static bool IsExact(Ladder ladder) => Confirmations.OfWitness(ladder.Modulus) == Confirmation.Exact;
}
