using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.PAdic;
using Downrun.NumberTheory.PointCounting.Search;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.Client.Counting;

/// <summary>The working of a count, for a learner.</summary>
internal static class CountExplanation
{
    private const int MostListedCandidates = 8;
    private const string Recurrence = "from t_0 = 2, t_1 = t and t_(k+1) = t*t_k - q*t_(k-1)";

    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static IEnumerable<string> Lines(CountRequest request, CountResult result)
    {
        CurveEquation curve = request.Curve;
        yield return $"The curve is {Equation(curve)}.";
        yield return $"It has q + 1 - t points, and by Hasse's theorem |t| <= {Text.Of(Big.Sqrt(4 * curve.FieldSize))}.";
        foreach (string line in result.Subfield is null ? ByMethod(curve, result) : BySubfield(request, result, result.Subfield))
        {
            yield return line;
        }

        BigInteger points = curve.FieldSize + 1 - result.BaseTrace;
        yield return $"So t = {Text.Of(result.BaseTrace)}, and there are {Text.Of(points)} points over F_q.";
        if (request.Degree / curve.FieldDegree is > 1 and int n)
        {
            yield return $"Over F_(q^{n}) the trace is t_{n} = {Display.Number(result.Trace)}, {Recurrence}.";
        }
    }

    private static string Equation(CurveEquation equation)
    {
        WeierstrassCurve curve = equation.ToWeierstrass();
        string field = equation.FieldDegree == 1 ? "F_q" : $"F_q = {Text.Of(curve.Field)}";
        return $"{Text.Of(curve)} over {field} with q = {Text.Of(equation.FieldSize)}";
    }

    private static IEnumerable<string> BySubfield(CountRequest request, CountResult result, SubfieldCount subfield)
    {
        CurveEquation smaller = CountRoute.Choose(request.Curve, request.Method, CancellationToken.None).Curve;
        int n = request.Curve.FieldDegree / subfield.Degree;
        BigInteger extended = Traces.Extend(subfield.Trace, smaller.FieldSize, n).Trace;
        string j = Text.Of(request.Curve.ToWeierstrass().JInvariant);
        return
        [
            $"Its invariant j = {j} lies in the subfield of degree {subfield.Degree}, so a curve with that j is counted there:",
            $"  That curve is {Equation(smaller)}.",
            .. ByMethod(smaller, result with { BaseTrace = subfield.Trace }).Select(line => $"  {line}"),
            $"  Its trace is t = {Text.Of(subfield.Trace)}, and over the large field t_{n} = {Text.Of(extended)}, {Recurrence}.",
            "The given curve is that one or its quadratic twist, and random points pick the sign.",
        ];
    }

    private static IEnumerable<string> ByMethod(CurveEquation curve, CountResult result) => result.Method switch
    {
        CountMethod.PAdic => ByPAdicMethod(curve, result),
        CountMethod.Formula => ByFormula(curve),
        _ => result.Residues.Length > 0 ? ByResidues(curve, result) : [WithoutResidues(curve, result)],
    };

    private static IEnumerable<string> ByPAdicMethod(CurveEquation curve, CountResult result)
    {
        var plan = new PAdicPlan(curve.P, curve.FieldDegree);
        yield return $"So it is enough to know t modulo {curve.P}^{plan.Digits}, which is above 4*sqrt(q).";
        yield return plan.UsesKedlaya
            ? "By Kedlaya's method, the matrix of Frobenius on the forms dx/y and x*dx/y of a curve with the same j has the trace t or -t."
            : $"By Satoh's method, j is lifted to the {curve.P}-adic J with Phi_{curve.P}(J, sigma(J)) = 0. "
                + $"There the norm of -{curve.P}*Phi_Y/Phi_X is u^2, and u + q/u is t or -t.";
        yield return $"That gives |t| = {Text.Of(BigInteger.Abs(result.BaseTrace))}, and random points pick the sign.";
    }

    private static IEnumerable<string> ByFormula(CurveEquation curve)
    {
        GaloisElement j = curve.ToWeierstrass().JInvariant;
        yield return curve.IsShort
            ? $"Its invariant is j = {(j.IsZero ? 0 : 1728)}, so 4q = t^2 + {(j.IsZero ? 3 : 4)}*v^2, and its twists have these traces:"
            : $"Its invariant is j = 0, so in characteristic {curve.P} it is supersingular, and has one of these traces:";
        yield return $"  {string.Join(", ", SpecialCurves.TracesOfTwists(j, CancellationToken.None).Distinct().Order().Select(Text.Of))}";
        yield return "Only one of the orders q + 1 - t kills random points.";
    }

    private static IEnumerable<string> ByResidues(CurveEquation curve, CountResult result)
    {
        bool isWorked = result.Residues.Any(residue => residue.Prime > 2 && SchoofWorking.Takes(curve, residue));
        foreach (string line in isWorked ? SchoofWorking.Theorem : [])
        {
            yield return line;
        }

        yield return "Each prime l gives t modulo l, and the Chinese remainder theorem joins them:";
        for (int i = 0; i < result.Residues.Length; i++)
        {
            TraceResidue residue = result.Residues[i];
            (BigInteger value, BigInteger modulus) = TraceResidue.Combine(result.Residues.Take(i + 1));
            string finding = residue.Candidates switch
            {
                [] => "the modular equation is degenerate here",
                [int only] => $"{$"t = {only} (mod {residue.Prime})",-19}  so t = {value} (mod {modulus})",
                { Length: <= MostListedCandidates } => $"t is one of {string.Join(", ", residue.Candidates)} (mod {residue.Prime})",
                _ => $"t is one of {residue.Candidates.Length} values (mod {residue.Prime})",
            };
            yield return $"  l = {residue.Prime,-4}{EnumNames.Of(residue.Source),-8} {finding}";
            foreach (string line in Steps(curve, residue))
            {
                yield return $"    {line}";
            }
        }

        var space = new SearchSpace(curve.FieldSize, result.Residues);
        yield return space.Length.IsOne
            ? "Only one such t lies within Hasse's bound."
            : $"The exact residues leave {space.Length} values within Hasse's bound; a search on random points picks the one that fits.";
    }

    private static IEnumerable<string> Steps(CurveEquation curve, TraceResidue residue) => SchoofWorking.Takes(curve, residue)
        ? new SchoofWorking(curve.ToCurve(), residue.Prime, Interruption.Token).Lines(residue.Candidates[0])
        : [];

    private static string WithoutResidues(CurveEquation curve, CountResult result) => result.Method switch
    {
        CountMethod.Naive when !curve.IsShort => $"Solving for y at each x finds {curve.FieldSize - result.BaseTrace} finite points.",
        CountMethod.Naive => $"Each x gives 1 + (x^3 + a*x + b | q) points, and these Legendre symbols add up to {-result.BaseTrace}.",
        CountMethod.Sea when result.BaseTrace.IsZero => "The curve is supersingular: q + 1 kills every random point tried.",
        CountMethod.Sea when curve.FieldDegree == 2 && BigInteger.Abs(result.BaseTrace) == 2 * curve.P =>
            $"The curve is supersingular: p {(result.BaseTrace.Sign > 0 ? '-' : '+')} 1 kills every random point tried on it.",
        CountMethod.Sea when SpecialCurves.Discriminant(curve.ToCurve()) is int d =>
            $"The curve has complex multiplication, so 4q = t^2 + {-d}*v^2; random points pick among the solutions.",
        _ => "Baby and giant steps find the one t for which q + 1 - t kills random points, and q + 1 + t those of the twist.",
    };
}
