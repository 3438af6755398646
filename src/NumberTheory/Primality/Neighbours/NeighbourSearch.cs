using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality;

/// <summary>Factors N − 1, N + 1 or both until one is enough for a step, and finds that step. For odd N ≥ 3.</summary>
/// <param name="Budget">For each side.</param>
internal sealed record NeighbourSearch(BigInteger N, IReadOnlyList<Neighbour> Sides, FactoringBudget Budget)
{
    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>To try first in a step on N − 1.</summary>
    public IReadOnlyList<BigInteger> Bases { get; init; } = [];

    public CertificateFormat Format { get; init; }

    public async Task<StepOrEvidence> RunAsync(TestRun run)
    {
        run.BeginStage("looking for small factors of N-1 or N+1", 0);
        PartialFactoring[] factorings = [.. Sides.Select(side => new PartialFactoring(N + (int)side, Budget, run))];
        await Task.WhenAll(factorings.Select(factoring => factoring.DivideAsync(KnownFactors))).ConfigureAwait(false);

        // Where small primes suffice, the search for the step is itself the cheapest test.
        NeighbourPlan? plan = BestPlan(factorings);
        if (plan is null)
        {
            run.BeginStage("strong test", N.GetBitLength() * QuickRings.Maker.SecondsPerSquaring(N));
            if (!await StrongTests.PassesAsync(N, 2, run).ConfigureAwait(false))
            {
                return StepOrEvidence.Composite(EvidenceKind.StrongWitness, 2);
            }

            run.BeginStage("factoring N-1 or N+1", Budget.Seconds * Sides.Count);
            plan = await FactorFurtherAsync(factorings).ConfigureAwait(false);
        }

        return plan is null ? StepOrEvidence.Undecided : await FindStepAsync(plan, run, Bases).ConfigureAwait(false);
    }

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

    private async Task<NeighbourPlan?> FactorFurtherAsync(PartialFactoring[] factorings)
    {
        int known = 0;
        while (await AnyGoesOnAsync().ConfigureAwait(false))
        {
            int before = known;
            known = factorings.Sum(factoring => factoring.Found.Primes.Count);
            if (known > before && BestPlan(factorings) is NeighbourPlan plan)
            {
                return plan;
            }
        }

        return null;

        async Task<bool> AnyGoesOnAsync()
        {
            bool[] outcomes = await Task.WhenAll(factorings.Select(factoring => factoring.TryGoOnAsync())).ConfigureAwait(false);
            return Array.Exists(outcomes, wentOn => wentOn);
        }
    }

    private NeighbourPlan? BestPlan(PartialFactoring[] factorings) =>
        Sides.Zip(factorings, (side, factoring) => NeighbourPlan.Choose(N, side, factoring.Found.Primes, Format))
            .OfType<NeighbourPlan>()
            .MinBy(plan => plan.LargePrimes.DefaultIfEmpty().Max());
}
