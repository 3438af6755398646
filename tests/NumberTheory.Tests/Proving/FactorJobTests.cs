using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public class FactorJobTests
{
    private static readonly BigInteger Cofactor = NumberExpression.Parse("10^59+19");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1_000, 300_000)]
    [InlineData(3_000, 20_000_000)]
    public void Each_second_stage_catches_the_curves_that_Pari_says_it_must(int first, long second)
    {
        const long Prime = 1_000_000_000_000_037;
        string[] rests = Pari.Run(
            $"m=lcm([1..{first}]); for(s=6,205, u=Mod(s^2-5,{Prime}); v=4*s; a=(v-u)^3*(3*u+v)/(4*u^3*v)-2; x=u^3/v^3; b=x^3+a*x^2+x;"
            + "o=ellorder(ellinit([0,a*b,0,b^2,0]),[b*x,b^2]); print(o/gcd(o,m)))");
        (int Sigma, long Left)[] curves = [.. rests.Select((rest, i) => (6 + i, long.Parse(rest, null)))];
        int[] lucky = [.. curves.Where(curve => curve.Left > first && curve.Left <= second && Words.IsPrime((ulong)curve.Left))
            .OrderByDescending(curve => curve.Left).Select(curve => curve.Sigma).Take(4)];
        int[] hopeless = [.. curves.Where(curve => curve.Left > 100 * second).Select(curve => curve.Sigma).Take(LaneRing.Width)];
        var bounds = new StageBounds(first, second);
        Assert.NotEmpty(lucky);
        Assert.Null(EllipticCurveMethod.FindDivisor(Prime * Cofactor, hopeless, bounds, Cancellation));
        Assert.All(lucky, sigma => Assert.Equal(
            new Split(Prime, sigma, 2),
            EllipticCurveMethod.FindDivisor(Prime * Cofactor, [.. hopeless[1..], sigma], bounds, Cancellation)));
    }

    [Theory]
    [InlineData(997, 1)]
    [InlineData(1_009, 2)]
    [InlineData(99_991, 2)]
    [InlineData(9_999_991, 2)]
    public void P_minus_1_finds_a_prime_in_the_stage_of_its_largest_factor(long largest, int stage)
    {
        var candidates = Enumerable.Range(1, 900).Select(k => (2 * (BigInteger)k * largest * 983 * 991) + 1);
        BigInteger prime = candidates.First(SmallPrimes.IsSmallPrime);
        var bounds = new StageBounds(1_000, Math.Max(largest, 100_000));
        Assert.Equal(new Split(prime, 0, stage), PollardPMinus1.FindDivisor(prime * Cofactor, bounds, Cancellation));
    }

    [Theory]
    [InlineData(15, 13, 10)]
    [InlineData(25, 17, 3)]
    public async Task An_attempt_in_pieces_finds_a_prime_when_the_whole_one_does(int level, int digits, int attempts)
    {
        BigInteger prime = NumberExpression.Parse($"nextprime(10^{digits})"), n = prime * Cofactor;
        List<int> stages = [];
        foreach (int index in Enumerable.Range(1, 100).Where(index => FactorSchedule.DigitsAt(index) >= level).Take(attempts))
        {
            var bench = new Workbench();
            Split whole = new FactorAttemptWork(n, index).Execute(NoCache.Instance, Cancellation);
            Split cut = await new SavedAttempt(n, index, bench.Context with { PieceSeconds = 1e-3 }).RunAsync(Cancellation);
            Assert.Equal((whole.Divisor, whole.Stage), (cut.Divisor, cut.Stage));
            Assert.InRange(bench.Items, 2, int.MaxValue);
            stages.Add(cut.Stage);
        }

        Assert.Contains(2, stages);
    }

    [Fact]
    public async Task Rho_in_pieces_finds_the_prime_that_the_whole_walk_does()
    {
        BigInteger prime = 10_000_019, n = prime * Cofactor;
        var bench = new Workbench();
        Assert.Equal(prime, new FactorAttemptWork(n, 0).Execute(NoCache.Instance, Cancellation).Divisor);
        Assert.Equal(prime, (await new SavedAttempt(n, 0, bench.Context with { PieceSeconds = 1e-6 }).RunAsync(Cancellation)).Divisor);
        Assert.InRange(bench.Items, 2, int.MaxValue);
    }

    [Fact]
    public async Task A_long_search_for_algebraic_factors_is_not_made_again_by_the_next_run()
    {
        List<object> results = [];
        var bench = new Workbench
        {
            Tamper = result =>
            {
                results.Add(result);
                return result;
            },
        };
        FactorJob job = FactorJob.Of("nextprime(10^40)*nextprime(10^41)", seconds: 1, format: null);
        await job.RunAsync(bench.Context with { PieceSeconds = 1e-3 }, Cancellation);
        await job.RunAsync(bench.Context with { PieceSeconds = 1e-3 }, Cancellation);
        Assert.Single(results.OfType<BigInteger[]>());
    }

    [Fact]
    public void The_odds_of_a_curve_match_the_share_of_curves_that_succeed()
    {
        const int Curves = 1200;
        var bounds = new StageBounds(300, 10_000);
        BigInteger n = NumberExpression.Parse("nextprime(10^11)*nextprime(10^25)");
        bool Succeeds(int sigma) => EllipticCurveMethod.FindDivisor(n, [sigma], bounds, Cancellation) is not null;
        int found = Enumerable.Range(6, Curves).Count(Succeeds);
        Assert.InRange(found / (Curves * CurveOdds.Chance(bounds, 11)), 0.7, 1.6);
    }

    [Fact]
    public void The_schedule_rules_out_ever_larger_factors_with_new_curves()
    {
        int[] digits = [.. new[] { 1, 10, 100, 1_000, 100_000 }.Select(attempts => FactorSchedule.RuledOutDigits(attempts, 300))];
        var schedule = Enumerable.Range(0, 500).Select(i => FactorSchedule.At(i, 300));
        FactorAttempt[] curves = [.. schedule.Where(attempt => attempt.FirstSigma > 0)];
        Assert.Equal(digits.Distinct().Order(), digits);
        var sigmas = curves.SelectMany(attempt => Enumerable.Range(attempt.FirstSigma, 8));
        Assert.Equal(FactorSchedule.CurvesIn(500), sigmas.Distinct().Count());
    }

    [Fact]
    public async Task Seeded_products_are_factored_as_Pari_factors_them()
    {
        var random = new Random(15);
        string[] numbers =
        [
            "1", "2", "2^64", "10^48-1", "2^128+1", "(10^12+39)^6", "(10^12+39)^2*(10^12+61)^3", "1000003*1000033*1000037", "30!",
            .. Enumerable.Range(0, 12).Select(_ => string.Join('*', Enumerable.Range(0, random.Next(1, 6)).Select(
                i => $"nextprime({random.Next(1, 99)}*10^{random.Next(i == 0 ? 40 : 11)})^{random.Next(1, 3)}"))),
        ];
        BigInteger[] values = Array.ConvertAll(numbers, number => NumberExpression.Parse(number));
        string[] expected = Pari.Run(string.Join('\n', values.Select(n => $"f=factor({n}); print([Col(f[,1])~,Col(f[,2])~])")));
        using var runner = new LocalRunner(2);
        foreach ((BigInteger n, string factors) in values.Zip(expected))
        {
            var request = new FactorRequest(n);
            FactorPart[] parts = await new FactorJob(request).RunAsync(new JobContext(runner, new MemoryJournal()), Cancellation);
            string primes = string.Join(", ", parts.Select(part => part.Value));
            string exponents = string.Join(", ", parts.Select(part => part.Exponent));
            Assert.Equal(factors, $"[[{primes}], [{exponents}]]");
            Assert.All(parts, part => Assert.Equal(PartState.Prime, part.State));
            Assert.True(await request.ConfirmsAsync(parts, runner, Cancellation));
        }
    }

    [Fact]
    public async Task A_false_divisor_and_a_false_list_of_small_primes_are_not_believed()
    {
        (int lists, int splits) = (0, 0);
        var bench = new Workbench
        {
            Tamper = result => result switch
            {
                Factorization found when lists++ == 0 => found with { Primes = [new PrimePower(15, 1)] },
                Split when splits++ == 0 => new Split(1_000_003),
                _ => result,
            },
        };
        var job = new FactorJob(new FactorRequest(15 * (BigInteger)1_000_000_007 * 1_000_000_009));
        FactorPart[] parts = await job.RunAsync(bench.Context, Cancellation);
        Assert.Equal(["3", "5", "1000000007", "1000000009"], parts.Select(part => Big.ToDecimal(part.Value)));
    }

    [Fact]
    public async Task A_second_run_goes_on_where_the_time_ran_out()
    {
        var request = new FactorRequest(6 * Cofactor * NumberExpression.Parse("nextprime(10^60)")) { Seconds = 1 };
        using var runner = new LocalRunner(1);
        var context = new JobContext(runner, new MemoryJournal());
        FactorPart[] first = await new FactorJob(request).RunAsync(context, Cancellation);
        List<string> stages = [];
        FactorPart[] second =
            await new FactorJob(request).RunAsync(context with { Report = progress => stages.Add(progress.Stage) }, Cancellation);

        Assert.Equal([PartState.Prime, PartState.Prime, PartState.Composite], second.Select(part => part.State));
        Assert.StartsWith($"{FactorSchedule.CurvesIn(first[^1].Attempts)} curves", stages[0], StringComparison.Ordinal);
        Assert.False(await request.ConfirmsAsync([.. second[..2], second[2] with { State = PartState.Prime }], runner, Cancellation));
        Assert.False(await request.ConfirmsAsync(second[1..], runner, Cancellation));
    }
}
