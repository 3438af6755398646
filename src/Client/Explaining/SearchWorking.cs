using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>How the curve steps of a proof were found. The textbook's search is run again, and must arrive at each step.</summary>
internal sealed class SearchWorking(ProofRequest request, CancellationToken cancellation)
{
    private const int MostTrials = 16;
    private const int MostMultiples = 10;

    private static readonly AlgebraText Text = AlgebraText.Brief;

    /// <summary>What every search does; nothing where none is shown.</summary>
    public IEnumerable<string> Rules()
    {
        string wanted = request.Cofactor == CofactorRule.Two
            ? "An order must be 2*q for a prime q above (N^(1/4) + 1)^2."
            : $"An order must be s*q, where s is above 1 and made of primes below {OrderSplit.TrialBound}, "
                + "and q is a prime above (N^(1/4) + 1)^2.";
        string[] method = request.Method == ProofMethod.GoldwasserKilian
            ? ["Goldwasser and Kilian draw curves at random, and count their points."]
            : [.. CmWorking.Theorem, "So Atkin and Morain try discriminants in turn, and build a curve only when its order suits."];
        return TextbookSearch.IsAskedFor(request) ? [.. method, wanted, .. LiftWorking.RootRule] : [];
    }

    /// <summary>Nothing where the search left no trace.</summary>
    public IEnumerable<string> Lines(EllipticStep step)
    {
        step = CurveConditions.Reduce(step);
        bool isGiven = request.KnownSteps.Any(known => known.N == step.N);
        if (isGiven || !TextbookSearch.Takes(request, step.N))
        {
            return request.Method == ProofMethod.GoldwasserKilian ? [] : Recovered(step);
        }

        using var runner = new LocalRunner(1);
        SearchRecord record = new TextbookSearch(step.N, request, [], cancellation).RunAsync(runner).GetAwaiter().GetResult();
        if (record.Step != step && record.Order?.Q != step.Q)
        {
            return ["the step was saved by a search that cannot be repeated"];
        }

        List<string> lines = [.. Abridge(record.Curves.Count, i => [Curve(record.Curves[i])], "curve", MostTrials)];
        if (record.Discriminants is [.., { Solution: NormSolution solution }] tried)
        {
            lines.AddRange(Discriminants(record.N, tried));
            lines.AddRange(Construction(solution, step));
        }

        lines.AddRange(record.Points is [] ? [] : Points(record.Points, step));
        return lines;
    }

    /// <summary>The whole proof as <c>verify</c> reads it, with the point of order q in each step.</summary>
    public IEnumerable<string> Notation(BigInteger number, EllipticStep[] steps)
    {
        string Triple(EllipticStep step)
        {
            WeierstrassCurve curve = CurveOf(step);
            AlgebraText text = AlgebraText.Whole;
            return $"(({text.Of(curve.A4)}, {text.Of(curve.A6)}), {text.Of(PointOfPrimeOrder(step))}, {text.Of(step.Q)})";
        }

        return
        [
            $"As a chain of ((a, b), (x, y), q) with q*(x, y) = O, which 'downrun verify FILE --number {Big.ToDecimal(number)}' reads:",
            .. Indent(steps.Select((step, i) => Triple(step) + (i + 1 < steps.Length ? "," : ""))),
        ];
    }

    private static WeierstrassCurve CurveOf(EllipticStep step)
    {
        var field = GaloisField.Prime(step.N);
        return new WeierstrassCurve(field[step.A], field[step.B]);
    }

    private static string Curve(CurveTrial trial) =>
        $"(a, b) = ({Text.Of(trial.Curve.A4)}, {Text.Of(trial.Curve.A6)}): {(trial.Split is null ? "singular" : Order(trial.Split))}";

