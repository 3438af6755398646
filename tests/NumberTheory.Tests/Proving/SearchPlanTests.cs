using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;
using static Downrun.NumberTheory.Tests.Proving.DiscriminantTests;

namespace Downrun.NumberTheory.Tests.Proving;

public class SearchPlanTests
{
    private const long Memory = 8L << 30;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(65)]
    [InlineData(330)]
    [InlineData(3300)]
    [InlineData(16_600)]
    [InlineData(66_400)]
    [InlineData(363_000)]
    public void The_plan_expects_more_cores_to_be_no_slower(int bits)
    {
        BigInteger n = NumberOf(bits, seed: 2);
        Tuning[] tunings = Array.ConvertAll([1, 2, 16, 128, 1024], cores => new SearchPlanner().Tune(PlanFor(n, cores)));
        Assert.All(tunings, tuning => Assert.InRange(tuning.SecondsPerBit, double.Epsilon, double.MaxValue));
        Assert.All(tunings.Zip(tunings.Skip(1)), pair => Assert.InRange(pair.Second.SecondsPerBit / pair.First.SecondsPerBit, 0, 1.02));
    }

    [Fact]
    public void Spare_cores_buy_more_orders_and_longer_steps()
    {
        BigInteger n = NumberOf(16_600, seed: 3);
        Tuning few = new SearchPlanner().Tune(PlanFor(n, 2)), many = new SearchPlanner().Tune(PlanFor(n, 1024));
        Assert.True(many.Orders > 1.5 * few.Orders, $"{few} {many}");
    }

    [Fact]
    public void Many_small_silos_are_given_no_product_of_primes_that_one_cannot_make()
    {
        const long Small = 1L << 30;
        var capacity = new Capacity(16) { Homes = 16, MemoryBytes = Small, BytesPerCore = Small };
        long bound = new SearchPlanner().Tune(new StepModel(NumberOf(363_000, seed: 3), capacity, CurveLimits.None, 0)).TrialBound;
        Assert.InRange(PrimeProducts.MakingBytes(bound), Small / 4, Small / 2);
    }

    [Fact]
    public void A_small_silo_lowers_the_trial_bound_while_it_is_there()
    {
        const long Small = 1L << 28, Large = 1L << 36;
        var planner = new SearchPlanner();
        long[] bounds = Array.ConvertAll([Large, Small, Large], BoundWith);
        Assert.InRange(bounds[1] * Math.Log2(Math.E) / 8, Small / 16, Small / 8);
        Assert.True(bounds[0] > 4 * bounds[1] && bounds[2] > 4 * bounds[1], string.Join(' ', bounds));

        long BoundWith(long memory) => planner.Tune(
            new StepModel(NumberOf(66_400, seed: 3), new Capacity(16) { MemoryBytes = memory }, CurveLimits.None, 0)).TrialBound;
    }

    [Theory]
    [InlineData(65, 1)]
    [InlineData(3300, 2)]
    [InlineData(16_600, 128)]
    public void The_search_settles_for_less_as_its_rounds_grow_dearer(int bits, int cores)
    {
        NextRound[] rounds = [.. Rounds(PlanFor(NumberOf(bits, seed: 4), cores)).Take(20)];
        Assert.DoesNotContain(rounds, round => double.IsNaN(round.LeastGain));
        Assert.True(rounds[^1].LeastGain < rounds[0].LeastGain, $"{rounds[0]} {rounds[^1]}");
    }

    [Theory]
    [InlineData(150_000, 1024)]
    [InlineData(363_000, 1024)]
    [InlineData(3_300_000, 2)]
    public void A_huge_number_runs_out_of_rounds_whose_roots_fit_in_a_gigabyte(int bits, int cores)
    {
        NextRound[] rounds = [.. Rounds(PlanFor(NumberOf(bits, seed: 6), cores)).Take(1000)];
        Assert.InRange(rounds.Length, 1, 999);
        Assert.InRange(rounds[^1].Region.Primes * (bits / 8.0), 0, 1.05 * (1 << 30));
    }

    [Fact]
    public async Task A_first_number_whose_orders_run_out_asks_for_memory_and_goes_on_with_more()
    {
        using var local = new LocalRunner();
        var request = new ProofRequest(BigInteger.Pow(10, 499) + 153) { Method = ProofMethod.Ecpp };
        var context = new JobContext(new BarrenRunner(local), new MemoryJournal());
        var failure = await Assert.ThrowsAsync<InsufficientMemoryException>(() => ProofDriver.RunAsync(request, context, Cancellation));
        Assert.Contains("GB in each process would do", failure.Message, StringComparison.Ordinal);
        Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context with { Runner = local }, Cancellation));
    }

    [Fact]
    public void A_record_is_refused_at_once_in_too_little_memory_and_not_in_enough()
    {
        BigInteger n = (BigInteger.Pow(10, 109_297) - 1) / 9;
        Assert.Throws<InsufficientMemoryException>(() => OrderShortage.Warning(n, new Capacity(2) { MemoryBytes = 1 << 26 }));
        Assert.Null(OrderShortage.Warning(n, new Capacity(2) { MemoryBytes = 1L << 35 }));
    }

    [Fact]
    public void A_climb_past_its_limit_is_priced_out_and_a_short_one_is_not_touched()
    {
        StepCosts free = StepCosts.For(363_000), limited = StepCosts.For(363_000, CurveLimits.None with { ClimbLog = 9 });
        Assert.Equal(free.RootsCost(2 * 3 * 13), limited.RootsCost(2 * 3 * 13));
        Assert.InRange(limited.RootsCost(211) / free.RootsCost(211), 20, double.MaxValue);
    }

    [Theory]
    [InlineData(3300)]
    [InlineData(66_400)]
    public void An_estimate_grows_with_the_number_and_shrinks_with_the_cores(int bits)
    {
        ProofEstimate few = new(bits, new Capacity(2)), many = new(bits, Capacity.Imagined(16)), longer = new(2 * bits, new Capacity(2));
        Assert.InRange(longer.Seconds / few.Seconds, 6, 24);
        Assert.InRange(few.Seconds / many.Seconds, 2, 9);
        Assert.InRange(longer.SecondsBelow(bits) / few.SecondsBelow(bits), 0.7, 1.4);
        Assert.InRange(bits / few.Steps, 25, 80);
    }

    [Theory]
    [InlineData(100, 4)]
    [InlineData(100, 30)]
    [InlineData(1000, 10)]
    public void Drawn_rounds_beat_the_reservation_gain_by_what_they_cost(int orders, double costInBits)
    {
        const long Bound = 1 << 24;
        const int Rounds = 20_000;
        var plan = PlanFor(NumberOf(6600, seed: 5), 2);
        double gain = plan.GainWorthBeating(orders, Bound, costInBits), primeChance = 1 / plan.ExpectedTests(Bound);
        var random = new Random(orders);
        double excess = Enumerable.Range(0, Rounds).Average(_ => Math.Max(0, BestGain() - gain));
        Assert.InRange(excess / costInBits, 0.93, 1.07);

        // Where no prime is found, the candidate in hand stands.
        double BestGain() => Enumerable.Range(0, orders).Max(_ => random.NextDouble() < primeChance ? DrawGain() : double.NegativeInfinity);

        // Dickman's distribution is that of u₁ + u₁u₂ + u₁u₂u₃ + …, for uniform u.
        double DrawGain()
        {
            double sum = 0;
            for (double term = random.NextDouble(); term > 1e-4; term *= random.NextDouble())
            {
                sum += term;
            }

            return SmoothShares.Bits(0, Bound) + (sum * Math.Log2(Bound));
        }
    }

    private static StepModel PlanFor(BigInteger n, int cores) => new(
        n, new Capacity(cores) { MemoryBytes = Memory, BytesPerCore = Memory }, CurveLimits.Of(double.PositiveInfinity, Memory), 0);

    private static IEnumerable<NextRound> Rounds(StepModel plan)
    {
        Tuning tuning = new SearchPlanner().Tune(plan);
        for (var round = plan.RoundAfter(Region.Empty, tuning); round is not null; round = plan.RoundAfter(round.Region, tuning))
        {
            yield return round;
        }
    }

    /// <summary>A cluster on which no discriminant has a solution.</summary>
    private sealed class BarrenRunner(IWorkRunner others) : IWorkRunner
    {
        public int Width => 128;

        public Capacity Capacity => new(Width) { MemoryBytes = 1 << 20 };

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) => item switch
        {
            CornacchiaWork => Task.FromResult((TResult)(object)new SliceResult([], [])),
            _ => others.RunAsync(item, priority, cancellation),
        };
    }
}
