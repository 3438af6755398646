using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>Finds the next step for one number at a time, by the cheapest way that the request allows.</summary>
internal sealed class StepFinder(ProofRequest request, JobContext context, ProofRows rows, ProofProgress progress)
{
    /// <summary>A search that should have found six primes has failed, which happens to one number in four hundred.</summary>
    private const int Patience = 6;

    private readonly SearchPlanner _planner = new();
    private readonly JobContext _stageContext = context with { Report = progress.ReportStage };

    /// <summary>How much of the neighbours of the request's number is factored, where that is worth telling.</summary>
    public Coverage? Coverage { get; private set; }

    public async Task LoadAsync() => Coverage = await rows.ReadCoverageAsync().ConfigureAwait(false);

    /// <summary>Whether a cheap step or a cheap witness settles the number.</summary>
    public async Task<bool> HasShortcutAsync(BigInteger n, CancellationToken cancellation) =>
        request.UsesNeighbours && !request.RulesOutCurves(n)
        && await CheapStepSearch.TryStepAsync(n, request, _stageContext, cancellation).ConfigureAwait(false) != StepOrEvidence.Undecided;

    /// <summary>Forgets the node's search, with any rows that this run or an earlier one has saved.</summary>
    public async Task DiscardSearchAsync(ProofNode node)
    {
        if (node.Search is not null || node.IsFromJournal)
        {
            SearchLog log = await SearchOfAsync(node).ConfigureAwait(false);
            (node.Search, node.IsFromJournal) = (null, false);
            await log.DeleteAsync().ConfigureAwait(false);
        }
    }

    /// <summary>The node is the finder's until the task ends.</summary>
    /// <param name="line">The node's line of the outline, if any.</param>
    /// <param name="cores">How many a search for an order plans for.</param>
    public async Task<Finding> FindAsync(ProofNode node, OutlineStep? line, int cores, CancellationToken cancellation)
    {
        BigInteger n = node.N;
        if (request.Safe && node.Parent is null)
        {
            StepOrEvidence safe = await CheapStepSearch.SafePrimeStepAsync(n, _stageContext, cancellation).ConfigureAwait(false);
            return new Finding(Step: safe.Step, Evidence: safe.Evidence);
        }

        // The q of a curve step is a random number that has been tested already. Only for Coq is a classical step worth seeking there.
        bool isForCoq = FileFormat.Of(request.Format).HasSlowChecker;
        bool followsCurve = !isForCoq && node.Parent is { Order: not null } or { Step: EllipticStep };
        bool mayFollow = line is { Discriminant: 0 } || !request.RulesOutCurves(n);
        if (line is not null && mayFollow && node.Avoided.Count == 0
            && await FollowAsync(node, line, cancellation).ConfigureAwait(false) is Finding followed)
        {
            return followed;
        }

        SearchLog log = await SearchOfAsync(node).ConfigureAwait(false);
        bool isFresh = !followsCurve && !log.HasRows && node.Avoided.Count == 0;
        if ((request.RulesOutCurves(n) || (isFresh && request.UsesNeighbours && node.Failures < 2))
            && await TryCheapStepAsync(node, cancellation).ConfigureAwait(false) is { } attempt
            && (attempt.Step is not null || attempt.Evidence is not null))
        {
            return new Finding(Step: attempt.Step, Evidence: attempt.Evidence);
        }

        // A step that this run did not find may rest on anything.
        bool isUntested = isFresh || node.Parent is { IsInherited: true } || node.OutlineIndex is not null;
        if ((isUntested || node.Failures > 0) && await ScreenAsync(node, cancellation).ConfigureAwait(false) is Compositeness evidence)
        {
            return new Finding(Evidence: evidence);
        }

        if (request.RulesOutCurves(n))
        {
            return new Finding { LacksFactors = true };
        }

        if (TextbookSearch.Takes(request, n))
        {
            progress.ReportStage(new JobProgress("trying one curve after another", 0));
            var search = new TextbookSearch(n, request, node.Avoided, cancellation);
            SearchRecord found = await search.RunAsync(context.Runner).ConfigureAwait(false);
            return new Finding(found.Order, found.Step);
        }

        if (request.Method == ProofMethod.GoldwasserKilian)
        {
            return await WithRandomCurvesAsync(node, cancellation).ConfigureAwait(false);
        }

        Capacity capacity = context.Runner.Capacity with { Cores = cores };
        return await WithComplexMultiplicationAsync(node, capacity, log, cancellation).ConfigureAwait(false);
    }

