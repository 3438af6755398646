using System.Collections.Concurrent;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.ComplexMultiplication;

public class LargeTowerTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1)]
    [InlineData(3000)]
    [InlineData(20_000)]
    public async Task A_tower_in_pieces_is_the_whole_one_modulo_N(double bytesPerItem)
    {
        var random = new SeededRandom(11);
        using var threads = new LocalRunner(1);
        var runner = new WireRunner(threads);
        var limits = new TowerLimits(double.PositiveInfinity, bytesPerItem);
        foreach (Discriminant discriminant in ComplexMultiplicationTests.Fundamental(60_055, 60_085))
        {
            CmOrder order = ComplexMultiplicationTests.OrderFor(discriminant, 90, random);
            ClassTower whole = ClassTowerBuilder.Build(discriminant, ClassInvariant.Best(discriminant.Value), Cancellation);
            var tower = new LargeTower(order, attempt: 0, new JobContext(runner, new MemoryJournal()), limits, Cancellation);
            ClassTower pieced = await tower.BuildAsync(await tower.PlanAsync());
            Assert.Equal(new GenusBasis(order).Reduce(whole.Integers, Cancellation), pieced.Integers);
        }

        Assert.True(runner.Counts["tower-parts"] > runner.Counts["tower-plans"]);
        Assert.True(runner.Counts["tower-joins"] > runner.Counts["tower-plans"]);
    }

    [Fact]
    public void The_first_precision_is_enough_and_half_of_it_is_refused()
    {
        foreach (Discriminant discriminant in ComplexMultiplicationTests.Fundamental(200_000, 200_020))
        {
            var group = new ClassGroup(discriminant);
            foreach (ClassInvariant invariant in ClassInvariant.All.Where(invariant => invariant.Suits(discriminant.Value)).Take(3))
            {
                var plan = TowerPlan.Make(discriminant, invariant, group, 0, TowerLimits.None, Cancellation);
                Assert.NotNull(ClassTowerBuilder.TryBuild(plan, group, Cancellation));
                TowerPlan halved = plan with { Precisions = [.. plan.Precisions.Select(bits => bits / 2)] };
                Assert.Null(ClassTowerBuilder.TryBuild(halved, group, Cancellation));
            }
        }
    }

    [Fact]
    public async Task A_wrong_part_costs_its_own_order_only()
    {
        var random = new SeededRandom(12);
        Discriminant[] discriminants = [new([-4, 17, -19, -127, 409]), new([-23])];
        CmOrder[] orders = Array.ConvertAll(discriminants, discriminant => StepOrder(discriminant, random));
        using var threads = new LocalRunner(1);
        ProofStep[] spoiled =
            await BuildAsync(orders, 0, new JobContext(new WireRunner(threads) { SpoilsParts = true }, new MemoryJournal()));
        Assert.Equal([true, false], spoiled.Select(step => step is null));
        AssertPariCounts(orders, await BuildAsync(orders, 1, new JobContext(new WireRunner(threads), new MemoryJournal())));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_curve_beyond_32_bits_and_20000_classes_has_the_points_that_PARI_counts()
    {
        var discriminant = new Discriminant([-3, -11, 229, -263, 2161]);
        Assert.InRange(-discriminant.Value, 1L << 32, Discriminant.LargestMagnitude);
        Assert.InRange(new ClassGroup(discriminant).Count, 20_001, int.MaxValue);
        CmOrder[] orders = [StepOrder(discriminant, new SeededRandom(13))];
        using var threads = new LocalRunner();
        AssertPariCounts(orders, await BuildAsync(orders, 0, new JobContext(new WireRunner(threads), new MemoryJournal())));
    }

    [Theory]
    [InlineData(new[] { -1048571, 1048573 })]
    [InlineData(new[] { 8, -3, 5, -7, -11, 13, 1000033 })]
    public void The_classes_of_large_discriminants_are_as_many_as_PARI_says(int[] signedPrimes)
    {
        var discriminant = new Discriminant(signedPrimes);
        Assert.Equal(Pari.Run($"print(quadclassunit({discriminant.Value}).no)")[0], $"{new ClassGroup(discriminant).Count}");
    }

    [Fact]
    public void Values_at_the_largest_discriminants_are_as_precise_as_the_field()
    {
        const int Precision = 3000, LostBits = 12;
        var discriminant = new Discriminant([-1048571, 1048573]);
        long d = discriminant.Value;
        var group = new ClassGroup(discriminant);
        List<string> script = [$"default(realbitprecision, {2 * Precision});"];
        foreach (ClassInvariant invariant in ClassInvariant.All.Where(invariant => invariant.Level > 1 && invariant.Suits(d)))
        {
            using var field = new ComplexField(Precision);
            var values = new SingularValues(field, invariant, d);
            foreach (QuadraticForm reduced in new[] { group[0], QuadraticForm.Generators(d)[0], group[group.Count / 3], group[^1] })
            {
                QuadraticForm form = reduced.InSystem(invariant.SystemLevel, invariant.MiddleCoefficient(d));
                (BigInteger real, BigInteger imaginary, int exponent) = Approximation.Of(values.At(field.New(), form));
                script.Add($"t = (-({form.B}) + sqrt({d})) / {2 * form.A};");
                script.Add($"w = (eta(t / {invariant.Level}, 1) / eta(t, 1))^{invariant.Exponent};");
                script.Add($"print(exponent(({real} + I * ({imaginary})) * 2.^({exponent}) / w - 1))");
            }
        }

        string[] errors = Pari.Run(string.Join('\n', script));
        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.InRange(int.Parse(error, null), int.MinValue, LostBits - Precision));
    }

    [Fact]
    public void A_tower_that_would_not_fit_has_no_price()
    {
        var costs = new CurveCosts(bits: 66_000, mostTowerBytes: 128 << 20);
        Assert.InRange(costs.TowerSeconds(-(1L << 32) - 3, 24_000, genera: 16), double.Epsilon, double.MaxValue);
        Assert.Equal(double.PositiveInfinity, costs.TowerSeconds(-(1L << 32) - 3, 24_000, genera: 1));
        Assert.Equal(double.PositiveInfinity,
            new CurveCosts(bits: 1000, mostTowerBytes: 512 << 20).TowerSeconds(-(1L << 39) - 3, 400_000, genera: 2));
    }

    [Theory]
    [InlineData(new[] { -4, 17, -19, -127, 409 }, 100)]
    [InlineData(new[] { -5879 }, 700)]
    public async Task A_long_curve_that_is_stopped_again_and_again_repeats_no_piece(int[] signedPrimes, int bits)
    {
        CmOrder[] orders = [StepOrder(new Discriminant(signedPrimes), new SeededRandom(14), bits)];
        using var threads = new LocalRunner(1);
        double pieceSeconds = PointOrder.Seconds(bits, 1) / 5;
        var unbroken = new WireRunner(threads);
        Assert.NotNull((await BuildAsync(orders, 0, new JobContext(unbroken, new MemoryJournal()) { PieceSeconds = pieceSeconds }))[0]);

        var runner = new WireRunner(threads) { StopsAfter = ["level-splits", "step-check-piece", "tower-joins"] };
        var context = new JobContext(runner, new MemoryJournal()) { PieceSeconds = pieceSeconds, ReportWrongResult = Assert.Fail };
        ProofStep[] steps = null;
        for (int runs = 0; steps is null; runs++)
        {
            Assert.InRange(runs, 0, 2000);
            runner.PiecesLeft = 1 + (unbroken.Counts.GetValueOrDefault("level-splits") / 20);
            Task<ProofStep[]> building = BuildAsync(orders, 0, context);
            await ((Task)building).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            steps = building.IsCanceled ? null : await building;
        }

        var step = (EllipticStep)steps[0];
        string point = $"E = ellinit([{step.A}, {step.B}], {step.N}); R = ellmul(E, [{step.X}, {step.Y}], {step.S})";
        Assert.Equal(["1"], Pari.Run($"{point}; print(R != [0] && ellmul(E, R, {orders[0].Q}) == [0])"));
        Assert.InRange(unbroken.Counts["step-check-piece"], 4, 12);
        Assert.All(runner.StopsAfter.Append("tower-parts"),
            kind => Assert.Equal(unbroken.Counts.GetValueOrDefault(kind), runner.Counts.GetValueOrDefault(kind)));
    }

    private static async Task<ProofStep[]> BuildAsync(CmOrder[] orders, int attempt, JobContext context) =>
        (await new CurveBuilding(context, new SavedChecks(context), 0, Cancellation).BuildAsync(orders, attempt)).Steps;

    private static CmOrder StepOrder(Discriminant discriminant, SeededRandom random, int bits = 100)
    {
        while (true)
        {
            CmOrder order = ComplexMultiplicationTests.OrderFor(discriminant, bits, random);
            BigInteger smooth = SmoothParts.Compute([order.N + 1 - order.Trace], 1 << 8, cancellation: Cancellation)[0];
            if (smooth > 1)
            {
                return new CmOrder(order.N, discriminant, order.Roots, order.Trace, smooth);
            }
        }
    }

    private static void AssertPariCounts(CmOrder[] orders, ProofStep[] steps) => Assert.Equal(
        orders.Select(order => $"{order.N + 1 - order.Trace}"),
        Pari.Run(string.Join('\n', steps.Cast<EllipticStep>().Select(step => $"print(ellcard(ellinit([{step.A}, {step.B}], {step.N})))"))));

    /// <summary>Sends every item and result through its encoding.</summary>
    private sealed class WireRunner(IWorkRunner threads) : IWorkRunner
    {
        public ConcurrentDictionary<string, int> Counts { get; } = [];

        public bool SpoilsParts { get; init; }

        /// <summary>Items of these kinds are cancelled once <see cref="PiecesLeft"/> of them have run.</summary>
        public string[] StopsAfter { get; init; } = [];

        public int PiecesLeft { get; set; }

        public int Width => threads.Width;

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            if (StopsAfter.Contains(WorkCatalog.KindOf(item)) && PiecesLeft-- <= 0)
            {
                throw new OperationCanceledException();
            }

            Counts.AddOrUpdate(WorkCatalog.KindOf(item), 1, (_, count) => count + 1);
            WorkItem arrived = WorkCatalog.Read(WorkCatalog.KindOf(item), WireWriter.Encode(item.Write));
            TResult result = item.ReadResult(new WireReader(await arrived.RunEncodedAsync(threads, priority, cancellation)));
            if (SpoilsParts && result is Approximation[][] blocks)
            {
                blocks[0][^1] = blocks[0][^1] with { Exponent = blocks[0][^1].Exponent - 1 };
            }

            return result;
        }
    }
}
