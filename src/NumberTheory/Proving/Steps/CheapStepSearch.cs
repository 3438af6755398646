using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>Looks for a step that is far cheaper than a chain of curves: a special form, or enough factors of N − 1 or N + 1.</summary>
internal static class CheapStepSearch
{
    /// <summary>Of the time that ECPP is expected to take, for each of N − 1 and N + 1.</summary>
    private const double FactoringShare = 0.005;

    /// <summary>Less than any proof by curves spends on its tables.</summary>
    private const double ShortestFactoringSeconds = 0.0005;

    /// <summary>A neighbour that is one piece rarely gains from more.</summary>
    private const double LongestFactoringSeconds = 60;

    /// <summary>For a neighbour whose pieces may yield enough. Where they do, nearly all of ECPP's time is saved.</summary>
    private const double PromisingShare = 0.25;

    /// <summary>For a shorter number, looking for algebraic factors would add more than a hundredth to its proof by curves.</summary>
    private const int FewestAlgebraBits = 600;

    // Where curves are ruled out, factoring is the only way: the least times for one piece, and for promising ones.
    private const double ClassicalSeconds = 5;
    private const double PromisingClassicalSeconds = 120;

    /// <summary>
    /// A step for n ≥ 2 that the request's format can carry, or confirmed evidence that n is composite, or neither.
    /// The step is not verified, and what it rests on is not proved.
    /// </summary>
    /// <param name="noteCoverage">Told how much of N ∓ 1 is factored, if factors were given or found, or the method needs them.</param>
    public static async Task<StepOrEvidence> TryStepAsync(
        BigInteger n, ProofRequest request, JobContext context, CancellationToken cancellation, Action<Coverage>? noteCoverage = null)
    {
        if (n == 2)
        {
            return StepOrEvidence.Undecided;
        }

        return await EasyFactorWork.FindAsync(n, context, cancellation).ConfigureAwait(false) is BigInteger factor
            ? StepOrEvidence.Composite(EvidenceKind.Factor, factor)
            : await RepeatedRuns.ConfirmAsync(RunAsync, 0, context, cancellation).ConfigureAwait(false);

        Task<StepOrEvidence> RunAsync(TestRun run) => AttemptAsync(n, request, noteCoverage, run);
    }

    /// <summary>The step that rests p on (p − 1)/2, or confirmed evidence that p is composite. Neither for p &lt; 4.</summary>
    public static async Task<StepOrEvidence> SafePrimeStepAsync(BigInteger p, JobContext context, CancellationToken cancellation)
    {
        if (p < 4 || p.IsEven)
        {
            return p < 4 ? StepOrEvidence.Undecided : StepOrEvidence.Composite(EvidenceKind.Factor, 2);
        }

        var plan = new NeighbourPlan(p, Neighbour.Below, [p >> 1]);
        Task<StepOrEvidence> FindAsync(TestRun run) => NeighbourSearch.FindStepAsync(plan, run);
        return await RepeatedRuns.ConfirmAsync(FindAsync, 0, context, cancellation).ConfigureAwait(false);
    }

    /// <summary>Why a proof without a curve was not found.</summary>
    public static string Shortfall(ProofRequest request, Coverage? coverage)
    {
        string known = coverage is null ? "" : $": {coverage.Describe(request.Number)}";
        string format = request.Format == CertificateFormat.Json ? "" : " The chosen format carries fewer kinds of step than JSON does.";
        return $"Too little of N-1 and N+1 is factored for a proof without a curve{known}.{format}";
    }

    /// <summary>A rough processor time for ECPP.</summary>
    public static double EcppSeconds(BigInteger n)
    {
        double size = BigInteger.Log10(n) / 1000;
        return 6 * Math.Pow(size, size < 1 ? 3 : 4.5);
    }

    /// <summary>The test for the number's special form, if it has one whose step the format can carry.</summary>
    public static SpecialFormMethod? SpecialTestFor(BigInteger n, CertificateFormat format)
    {
        if (n < 3 || SpecialFormMethod.For(n) is not SpecialFormMethod method)
        {
            return null;
        }

        ProofStep specimen = SpecialForm.Of(n).Sign > 0 ? new ProthStep(n, 0)
            : (n + 1).IsPowerOfTwo ? new LucasLehmerStep(n)
            : new RieselStep(n, 0);
        return FileFormat.Of(format).CanCarry(specimen) ? method : null;
    }

    private static async Task<StepOrEvidence> AttemptAsync(BigInteger n, ProofRequest request, Action<Coverage>? noteCoverage, TestRun run)
    {
        if (SpecialTestFor(n, request.Format) is SpecialFormMethod method)
        {
            run.BeginStage($"{method.Name} test", method.Seconds(n, new TestOptions()), isShortcut: true);
            return await method.AttemptAsync(n, run).ConfigureAwait(false);
        }

        if (!FileFormat.Of(request.Format).MixesSteps)
        {
            return StepOrEvidence.Undecided;
        }

        NeighbourSearch search = SearchFor(n, request);
        StepOrEvidence attempt = await search.RunAsync(run).ConfigureAwait(false);
        if (noteCoverage is not null && (search.HasPieces || request.KnownFactors.Count > 0 || request.RulesOutCurves(n)))
        {
            noteCoverage(await search.MeasureAsync(run).ConfigureAwait(false));
        }

        return attempt;
    }

    private static NeighbourSearch SearchFor(BigInteger n, ProofRequest request)
    {
        double seconds = Math.Clamp(EcppSeconds(n) * FactoringShare, ShortestFactoringSeconds, LongestFactoringSeconds);
        double promising = EcppSeconds(n) * PromisingShare;
        if (request.RulesOutCurves(n))
        {
            seconds = Math.Max(seconds, ClassicalSeconds);
            promising = Math.Max(EcppSeconds(n), PromisingClassicalSeconds);
        }

        bool isForCoq = FileFormat.Of(request.Format).HasSlowChecker;
        var budget = new FactoringBudget(isForCoq ? Math.Max(seconds, CoqEffort.Budget(n).Seconds) : seconds);
        return new NeighbourSearch(n, isForCoq ? [Neighbour.Below] : [Neighbour.Below, Neighbour.Above], budget)
        {
            KnownFactors = request.KnownFactors,
            Format = request.Format,
            TriesAlgebra = n.GetBitLength() >= FewestAlgebraBits || isForCoq || request.RulesOutCurves(n),
            PromisingBudget = new FactoringBudget(promising),
            CurveSeconds = EcppSeconds(n),
        };
    }
}
