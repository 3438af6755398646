using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality;

/// <summary>Factors N − 1, N + 1 or both until one is enough for a step, and finds that step. For odd N ≥ 3.</summary>
/// <param name="budget">For each side.</param>
internal sealed class NeighbourSearch(BigInteger n, IReadOnlyList<Neighbour> sides, FactoringBudget budget)
{
    /// <summary>
    /// What curves may gain in one piece: factors of about 25 digits, and with the chance that they leave a prime, twice as much again.
    /// </summary>
    private const int HopedBitsPerPiece = 250;

    /// <summary>Of the time that the proofs of a plan's large primes would take, what is spent on a cheaper plan.</summary>
    private const double ImprovingShare = 0.1;

    /// <summary>For a side that is only reported on: too short for a user to notice, and enough for small primes and algebra.</summary>
    private const double OtherSideSeconds = 0.05;

    private Dictionary<Neighbour, PartialFactoring> _factorings = [];

    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>To try first in a step on N − 1.</summary>
    public IReadOnlyList<BigInteger> Bases { get; init; } = [];

    public CertificateFormat Format { get; init; }

    public bool TriesAlgebra { get; init; } = true;

    /// <summary>For both sides together, where algebra or known factors have split one and its pieces may yield enough.</summary>
    public FactoringBudget PromisingBudget { get; init; }

    /// <summary>What proving N by curves would take.</summary>
    public double CurveSeconds { get; init; }

    /// <summary>Whether algebra or a known factor has split a side in the last run.</summary>
    public bool HasPieces => _factorings.Values.Any(factoring => factoring.HasPieces);

    /// <summary>The plan's step, or evidence that its number is composite; rarely neither.</summary>
    public static async Task<StepOrEvidence> FindStepAsync(NeighbourPlan plan, TestRun run, IReadOnlyList<BigInteger>? bases = null)
    {
        run.BeginStage(plan.Side == Neighbour.Below ? "N-1 test" : "N+1 test", plan.Seconds, isShortcut: !plan.LargePrimes.Any());
        StepOrEvidence attempt = await new NeighbourSteps(plan, run) { GivenBases = bases ?? [] }.FindAsync().ConfigureAwait(false);
        if (attempt == StepOrEvidence.Undecided)
        {
            attempt = new StepOrEvidence(null, await Screening.FindWitnessAsync(plan.N, run).ConfigureAwait(false));
        }

        run.IsInDoubt = attempt == StepOrEvidence.Undecided;
        return attempt;
    }

    public async Task<StepOrEvidence> RunAsync(TestRun run)
    {
        run.BeginStage("looking for small factors of N-1 or N+1", 0);
        _factorings = sides.ToDictionary(side => side, side => new PartialFactoring(n + (int)side, budget, run));
        await Task.WhenAll(_factorings.Values.Select(factoring => factoring.DivideAsync(KnownFactors))).ConfigureAwait(false);

        // Where small primes suffice, the search for the step is itself the cheapest test.
        NeighbourPlan? plan = BestPlan();
        if (plan is null)
        {
            run.BeginStage("strong test", n.GetBitLength() * QuickRings.Maker.Chooser.SecondsPerSquaring(n));
            if (!await StrongTests.PassesAsync(n, 2, run).ConfigureAwait(false))
            {
                return StepOrEvidence.Composite(EvidenceKind.StrongWitness, 2);
            }

            run.BeginStage("factoring N-1 or N+1", 0);
            IEnumerable<PartialFactoring> algebraic = TriesAlgebra ? _factorings.Values : [];
            await Task.WhenAll(algebraic.Select(factoring => factoring.SplitAlgebraicallyAsync())).ConfigureAwait(false);
            plan = await FactorFurtherAsync(run).ConfigureAwait(false);
        }

        return plan is null ? StepOrEvidence.Undecided : await FindStepAsync(plan, run, Bases).ConfigureAwait(false);
    }

    /// <summary>What the last run has factored. A side that it did not take gets a short try.</summary>
    public async Task<Coverage> MeasureAsync(TestRun run)
    {
        double minus = await ShareAsync(Neighbour.Below).ConfigureAwait(false);
        return new Coverage(minus, await ShareAsync(Neighbour.Above).ConfigureAwait(false));

        async Task<double> ShareAsync(Neighbour side)
        {
            if (!_factorings.TryGetValue(side, out PartialFactoring? factoring))
            {
                var glance = new FactoringBudget(Math.Min(budget.Seconds, OtherSideSeconds));
                factoring = new PartialFactoring(n + (int)side, glance, run);
                await factoring.DivideAsync(KnownFactors).ConfigureAwait(false);
                await factoring.SplitAlgebraicallyAsync().ConfigureAwait(false);
                while (factoring.HasPieces && await factoring.TryGoOnAsync(glance).ConfigureAwait(false))
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                }
            }

            return Coverage.ShareOf(n, factoring.Found);
        }
    }

    private async Task<NeighbourPlan?> FactorFurtherAsync(TestRun run)
    {
        foreach (PartialFactoring factoring in _factorings.Values)
        {
            await factoring.ResumeAsync().ConfigureAwait(false);
        }

        NeighbourPlan? plan = BestPlan();
        List<Neighbour> open = [.. sides];
        while (open.Count > 0 && plan is not { RelativeCost: 0 })
        {
            // The side that lacks half as much gets four times the time.
            Neighbour side = open.MinBy(side => _factorings[side].SpentSeconds * Math.Pow(MissingBits(side), 2));
            PartialFactoring factoring = _factorings[side];
            int known = factoring.Found.Primes.Count;
            if (!await factoring.TryGoOnAsync(LimitFor(side, plan)).ConfigureAwait(false))
            {
                open.Remove(side);
            }
            else if (factoring.Found.Primes.Count > known)
            {
                plan = BestPlan();
                run.BeginStage(StageOf(side), 0);
            }
        }

        return plan;
    }

    /// <summary>With a plan in hand, more factors can only spare the proofs of its large primes, so the time shrinks with those.</summary>
    private FactoringBudget LimitFor(Neighbour side, NeighbourPlan? plan)
    {
        PartialFactoring factoring = _factorings[side];
        bool isPromising = factoring.HasPieces && TakesManyPrimes(side) && MissingBits(side) <= HopedBitsPerPiece * factoring.OpenPieces;
        double spentOnOther = _factorings.Values.Sum(other => other == factoring ? 0 : other.SpentSeconds);
        return plan is null
            ? new FactoringBudget(Math.Max(budget.Seconds, isPromising ? PromisingBudget.Seconds - spentOnOther : 0))
            : new FactoringBudget(isPromising ? ImprovingShare * plan.RelativeCost * CurveSeconds : 0);
    }

    /// <summary>The other formats need one prime of half the length, which more curves will not bring.</summary>
    private bool TakesManyPrimes(Neighbour side) =>
        Format == CertificateFormat.Json || (side == Neighbour.Below && Format != CertificateFormat.Primo);

    private double MissingBits(Neighbour side) =>
        Math.Max((Coverage.Needed - Coverage.ShareOf(n, _factorings[side].Found)) * n.GetBitLength(), 1);

    private string StageOf(Neighbour side) => FormattableString.Invariant(
        $"factoring N{(int)side:+0;-0}, {100 * Coverage.ShareOf(n, _factorings[side].Found):0.0}% known and a third needed");

    private NeighbourPlan? BestPlan() => sides
        .Select(side => NeighbourPlan.Choose(n, side, _factorings[side].Found.Primes, Format))
        .OfType<NeighbourPlan>()
        .MinBy(plan => plan.RelativeCost);
}
