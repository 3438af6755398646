using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>All that the search for one step tried. The last entry of each list is the one that was taken.</summary>
internal sealed class SearchRecord(BigInteger n)
{
    public BigInteger N => n;

    public List<CurveTrial> Curves { get; } = [];

    public List<DiscriminantTrial> Discriminants { get; } = [];

    public List<PointTrial> Points { get; } = [];

    public EllipticStep? Step { get; set; }

    /// <summary>In place of the step, an order whose curve is left to the class towers.</summary>
    public CmOrder? Order { get; set; }
}

/// <param name="Split">Null for a singular curve.</param>
internal sealed record CurveTrial(WeierstrassCurve Curve, OrderSplit? Split);

/// <param name="Solution">Null, with no splits, if there is none.</param>
internal sealed record DiscriminantTrial(long D, NormSolution? Solution, OrderSplit[] Splits);

/// <param name="Multiple">The cofactor times the point; null if that is O, or if the x has no point.</param>
internal sealed record PointTrial(PointLift Lift, WeierstrassPoint? Multiple)
{
    /// <summary>The one whose y is the root that was found.</summary>
    public WeierstrassPoint? Point => Lift.SquareRoot?.Root is { } y ? new WeierstrassPoint(Lift.X, y) : null;
}
