using Downrun.Client.Output;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials.Galois;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of a point's order, of the list of points, and of a division polynomial.</summary>
internal static class CurveWorking
{
    private const int MostRows = 64;

    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static IEnumerable<string> Order(CurveModel model, WeierstrassPoint? point, CountResult count, OrderOfPoint found)
    {
        static string Trial(OrderTrial trial) =>
            $"without {Show(trial.Divisor)}: {Show(trial.Multiplier)}*P = {Text.Of(trial.Result)}, "
                + (trial.Result is null ? "so it goes" : "so it stays");
        return
        [
            .. GroupLawWorking.Setting(model),
            "Theorem (Lagrange): the order of a point divides the number of points. So start with that number, and take out",
            "each prime factor for as long as what is left still takes the point to O.",
            $"  P = {Text.Of(point)}, and the method {count.Method.Name()} counts {Show(count.Order)} = {Product(found.Factors)} points",
            .. Indent(Abridge(found.Trials.Count, i => [Trial(found.Trials[i])], "trial")),
            found.Order is BigInteger order ? $"So the order of P is {Show(order)}." : "So the order needs factors that were not found.",
        ];
    }

    public static IEnumerable<string> Points(CurveModel model, CancellationToken cancellation)
    {
        WeierstrassCurve curve = model.Curve;
        WeierstrassPoint[] points = [.. PointList.Finite(curve, cancellation)];
        ILookup<GaloisElement, GaloisElement> ys = points.ToLookup(point => point.X, point => point.Y);
        string Row(GaloisElement x)
        {
            string left = Text.Polynomial(["0", Text.Of(curve.LinearAt(x)), "1"], "y");
            string roots = string.Join(" or ", ys[x].OrderBy(y => y.Index).Select(Text.Of));
            return $"x = {Text.Of(x)}: {left} = {Text.Of(curve.CubicAt(x))}, {(roots == "" ? "which has no solution" : $"so y = {roots}")}";
        }

        return
        [
            .. GroupLawWorking.Setting(model),
            "Each x leaves a quadratic equation for y, which is looked up in a table:",
            .. Indent(Abridge((int)curve.Field.Size, i => [Row(curve.Field.ElementAt(i))], "row", MostRows)),
            $"With the point at infinity, that makes {Display.Count(points.Length + 1, "point")}.",
        ];
    }

    public static IEnumerable<string> DivisionPolynomial(CurveModel model, DivisionRecurrence<GaloisPolynomial> polynomials, int index)
    {
        WeierstrassCurve curve = model.Curve;
        int[] used = index <= 4 ? [index] : [.. polynomials.Computed];
        IEnumerable<string> Row(int n) =>
            [$"psi_{n} = {Formula(n, curve.IsShort)}", $"  = {Text.DivisionPolynomial(curve, n, polynomials[n])}"];
        string[] invariants = curve.IsShort
            ? []
            : [$"It has b2 = {Text.Of(curve.B2)}, b4 = {Text.Of(curve.B4)}, b6 = {Text.Of(curve.B6)} and b8 = {Text.Of(curve.B8)}."];
        return
        [
            .. GroupLawWorking.Setting(model),
            .. invariants,
            "The polynomial psi_n vanishes at the finite points P with n*P = O. The first four have formulas, and the others come",
            "from those near half their index, where the curve's equation removes y^2:",
            .. Indent(Abridge(used.Length, i => Row(used[i]), "polynomial")),
        ];
    }

    private static string Formula(int n, bool isShort) => (n, n / 2) switch
    {
        (1, _) => "1",
        (2, _) => isShort ? "2*y" : "2*y + a1*x + a3",
        (3, _) => isShort ? "3*x^4 + 6*a*x^2 + 12*b*x - a^2" : "3*x^4 + b2*x^3 + 3*b4*x^2 + 3*b6*x + b8",
        (4, _) when isShort => "4*y*(x^6 + 5*a*x^4 + 20*b*x^3 - 5*a^2*x^2 - 4*a*b*x - 8*b^2 - a^3)",
        (4, _) => "psi_2*(2*x^6 + b2*x^5 + 5*b4*x^4 + 10*b6*x^3 + 10*b8*x^2 + (b2*b8 - b4*b6)*x + b4*b8 - b6^2)",
        (_, int m) when n % 2 == 1 => $"psi_{m + 2}*psi_{m}^3 - psi_{m - 1}*psi_{m + 1}^3",
        (_, int m) => $"psi_{m}*(psi_{m + 2}*psi_{m - 1}^2 - psi_{m - 2}*psi_{m + 1}^2)/psi_2",
    };
}
