using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The step of each order, or null where none passed the verifier.</summary>
/// <param name="Rows">What was saved on the way. It can go once the steps are saved.</param>
internal sealed record BuiltCurves(ProofStep?[] Steps, JournalSection Rows);

/// <summary>
/// All the way from orders to checked steps, on cores that the descent leaves idle. Short curves share items, and so their lanes.
/// A long one goes alone, in pieces that are saved.
/// </summary>
internal sealed class CurveBuilding(JobContext context, SavedChecks checks, ulong seed, CancellationToken cancellation)
{
    /// <summary>After this many curves that fail for one order, it is given up.</summary>
    public const int MostAttempts = 6;

    /// <summary>Work in the gaps may get only this share of a core. A climb that would then outlast the descent goes before it.</summary>
    private const double LeastShareInGaps = 0.25;

    /// <summary>The towers of all proofs wait in this process's memory.</summary>
    private static readonly ByteBudget Towers = new(PrimeProducts.MemoryBytes / 4);

    public TowerLimits Limits { get; init; } = TowerLimits.Usual;

    /// <summary>How long the descent is expected to go on.</summary>
    public Func<double> DescentSeconds { get; init; } = () => double.PositiveInfinity;

    /// <summary>Whether the order's curve should not wait for others, nor they for it.</summary>
    public bool IsLong(CmOrder order)
    {
        int bits = (int)order.N.GetBitLength(), classes = ClassNumbers.PerGenus(order.Discriminant);
        var costs = new CurveCosts(bits);
        Discriminant discriminant = order.Discriminant;
        double tower = ClassTowerWork.Takes(discriminant)
            ? 0
            : costs.TowerSeconds(discriminant.Value, (long)classes * discriminant.Genera, discriminant.Genera);
        return SavedChecks.AreLong(bits, LaneRing.Width, context)
            || costs.ClimbSeconds(ClassGroup.PrimeFactors(classes)) + tower > context.PieceSeconds;
    }

    /// <summary>For one long order or several short ones. From the third attempt on the towers are plain.</summary>
    public async Task<BuiltCurves> BuildAsync(CmOrder[] orders, int attempt)
    {
        string name = SealedRows.KeyOf(writer => Array.ForEach([orders[0].N, orders[0].Trace, attempt], writer.WriteBig));
        var rows = new JournalSection(context.Journal, $"curve/{name}/");
        BigInteger[] js = await FindJsAsync(orders, attempt, rows).ConfigureAwait(false);
        ProofStep[][] twists = await Run(new TwistWork(orders, js, attempt, seed)).ConfigureAwait(false);
        return new BuiltCurves(await ChooseTwistsAsync(orders, twists, rows).ConfigureAwait(false), rows);
    }

    /// <summary>The j of each order's curve, unchecked; 0 where none was found. A long climb is saved in the rows.</summary>
    public async Task<BigInteger[]> FindJsAsync(CmOrder[] orders, int attempt, IJournal rows) => orders is [var only] && IsLong(only)
        ? [await FindLongJAsync(only, attempt, context with { Journal = rows }).ConfigureAwait(false)]
        : await FindShortJsAsync(orders, attempt).ConfigureAwait(false);

    private async Task<ProofStep?[]> ChooseTwistsAsync(CmOrder[] orders, ProofStep[][] twists, JournalSection rows)
    {
        // A long curve has the row of its first twist's failure, so that a restart does not check that again.
        const string FirstTwistFailed = "twisted";
        bool isLong = orders is [var only] && SavedChecks.AreLong(only.N.GetBitLength(), 1, context);
        var steps = new ProofStep?[orders.Length];
        for (int twist = isLong && await rows.ReadAsync(FirstTwistFailed).ConfigureAwait(false) is not null ? 1 : 0; twist < 2; twist++)
        {
            (int Index, ProofStep Step)[] open =
            [
                .. from i in Enumerable.Range(0, Math.Min(orders.Length, twists.Length))
                   let step = twists[i].ElementAtOrDefault(twist) as EllipticStep
                   where steps[i] is null && step is not null && step.N == orders[i].N && step.Q == orders[i].Q
                   select (i, (ProofStep)step),
            ];
            string?[] faults = open.Length == 0
                ? []
                : await checks.CheckAsync(Array.ConvertAll(open, one => one.Step), WorkPriority.Background, cancellation)
                    .ConfigureAwait(false);
            foreach (((int index, ProofStep step), string? fault) in open.Zip(faults))
            {
                steps[index] = fault is null ? step : null;
            }

            if (isLong && twist == 0 && steps[0] is null)
            {
                await rows.WriteAsync(FirstTwistFailed, []).ConfigureAwait(false);
            }
        }

        return steps;
    }

