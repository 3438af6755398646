using Downrun.Client.Output;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of sums, multiples and orders over the rational numbers.</summary>
internal static class RationalWorking
{
    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static IEnumerable<string> Sum(RationalCurve curve, RationalSum sum) =>
    [
        Setting(curve),
        .. GroupLawWorking.Rule(curve.IsShort),
        $"  P = {Text.Of(sum.Left)} and Q = {Text.Of(sum.Right)}",
        $"  {Line(sum)}",
        $"So P + Q = {Text.Of(sum.Sum)}.",
    ];

    public static IEnumerable<string> Multiple(
        RationalCurve curve, RationalPoint? start, IReadOnlyList<(BigInteger Multiplier, RationalSum Step)> steps) =>
    [
        Setting(curve),
        .. GroupLawWorking.Rule(curve.IsShort),
        $"P = {Text.Of(start)}, which for a negative multiple is the mirror image of the given point.",
        steps.Count == 0 ? "0P is O, and 1P is P." : "Each binary digit after the first doubles, and a 1 then adds P:",
        .. Indent(Abridge(steps.Count, i => [Line(steps[i].Step, steps[i].Multiplier)], "step")),
    ];

    public static IEnumerable<string> Order(RationalCurve curve, List<RationalPoint?> multiples) =>
    [
        Setting(curve),
        "Theorem (Mazur): a rational point of finite order has the order 1 to 10, or 12.",
        .. Indent(multiples.Select((multiple, i) => $"{i + 1}P = {Text.Of(multiple)}")),
        multiples[^1] is null ? $"So the order of P is {multiples.Count}." : "None of these is O, so the order of P is infinite.",
    ];

    private static string Setting(RationalCurve curve) => $"The curve is {Text.Of(curve)} over the rational numbers.";

    private static string Line(RationalSum sum, BigInteger multiplier) => $"{Line(sum)}; {Show(multiplier)}P = {Text.Of(sum.Sum)}";

    private static string Line(RationalSum sum) => sum.Slope is Fraction slope
        ? $"{(sum.Left == sum.Right ? "tangent" : "chord")}, slope = {Text.Of(slope)}"
        : GroupLawWorking.WithoutSlope(addsInfinity: sum.Left is null || sum.Right is null);
}
