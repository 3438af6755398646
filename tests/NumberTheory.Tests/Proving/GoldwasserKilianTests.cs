using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.PointCounting;
using Downrun.NumberTheory.Work;
using static Downrun.NumberTheory.Tests.PointCounting.Counting;

namespace Downrun.NumberTheory.Tests.Proving;

public class GoldwasserKilianTests
{
    [Theory]
    [InlineData(107, 84, 33, 60, 15, 53)]
    [InlineData(107, 17, 41, 11, 75, 59)]
    [InlineData(59, 52, 35, 39, 9, 37)]
    public async Task The_worked_steps_have_twice_q_points_and_a_point_of_order_q(int p, int a, int b, int x, int y, int q)
    {
        var equation = new CurveEquation(p, a, b);
        Curve curve = equation.ToCurve();
        var point = new AffinePoint(curve.Field[x], curve.Field[y]);
        Assert.Equal(2 * q, (await RunAsync(equation, CountMethod.Schoof)).Order);
        Assert.True(curve.CubicAt(point.X).IsEqualTo(point.Y * point.Y));
        Assert.Null(curve.Multiply(point, q));
        Assert.NotNull(curve.Multiply(point, q - 1));
    }

    [Theory]
    [InlineData("Two", "Schoof")]
    [InlineData("Two", "Sea")]
    [InlineData("Smooth", "Auto")]
    [InlineData("Smooth", "Schoof")]
    public async Task Every_step_passes_the_verifier(string rule, string counter)
    {
        using var runner = new LocalRunner(1);
        BigInteger[] larger = [65537, uint.MaxValue - 4, (BigInteger.One << 61) - 1];
        foreach (BigInteger n in SmallPrimes.Between(41, 400).Select(p => (BigInteger)p).Concat(larger))
        {
            var request = new ProofRequest(n)
            {
                Cofactor = Enum.Parse<CofactorRule>(rule),
                Counter = Enum.Parse<CurveCounter>(counter),
                Seed = 1,
            };
            var context = new JobContext(runner, new MemoryJournal());
            EllipticStep step = await GoldwasserKilianSearch.FindStepAsync(n, request, 0, context, Token);
            Assert.Null(new StepCheckWork([step]).Execute(NoCache.Instance, Token).Single());
            Assert.True(step.Q < n && SmallPrimes.IsSmallPrime(step.Q) && (rule == "Two" ? step.S == 2 : step.S >= 2));
            Curve curve = new CurveEquation(n, step.A, step.B).ToCurve();
            Assert.True(rule != "Two" || curve.Multiply(new AffinePoint(curve.Field[step.X], curve.Field[step.Y]), step.Q) is null);
        }
    }

    [Fact]
    public async Task A_seed_repeats_its_step_on_any_number_of_threads_and_another_attempt_does_not()
    {
        BigInteger n = (BigInteger.One << 89) - 1;
        using var threads = new LocalRunner(4);
        var request = new ProofRequest(n) { Seed = 7 };
        Task<EllipticStep> Find(IWorkRunner runner, int attempt) =>
            GoldwasserKilianSearch.FindStepAsync(n, request, attempt, new JobContext(runner, new MemoryJournal()), Token);
        EllipticStep step = await Find(new WireRunner(), 0);
        Assert.Equal(step, await Find(threads, 0));
        Assert.NotEqual(step, await Find(threads, 1));
    }

    [Fact]
    public async Task As_published_every_curve_has_twice_an_odd_order_and_only_the_last_is_counted_to_the_end()
    {
        BigInteger n = (BigInteger.One << 61) - 1;
        var runner = new WireRunner();
        var request = new ProofRequest(n) { Cofactor = CofactorRule.Two, Counter = CurveCounter.Schoof };
        EllipticStep step = await GoldwasserKilianSearch.FindStepAsync(n, request, 0, new JobContext(runner, new MemoryJournal()), Token);
        CurveEquation[] tried = [.. runner.Items.OfType<CurveTrial>().SelectMany(trial => trial.Batch.Curves)];
        string script = string.Concat(tried.Select(curve => $"print(ellcard(ellinit([{curve.A[0]},{curve.B[0]}],{n}))%4);"));
        Assert.Equal(tried.Select(_ => "2"), Pari.Run(script));
        Assert.Equal([$"{2 * step.Q}"], Pari.Run($"print(ellcard(ellinit([{step.A},{step.B}],{n})))"));
        Assert.InRange(runner.Items.OfType<TraceSearchWork>().Count(), 1, 2);
        Assert.InRange(tried.Length, 10, int.MaxValue);
    }

    [Theory]
    [InlineData("12*1000003*10000000019", "10^55+21", true)]
    [InlineData("4", "10^70+33", true)]
    [InlineData("4*(10^30+57)", "10^40+121", false)]
    [InlineData("2^10*1000003^3*1000033^3*10000000019", "10^20+39", false)]
    public void Factors_beyond_trial_division_are_taken_out_while_a_large_prime_may_remain(string cofactor, string prime, bool isFound)
    {
        BigInteger q = NumberExpression.Parse(prime), order = q * NumberExpression.Parse(cofactor);
        Assert.Equal(isFound ? q : 0, new LargePrimeWork(order + 1, order).Execute(NoCache.Instance, Token));
    }

    [Fact]
    public async Task A_composite_gets_no_step_and_a_huge_number_is_refused()
    {
        var context = new JobContext(new WireRunner(), new MemoryJournal());
        Assert.Null(await GoldwasserKilianSearch.FindStepAsync(3215031751, new ProofRequest(3215031751), 0, context, Token));
        var huge = new ProofRequest(BigInteger.Pow(10, 400));
        Assert.Contains("--method ecpp", GoldwasserKilianSearch.Refusal(huge), StringComparison.Ordinal);
        Assert.Null(GoldwasserKilianSearch.Refusal(new ProofRequest(BigInteger.Pow(10, 40))));
    }
}
