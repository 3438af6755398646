using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Products;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Simulation;

/// <summary>The time, the bytes and a result for each work item of an ECPP proof, without its arithmetic.</summary>
/// <param name="endsAt">Told each new N and the steps above it; true if the descent is to stop there.</param>
internal sealed class StandIns(MeasuredCosts costs, int seed, Func<BigInteger, int, bool> endsAt)
{
    private const double HeaderBytes = 300;
    private const int TwistProducts = 40, NumbersInStep = 6;

    private readonly Random _random = new(seed);
    private readonly Dictionary<BigInteger, DrawnStep> _steps = [];
    private bool _hasEnded;

    public int Steps { get; private set; } = -1;

    public long LargestBound { get; private set; }

    /// <summary>What the climb of each tested candidate would take. Any of them could have been the step.</summary>
    public List<double> TestedClimbs { get; } = [];

    /// <summary>The sums over all steps, by what is counted.</summary>
    public Dictionary<string, double> Counts { get; } = [];

    public StandIn? For(WorkItem item) => item switch
    {
        SquareRootWork roots => Enter(roots.N) is DrawnStep step ? Roots(roots, step) : null,
        CornacchiaWork slice => Cornacchia(slice, _steps[slice.N]),
        SmoothPartWork trial => Trial(trial, _steps[trial.N]),
        PrimeTestWork tests => Tests(tests, _steps[tests.N]),
        StepCheckWork check => Checks(check),
        CheckPieceWork piece => CheckPiece(piece),
        TwistWork twists =>
            Arithmetic(twists.Orders[0].N, TwistProducts * twists.Orders.Length, () => Array.ConvertAll(twists.Orders, TwistsOf)),
        TowerRootWork climb => Climb(climb),
        SplitPieceWork piece => Split(piece),
        LevelRootWork root => new StandIn(
            costs.Climb(BitsOf(root.N), [root.Degree]), root.Degree * BitsOf(root.N) / 8, HeaderBytes, () => new BigInteger[] { 1 }),
        FoldWork fold => Arithmetic(fold.N, fold.Residues, () => new BigInteger[fold.Residues / fold.Degree]),
        ICurveWork tower => Tower(tower),
        LadderWork ladder => Screening(ladder),
        EasyFactorWork => new StandIn(0, HeaderBytes, HeaderBytes, () => BigInteger.Zero),
        _ => throw new NotSupportedException($"The simulation has no stand-in for {WorkCatalog.KindOf(item)}."),
    };

    /// <summary>The twist whose A is 1 has the order.</summary>
    private static string? FaultOf(ProofStep step) => ((EllipticStep)step).A.IsOne ? null : "the wrong twist";

    /// <summary>An item of the given number of products, which sends about as many numbers.</summary>
    private static StandIn Arithmetic(BigInteger n, int products, Func<object> result) =>
        new(products * KernelCosts.Current.Seconds(RingKind.Scalar, BitsOf(n)), products * (BitsOf(n) / 8.0), HeaderBytes, result);

    private static int BitsOf(BigInteger n) => (int)n.GetBitLength();

    private DrawnStep? Enter(BigInteger n)
    {
        if (!_steps.TryGetValue(n, out DrawnStep? step))
        {
            Steps++;
            _hasEnded |= endsAt(n, Steps);
            _steps[n] = step = new DrawnStep(n, _random);
        }

        return _hasEnded ? null : step;
    }

    private void Count(string what, double count) => Counts[what] = Counts.GetValueOrDefault(what) + count;

    private StandIn Roots(SquareRootWork work, DrawnStep step)
    {
        int bits = BitsOf(step.N), count = work.SignedPrimes.Length;
        Count("roots", count);
        double seconds = costs.Powers(bits, count + SquareRoots.ExtraLanes(step.N));
        return new StandIn(seconds, HeaderBytes, count * bits / 8, Result, (step, bits / 8));

        BigInteger[] Result() => Array.ConvertAll(work.SignedPrimes, _ => step.N - 1);
    }

    private StandIn Cornacchia(CornacchiaWork work, DrawnStep step)
    {
        int bits = BitsOf(step.N), slice = work.Slice.Index;
        (RootTable, Slice) band = (work.Blocks[^1].Value, work.Slice with { Index = 0 });
        if (!step.Bands.TryGetValue(band, out DrawnRound? round))
        {
            step.Bands[band] = round = new DrawnRound(work, _random);
            Count("bands", 1);
        }

        Count("discriminants", round.TriedIn(slice));
        double listing = (round.WalkSeconds / work.Slice.Count) + round.JudgingSecondsIn(slice);
        double seconds = listing + ((round.TriedIn(slice) + (BatchEuclid.Width / 2.0)) * costs.Discriminant(bits));
        Solution[] solutions = [.. round.SolvedIn(slice).Select(SolutionOf)];
        (object, double)[] blocks = Array.ConvertAll(work.Blocks, block => ((object)block, block.Value.Roots.Length * (bits / 8.0)));
        return new StandIn(seconds, HeaderBytes, solutions.Length * (bits / 16.0), () => new SliceResult(solutions, []), blocks);

        Solution SolutionOf(Offer offer)
        {
            int traces = (int)Math.Round(offer.ExpectedOrders * offer.ClassesPerGenus / 2);
            step.Solved.Add(offer);
            return new Solution(
                offer.Discriminant, [.. Enumerable.Repeat(step.Trace + step.Solved.Count - 1, traces)], (int)offer.CurveCost);
        }
    }