    private async Task<StepOrEvidence> TryCheapStepAsync(ProofNode node, CancellationToken cancellation)
    {
        Coverage? coverage = null;
        Action<Coverage>? note = node.Parent is null ? found => coverage = found : null;
        StepOrEvidence attempt =
            await CheapStepSearch.TryStepAsync(node.N, request, _stageContext, cancellation, note).ConfigureAwait(false);
        if (coverage is not null && attempt.Evidence is null)
        {
            Coverage = coverage;
            await rows.SaveAsync(coverage).ConfigureAwait(false);
        }

        return attempt;
    }

    private async Task<SearchLog> SearchOfAsync(ProofNode node)
    {
        if (node.Search is null)
        {
            var log = new SearchLog(node.N, rows, context.Clock);
            await (node.IsFromJournal ? log.LoadAsync() : Task.CompletedTask).ConfigureAwait(false);
            node.Search = log;
        }

        return node.Search;
    }

    /// <summary>Null where the request's method or format does not allow the line's step, so that the search must take over.</summary>
    private async Task<Finding?> FollowAsync(ProofNode node, OutlineStep line, CancellationToken cancellation)
    {
        progress.ReportStage(new JobProgress("following the outline", 0));
        if (line.Discriminant == 0)
        {
            (BigInteger q, BigInteger rest) = Big.DivRem(node.N + 1 - line.TraceResidue, line.S);
            StepOrEvidence found = !rest.IsZero || q < 2 || !request.UsesNeighbours
                ? StepOrEvidence.Undecided
                : await CheapStepSearch.TryStepAsync(
                    node.N, request with { KnownFactors = [q] }, _stageContext, cancellation).ConfigureAwait(false);
            return !rest.IsZero || q < 2 ? new Finding { Misfit = "s does not divide N + 1 - t" }
                : found == StepOrEvidence.Undecided ? null
                : new Finding(Step: found.Step, Evidence: found.Evidence);
        }

        while (request.Method != ProofMethod.GoldwasserKilian)
        {
            (CmOrder? order, string? misfit) =
                await OutlineFollower.FindOrderAsync(node.N, line, context.Runner, cancellation).ConfigureAwait(false);
            if (order is not null)
            {
                return FileFormat.Of(request.Format).CanCarry(order.Specimen) ? new Finding(order) : null;
            }

            if (misfit is not null)
            {
                Compositeness? evidence = await ScreenAsync(node, cancellation).ConfigureAwait(false);
                return new Finding(Evidence: evidence) { Misfit = evidence is null ? misfit : null };
            }

            if (await ExplainFailureAsync(node, cancellation).ConfigureAwait(false) is Finding finding)
            {
                return finding;
            }
        }

        return null;
    }

    /// <summary>Small factors and Baillie–PSW, once for each number that passes.</summary>
    private async Task<Compositeness?> ScreenAsync(ProofNode node, CancellationToken cancellation)
    {
        if (node.IsScreened)
        {
            return null;
        }

        if (await EasyFactorWork.FindAsync(node.N, _stageContext, cancellation).ConfigureAwait(false) is BigInteger factor)
        {
            return new Compositeness(EvidenceKind.Factor, factor);
        }

        StepOrEvidence confirmed =
            await RepeatedRuns.ConfirmAsync(TestAsync, RepeatedRuns.MostRuns, _stageContext, cancellation).ConfigureAwait(false);
        return confirmed.Evidence;

        async Task<StepOrEvidence> TestAsync(TestRun run)
        {
            run.BeginStage("Baillie–PSW test", 0);
            Compositeness? evidence = await Screening.FindWitnessAsync(node.N, run).ConfigureAwait(false);
            node.IsScreened = evidence is null;
            return new StepOrEvidence(null, evidence);
        }
    }

