using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.Client.Explaining;

/// <summary>The working of the chord-and-tangent rule.</summary>
internal static class GroupLawWorking
{
    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static IEnumerable<string> Setting(CurveModel model)
    {
        GaloisField field = model.Field;
        string where = field.Degree == 1 ? $"modulo {Text.Of(field.Characteristic)}" : $"over {Text.Of(field)}";
        return model.Substitution is string substitution
            ? [$"The work is done on {Text.Of(model.Curve)} {where}, where the point (x, y) becomes {substitution}."]
            : [$"The curve is {Text.Of(model.Curve)} {where}."];
    }

    public static IEnumerable<string> Rule(bool isShort) =>
    [
        "Rule: the line through (x1, y1) and (x2, y2) meets the curve in a third point, whose mirror image is the sum (x3, y3).",
        $"A chord has the slope m = (y2 - y1)/(x2 - x1), and a tangent m = {TangentFormula(isShort)}.",
        isShort
            ? "Then x3 = m^2 - x1 - x2 and y3 = m*(x1 - x3) - y1. A vertical line gives O, the point at infinity."
            : "Then x3 = m^2 + a1*m - a2 - x1 - x2 and y3 = m*(x1 - x3) - y1 - a1*x3 - a3. A vertical line gives O, the point at infinity.",
    ];

    public static IEnumerable<string> Sum(CurveModel model, Addition addition)
    {
        List<string> lines = [$"P = {Text.Of(addition.Left)} and Q = {Text.Of(addition.Right)}", Line(addition)];
        if (addition is { Slope: GaloisElement slope, Sum: (GaloisElement x3, GaloisElement y3), Left: { } p, Right: { } q })
        {
            WeierstrassCurve curve = model.Curve;
            (string m, string x1) = (Operand(slope), Operand(p.X));
            string longX = curve.IsShort ? "" : $" + {Operand(curve.A1)}*{m} - {Operand(curve.A2)}";
            string longY = curve.IsShort ? "" : $" - {Operand(curve.A1)}*{Operand(x3)} - {Operand(curve.A3)}";
            lines.Add($"x3 = {Squared(slope)}{longX} - {x1} - {Operand(q.X)} = {Text.Of(x3)}");
            lines.Add($"y3 = {m}*({x1} - {Operand(x3)}) - {Operand(p.Y)}{longY} = {Text.Of(y3)}");
        }

        return [.. Setting(model), .. Rule(model.Curve.IsShort), .. Working.Indent(lines), Conclusion(addition, "P + Q")];
    }

    /// <summary>Which line it is, and its slope.</summary>
    public static string Line(Addition addition)
    {
        if (addition is not { Rise: GaloisElement rise, Run: GaloisElement run })
        {
            return WithoutSlope(addsInfinity: addition.Left is null || addition.Right is null);
        }

        if (addition is { HaveSameX: true, IsTangent: false })
        {
            return $"the points have one x, but are neither equal nor opposite: the denominator {Text.Of(run)} has no inverse";
        }

        string fraction = $"{(addition.IsTangent ? "tangent" : "chord")}, slope = {Operand(rise)}/{Operand(run)}";
        return addition is { InverseOfRun: GaloisElement inverse, Slope: GaloisElement slope }
            ? $"{fraction} = {Operand(rise)}*{Operand(inverse)} = {Text.Of(slope)}"
            : $"{fraction}, but {Text.Of(run)} has no inverse";
    }

    public static string WithoutSlope(bool addsInfinity) => addsInfinity ? "adding O changes nothing" : "the line is vertical";

    public static string Conclusion(Addition last, string name)
    {
        if (last.Obstacle is not GaloisElement run)
        {
            return $"So {name} = {Text.Of(last.Sum)}.";
        }

        BigInteger factor = new NotInvertibleException(run).Factor!.Value;
        string gcd = $"gcd({Text.Of(run)}, {Text.Of(run.Field.Characteristic)}) = {Text.Of(factor)}";

        // Points whose x agree modulo a prime are equal or opposite there, and the chord's rise tells which.
        BigInteger whereEqual = last.HaveSameX ? 1 : Big.Gcd(last.Rise!.Index, factor);
        return whereEqual.IsOne
            ? $"{gcd}: the sum is O modulo this factor and not modulo the whole number, which is how Lenstra's method finds factors."
            : $"{gcd}: the points are equal modulo {Text.Of(whereEqual)} and not modulo the whole number, so no one rule adds them. "
                + "That too gives Lenstra's method a factor.";
    }

    private static string TangentFormula(bool isShort) =>
        isShort ? "(3*x1^2 + a)/(2*y1)" : "(3*x1^2 + 2*a2*x1 + a4 - a1*y1)/(2*y1 + a1*x1 + a3)";

    private static string Operand(GaloisElement value) =>
        Text.Of(value) is var text && text.Contains('*', StringComparison.Ordinal) ? $"({text})" : AlgebraText.Grouped(text);

    private static string Squared(GaloisElement value) => value.Field.Degree == 1 ? $"{Text.Of(value)}^2" : $"({Text.Of(value)})^2";
}