    private StandIn Trial(SmoothPartWork work, DrawnStep step)
    {
        int bits = BitsOf(step.N), count = work.Orders.Length;
        step.TrialBound = Math.Max(step.TrialBound, work.Primes.Bound);
        LargestBound = Math.Max(LargestBound, work.Primes.Bound);
        Count("orders", work.Primes.Index == 0 ? count : 0);

        // The item with the smallest primes draws the whole part, once all ranges are known.
        double seconds = costs.TrialDivision(count, bits, work.Primes);
        return new StandIn(seconds, count * (bits / 16.0), count * 8, () => Array.ConvertAll(work.Orders, PartOf));

        BigInteger PartOf(OrderTrace order) => work.Primes.Index == 0 ? step.SmoothPartOf(order) : 1;
    }

    private StandIn Tests(PrimeTestWork work, DrawnStep step)
    {
        int bits = BitsOf(step.N), count = work.Cofactors.Length;
        CofactorVerdict[] verdicts = Array.ConvertAll(
            work.Cofactors, q => step.IsNextPrime(q) ? CofactorVerdict.ProbablePrime : CofactorVerdict.Composite);
        IEnumerable<Offer> offers = work.Cofactors.Select(q => step.Solved[(int)(BigInteger.Abs(q.Trace) - step.Trace)]);
        TestedClimbs.AddRange(offers.Select(offer => costs.Climb(bits, ClassGroup.PrimeFactors(offer.ClassesPerGenus))));
        return new StandIn(costs.Powers(bits, count), count * (bits / 16.0), HeaderBytes, () =>
        {
            Count("tests", count);
            return verdicts;
        });
    }

    private ProofStep[] TwistsOf(CmOrder order)
    {
        int first = _random.Next(2);
        return [.. new[] { first, 1 - first }.Select(a => new EllipticStep(order.N, order.S, order.Q, a, order.Q, order.Q, order.Q))];
    }

    private StandIn Checks(StepCheckWork work)
    {
        int bits = work.Steps.Max(step => BitsOf(step.N)), count = work.Steps.Count;
        return new StandIn(
            costs.Checks(bits, count), count * NumbersInStep * bits / 8, HeaderBytes, () => work.Steps.Select(FaultOf).ToArray());
    }

    private StandIn CheckPiece(CheckPieceWork work)
    {
        (BigInteger n, int left) = (work.Step.N, Math.Max(0, work.BitsLeft - work.Bits));
        var piece = left > 0 ? new CheckPiece(new OrderProgress(left, n, n, n), null) : new CheckPiece(null, FaultOf(work.Step));
        double seconds = costs.Checks(BitsOf(n), 1) * (work.BitsLeft - left) / BitsOf(n);
        return new StandIn(seconds, NumbersInStep * BitsOf(n) / 8, 3 * BitsOf(n) / 8, () => piece);
    }

    /// <summary>Each root of the polynomial falls on either side with even odds.</summary>
    private StandIn Split(SplitPieceWork work)
    {
        (Splitting state, int bits) = (work.State, BitsOf(work.N));
        int squarings = Math.Min(work.Squarings, bits - state.Squarings), squares = _random.GetItems([0, 1], state.Degree).Sum();
        int smaller = Math.Min(squares, state.Degree - squares);
        Splitting next =
            state.Squarings + squarings < bits ? state with { Squarings = state.Squarings + squarings, Power = Numbers(state.Degree) }
            : Splitting.Of(Numbers(1 + (smaller == 0 ? state.Degree : smaller)));
        double divisor = next.Squarings > 0 ? 0 : Math.Pow(state.Degree, 2) * KernelCosts.Current.Seconds(RingKind.Scalar, bits);
        double bytes = 2.0 * state.Degree * bits / 8;
        return new StandIn((squarings * costs.Squaring(bits, state.Degree)) + divisor, bytes, bytes, () => next);

        BigInteger[] Numbers(int count) => [.. Enumerable.Repeat(work.N, count)];
    }

    /// <summary>These items count their own products. Listing the classes is cheap, so it is really done.</summary>
    private StandIn Tower(ICurveWork work)
    {
        double seconds = work.ExpectedSeconds * costs.TowerSlowness();
        double bytes = work is TowerPartWork sent ? sent.Blocks.Sum(sent.Plan.Bytes) : HeaderBytes;
        return new StandIn(seconds, bytes, bytes, () => work switch
        {
            ClassTowerWork small => ReducedTower(small.Invariant, new ClassGroup(small.Discriminant).Degrees),
            TowerPlanWork plan => plan.Execute(NoCache.Instance, default),
            TowerPartWork part => Array.ConvertAll(part.Blocks, _ => new Approximation[part.Plan.BlockSize]),
            TowerJoinWork join => (object)new BigInteger[join.Count],
            _ => throw new NotSupportedException($"The simulation has no stand-in for {work.GetType().Name}."),
        });

        static ClassTower ReducedTower(ClassInvariant invariant, int[] degrees) =>
            new(invariant, degrees, new BigInteger[TowerPlan.Product(degrees)]);
    }

    private StandIn Climb(TowerRootWork work)
    {
        int bits = BitsOf(work.Orders[0].N);
        double bytes = work.Towers.Sum(tower => TowerPlan.Product(tower.Degrees) * (bits / 8.0));
        double seconds = work.Towers.Sum(tower => costs.Climb(bits, tower.Degrees));
        return new StandIn(seconds, bytes, HeaderBytes, () => Array.ConvertAll(work.Orders, _ => BigInteger.One));
    }

    /// <summary>The first number passes Baillie–PSW.</summary>
    private StandIn Screening(LadderWork work)
    {
        var reader = new WireReader(WireWriter.Encode(work.Write));
        Ladder ladder = LadderWire.ReadLadder(reader);
        var end = new Rung(0, ladder.Kind == LadderKind.Power ? 1 : 2, ladder.Seed);
        return new StandIn(ladder.Seconds * costs.Slowness(ladder.Bits), HeaderBytes, HeaderBytes, () => end);
    }
}
