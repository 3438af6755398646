using Downrun.Client.Output;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of the points that have a given x.</summary>
internal static class LiftWorking
{
    private const int MostRounds = 12;

    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static string[] RootRule { get; } =
    [
        "Rule (Tonelli and Shanks): in a field of 1 + d*2^e elements with d odd, r = c^((d+1)/2) and t = c^d have r^2 = c*t.",
        "While t is not 1, multiply r by a power b of n^d, for a non-square n, and t by b^2, so that the order of t falls.",
    ];

    public static IEnumerable<string> Lines(CurveModel model, PointLift lift) =>
    [
        .. model.Substitution is null ? GroupLawWorking.Setting(model) : [],
        .. lift.SquareRoot?.Root is null ? [] : RootRule,
        .. Indent(Solution(lift)),
        lift.Points is [] ? "So no point has this x." : $"So y = {string.Join(" or ", lift.Points.Select(point => Text.Of(point.Y)))}.",
    ];

    public static IEnumerable<string> Solution(PointLift lift)
    {
        string x = $"x = {Text.Of(lift.X)}";
        if (lift is not { Linear: GaloisElement linear, Constant: GaloisElement constant })
        {
            return [$"{x}: y drops out of the equation, and its two sides differ"];
        }

        string equation = $"{x}: {Text.Polynomial(["0", Text.Of(linear), "1"], "y")} = {Text.Of(constant)}";
        if (lift is not { Square: GaloisElement square, SquareRoot: TonelliShanks root })
        {
            return [$"{equation}; {BinaryCase(linear, constant)}"];
        }

        equation += linear.IsZero ? "" : $", or (y + {Text.Of(linear / linear.Field[2])})^2 = {Text.Of(square)}";
        return root.Root is null ? [$"{equation}, which is no square"] : [equation, .. Indent(SquareRoot(square, root))];
    }

    private static string BinaryCase(GaloisElement linear, GaloisElement constant)
    {
        if (linear.IsZero)
        {
            return "in characteristic 2 every element has one square root";
        }

        GaloisElement c = constant / (linear * linear);
        return $"w = y/({Text.Of(linear)}) has w^2 + w = {Text.Of(c)}, which needs the trace 0; the trace is {c.Trace()}";
    }

    private static IEnumerable<string> SquareRoot(GaloisElement square, TonelliShanks root)
    {
        string Round(TonelliShanks.Round round) =>
            (round.Correction is null
                ? $"c = {Text.Of(square)}, d = {Show(root.OddPart)}, e = {root.Twos}"
                : $"n = {Text.Of(root.NonSquare!)}, b = {Text.Of(round.Correction)}")
            + $": r = {Text.Of(round.Root)}, t = {Text.Of(round.Error)}";
        return Abridge(root.Rounds.Count, i => [Round(root.Rounds[i])], "round", MostRounds);
    }
}
