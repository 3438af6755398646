using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>Rings in which every product is proved right. The verifier reaches no others, and a test holds that.</summary>
internal sealed class ExactRings : RingMaker
{
    public static ExactRings Maker { get; } = new();

    public override FourierShape? ShapeFor(int bits, int spread) => FourierShape.Exact(bits, spread);

    public override FourierPlan? SpecialPlanFor(BigInteger modulus) => null;

    protected override LaneRing? TrySpecialForm(BigInteger modulus) => null;
}