    // Most have no solution, and would crowd out those that have.
    private static IEnumerable<string> Discriminants(BigInteger n, List<DiscriminantTrial> trials)
    {
        static string Listed(DiscriminantTrial[] group) =>
            string.Join(", ", Abridge(group.Length, i => [$"{group[i].D}"], "discriminant", MostTrials));
        List<DiscriminantTrial> solved = trials.FindAll(trial => trial.Solution is not null);
        IEnumerable<string> Describe(int i) => [CmWorking.Equation(solved[i].Solution!), .. Indent(solved[i].Splits.Select(Order))];
        return trials.Where(trial => trial.Solution is null)
            .GroupBy(trial => CmWorking.WhyNoSolution(n, trial.D), (why, group) => $"{why} for D = {Listed([.. group])}")
            .Concat(Abridge(solved.Count, Describe, "discriminant", MostTrials));
    }

    private static string Order(OrderSplit split)
    {
        string verdict = split.Fault switch
        {
            OrderFault.Odd => "is odd",
            OrderFault.NoCofactor => "gives no s above 1",
            OrderFault.TooSmall => "has too small a q",
            OrderFault.Composite => "has a composite q",
            OrderFault.None => "suits",
            _ => "has a q that this format cannot carry",
        };
        return $"order {Show(split.Order)}{(split.S.IsOne ? "" : $" = {Show(split.S)} * {Show(split.Q)}")} {verdict}";
    }

    // The search for a large number tries thousands of discriminants side by side and keeps no list, but the order gives its own away.
    private IEnumerable<string> Recovered(EllipticStep step)
    {
        if (OutlineStep.Of(step) is not OutlineStep outline)
        {
            return [];
        }

        var solution = new NormSolution(step.N, outline.Discriminant, BigInteger.Abs(step.N + 1 - (step.S * step.Q)));
        return request.DownTo is null
            ? [$"the discriminant is {CmWorking.Equation(solution)}"]
            : [CmWorking.Equation(solution), .. Construction(solution, step)];
    }

    private IEnumerable<string> Construction(NormSolution solution, EllipticStep step)
    {
        GaloisElement j = CurveOf(step).JInvariant;
        Twists? twists = IsWorked(step.N) ? Twists.Of(solution, j.Index, cancellation) : null;
        return
        [
            $"take the order {Show(step.S * step.Q)}",
            .. CmWorking.Invariant(solution, j, cancellation),
            .. twists is null ? [] : CmWorking.Curves(twists),
        ];
    }

    private List<string> Points(List<PointTrial> trials, EllipticStep step)
    {
        IEnumerable<string> Trial(PointTrial trial) =>
        [
            .. LiftWorking.Solution(trial.Lift),
            .. trial.Point is null ? [] : Indent([$"{Show(step.S)}*{Text.Of(trial.Point)} = {Text.Of(trial.Multiple)}"]),
        ];

        List<string> multiples = [];
        BigInteger multiplier = 1;
        WeierstrassPoint? last = CurveOf(step).Multiply(trials[^1].Multiple, step.Q, cancellation, (addition, isDoubling) =>
        {
            multiplier += isDoubling ? multiplier : 1;
            multiples.Add($"{Show(multiplier)}R = {Text.Of(addition.Sum)}");
        });
        RequireAgreement(last is null, "q times the point is not O");
        string ladder = string.Join(", ", Abridge(multiples.Count, i => [multiples[i]], "multiple", MostMultiples));
        return
        [
            $"draw x for a point on {Text.Of(CurveOf(step))}:",
            .. Indent(Abridge(trials.Count, i => Trial(trials[i]), "value", MostTrials)),
            $"double and add R = {Text.Of(trials[^1].Multiple)}: {ladder}",
        ];
    }

    private WeierstrassPoint? PointOfPrimeOrder(EllipticStep step)
    {
        WeierstrassCurve curve = CurveOf(step);
        var point = new WeierstrassPoint(curve.Field[step.X], curve.Field[step.Y]);
        return curve.Multiply(point, step.Q, cancellation) is null ? point : curve.Multiply(point, step.S, cancellation);
    }
}
