using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>Rings whose digits are as wide as random operands allow, for results that are checked or may be lost.</summary>
/// <param name="spareBits">How much narrower than that they are.</param>
internal sealed class QuickRings(int spareBits) : RingMaker
{
    /// <summary>With this many bits to spare the transform is about as long as the exact one.</summary>
    private const int MostSpareBits = 3;

    public static QuickRings Maker { get; } = new(0);

    private int SpareBits => spareBits;

    /// <summary>The rings to go on with after a doubtful rounding: a longer transform, and at last the exact one.</summary>
    public static RingMaker WiderThan(RingMaker maker) =>
        maker is QuickRings { SpareBits: < MostSpareBits } quick ? new QuickRings(quick.SpareBits + 1) : ExactRings.Maker;

    /// <summary>Rings whose transforms for this modulus are not those of <see cref="Maker"/>.</summary>
    public static RingMaker LongerFor(BigInteger modulus)
    {
        FourierPlan? usual = Maker.SpecialPlanFor(modulus);
        for (int spareBits = 1; usual is not null && spareBits <= MostSpareBits; spareBits++)
        {
            if (new QuickRings(spareBits) is var longer && longer.SpecialPlanFor(modulus) != usual)
            {
                return longer;
            }
        }

        return ExactRings.Maker;
    }

    public override FourierShape? ShapeFor(int bits, int spread) => FourierShape.Quick(bits, spread, spareBits);

    public override FourierPlan? SpecialPlanFor(BigInteger modulus) => SpecialFormShape.For(modulus, LaneRing.Width, spareBits)?.Plan;

    protected override LaneRing? TrySpecialForm(BigInteger modulus) =>
        SpecialFormShape.For(modulus, LaneRing.Width, spareBits) is SpecialFormShape shape ? VectorRings.SpecialForm(shape) : null;
}