    private async Task<Finding> WithRandomCurvesAsync(ProofNode node, CancellationToken cancellation)
    {
        while (true)
        {
            progress.ReportStage(new JobProgress("counting points on random curves", 0));
            int attempt = node.Avoided.Count + node.Failures;
            EllipticStep? step =
                await GoldwasserKilianSearch.FindStepAsync(node.N, request, attempt, _stageContext, cancellation).ConfigureAwait(false);
            if (step is not null && (!FileFormat.Of(request.Format).HasSlowChecker || FileFormat.Of(request.Format).CanCarry(step)))
            {
                return new Finding(Step: step);
            }

            if (step is not null)
            {
                // That also draws other curves.
                node.Avoided.Add(step.Q);
            }
            else if (await ExplainFailureAsync(node, cancellation).ConfigureAwait(false) is Finding finding)
            {
                return finding;
            }
        }
    }

    /// <exception cref="InsufficientMemoryException">A number that cannot be replaced has too few orders.</exception>
    private async Task<Finding> WithComplexMultiplicationAsync(
        ProofNode node, Capacity capacity, SearchLog log, CancellationToken cancellation)
    {
        // Going back is cheap only above a curve step, and each return makes the search there more patient.
        double patience = node.Parent is { } parent && (parent.Order is not null || parent.Search is { State.Rounds: > 0 })
            ? Patience * (1 + parent.Avoided.Count + node.Avoided.Count)
            : double.PositiveInfinity;
        bool isFixed = node.Parent is null || (request.Safe && node.Parent.Parent is null);
        long bits = node.N.GetBitLength();
        CurveLimits limits = progress.Estimate?.LimitsFor(bits, capacity) ?? ProofEstimate.LimitsFor(bits, 0, capacity);
        JobContext searching = isFixed && (OrderShortage.Warning(node.N, capacity) ?? Coverage?.Describe(node.N)) is string warning
            ? context with { Report = stage => progress.ReportStage(stage with { Stage = $"{stage.Stage} ({warning})" }) }
            : _stageContext;
        try
        {
            while (true)
            {
                if (log.State.Limits is null)
                {
                    log.Record(new SearchEvent.LimitsSet(limits));
                }

                (CmOrder? order, SearchFailure failure) = await SearchAsync(log.State.Limits!.Value).ConfigureAwait(false);
                if (order is not null || (failure == SearchFailure.OutOfPatience && !isFixed))
                {
                    return new Finding(order);
                }

                if (failure == SearchFailure.OutOfPatience)
                {
                    await WidenAsync().ConfigureAwait(false);
                }
                else if (await ExplainFailureAsync(node, cancellation).ConfigureAwait(false) is Finding finding)
                {
                    return finding;
                }
            }
        }
        catch
        {
            // Nothing may write to the journal once the run has returned.
            await log.SettleAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }

        async Task<(CmOrder?, SearchFailure)> SearchAsync(CurveLimits within)
        {
            var plan = new StepModel(node.N, capacity, within, FileFormat.Of(request.Format).HasSlowChecker ? CoqEffort.StepSurcharge : 0);
            using var search = new OrderSearch(plan, _planner.Tune(plan), log, node.Avoided, searching, cancellation);
            return await search.RunAsync(patience).ConfigureAwait(false);
        }

        async Task WidenAsync()
        {
            if (limits.MemoryLog <= log.State.Limits!.Value.MemoryLog)
            {
                await log.FlushAsync().ConfigureAwait(false);
                throw OrderShortage.Failure(node.N, capacity, hasRunOut: true);
            }

            log.Record(new SearchEvent.LimitsSet(limits));
        }
    }

    /// <summary>
    /// Something happened that cannot happen modulo a prime. Null means that a worker erred, and the search should go on.
    /// </summary>
    private async Task<Finding?> ExplainFailureAsync(ProofNode node, CancellationToken cancellation)
    {
        if (await ScreenAsync(node, cancellation).ConfigureAwait(false) is Compositeness evidence)
        {
            return new Finding(Evidence: evidence);
        }

        context.ReportWrongResult("A worker's result is impossible modulo a number that passes Baillie–PSW; it is computed again.");
        return ++node.Failures > ProofRun.MostFailures ? new Finding() : null;
    }
}