    private async Task<BigInteger> FindLongJAsync(CmOrder order, int attempt, JobContext saving)
    {
        var climbing = new LongClimb(order, saving, Limits, PriorityFor, cancellation);
        TowerClimb? climb = await WithTowerAsync(
            order, attempt, saving, async tower =>
                tower is null ? null : await climbing.BeginAsync(tower).ConfigureAwait(false)).ConfigureAwait(false);
        return climb is null ? 0 : await climbing.FinishAsync(climb).ConfigureAwait(false);
    }

    private WorkPriority PriorityFor(double secondsLeft) =>
        secondsLeft > LeastShareInGaps * DescentSeconds() ? WorkPriority.Urgent : WorkPriority.Background;

    /// <summary>A large tower holds its share of the memory until the use has ended. It is null if it did not round.</summary>
    private async Task<T> WithTowerAsync<T>(CmOrder order, int attempt, JobContext saving, Func<ClassTower?, Task<T>> use)
    {
        if (ClassTowerWork.Takes(order.Discriminant))
        {
            return await use(await Run(new ClassTowerWork(order.Discriminant, plain: attempt > 1)).ConfigureAwait(false))
                .ConfigureAwait(false);
        }

        var tower = new LargeTower(order, attempt, saving, Limits, cancellation);
        TowerPlan plan = await tower.PlanAsync().ConfigureAwait(false);
        double bytes = LargeTower.BytesOf(plan) + new CurveCosts((int)order.N.GetBitLength()).ResidueBytes(TowerPlan.Product(plan.Degrees));
        return await Towers.RunAsync(bytes, BuildAndUseAsync, cancellation).ConfigureAwait(false);

        async Task<T> BuildAndUseAsync() => await use(await tower.BuildAsync(plan).ConfigureAwait(false)).ConfigureAwait(false);
    }

    /// <summary>Climbs share an item, and so its lanes, as far as the limits allow.</summary>
    private async Task<BigInteger[]> FindShortJsAsync(CmOrder[] orders, int attempt)
    {
        JobContext unsaved = context with { Journal = new MemoryJournal() };
        ClassTower?[] towers =
            await Task.WhenAll(orders.Select(order => WithTowerAsync(order, attempt, unsaved, Task.FromResult))).ConfigureAwait(false);
        List<List<int>> groups = [];
        (double seconds, double bytes) = (0, 0);
        for (int i = 0; i < orders.Length; i++)
        {
            if (towers[i] is not ClassTower tower)
            {
                continue;
            }

            double ownSeconds = new TowerRootWork([orders[i]], [tower]).ExpectedSeconds, ownBytes = tower.Bytes;
            if (groups.Count == 0 || !Limits.Allow(seconds + ownSeconds, bytes + ownBytes))
            {
                groups.Add([]);
                (seconds, bytes) = (0, 0);
            }

            groups[^1].Add(i);
            (seconds, bytes) = (seconds + ownSeconds, bytes + ownBytes);
        }

        var js = new BigInteger[orders.Length];
        await Task.WhenAll(groups.Select(async group =>
        {
            var work = new TowerRootWork([.. group.Select(i => orders[i])], [.. group.Select(i => towers[i]!)]);
            foreach ((int index, BigInteger j) in group.Zip(await Run(work).ConfigureAwait(false)))
            {
                js[index] = j;
            }
        })).ConfigureAwait(false);
        return js;
    }

    private Task<TResult> Run<TResult>(WorkItem<TResult> item) => context.Runner.RunAsync(item, WorkPriority.Background, cancellation);
}
