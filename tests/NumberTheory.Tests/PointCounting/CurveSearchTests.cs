using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Tests.Searching;
using Downrun.NumberTheory.Work;
using static Downrun.NumberTheory.Tests.PointCounting.Counting;

namespace Downrun.NumberTheory.Tests.PointCounting;

public class CurveSearchTests
{
    private static readonly BigInteger P = (BigInteger.One << 61) - 1;

    /// <summary>In the smallest fields the order may be the very prime that would rule a curve out, and often no b will do.</summary>
    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1, false)]
    [InlineData(-3, true)]
    public async Task In_small_fields_the_least_b_is_that_of_PARI(int a, bool isTwistSecure)
    {
        int[] primes = [.. SmallPrimes.Between(5, 120), .. SmallPrimes.Between(220, 260), 65537];
        string[] expected = Pari.Run(
            "good(n,p)=n!=p&&isprime(n);\nleast(p,a)=for(b=1,if(a,p-1,min(p-1,99)),if((4*a^3+27*b^2)%p,n=ellcard(ellinit([a,b],p));"
            + $"if(good(n,p)&&({(isTwistSecure ? 0 : 1)}||good(2*p+2-n,p)),return(b))));0;\n"
            + $"foreach([{string.Join(',', primes)}],p,print(least(p,{a})))");
        List<string> found = [];
        foreach (int p in primes)
        {
            var job = CurveJob.Of(p, a, isTwistSecure, seed: null, format: null);
            try
            {
                found.Add($"{(await job.RunAsync(new JobContext(new WireRunner(), new MemoryJournal()), Token)).B}");
            }
            catch (InputException)
            {
                found.Add("0");
            }
        }

        Assert.Equal(expected, found);
    }

    [Theory]
    [InlineData("Prime", "Sea")]
    [InlineData("TwicePrime", "Sea")]
    [InlineData("Prime", "Schoof")]
    public async Task No_wanted_curve_is_dropped_and_few_others_are_counted(string wantedName, string method)
    {
        const int Curves = 300;
        const long Prime = 1099511627791;
        WantedOrder wanted = Enum.Parse<WantedOrder>(wantedName);
        int cofactor = wanted == WantedOrder.TwicePrime ? 2 : 1;
        string[] expected = Pari.Run(
            $"for(b=1,{Curves},n=ellcard(ellinit([7,b],{Prime}))/{cofactor}; if(n==n\\1&&isprime(n),print(b,\" \",n*{cofactor})))");
        var runner = new WireRunner();
        List<string> found = [];
        for (int b = 1; b <= Curves; b++)
        {
            var trial = new CurveTrial(new CurveBatch([new(Prime, 7, b)], wanted, Enum.Parse<CountMethod>(method), Window: 1));
            CountedCurve curve = await runner.RunAsync(trial, WorkPriority.Urgent, Token);
            found.AddRange(curve is null ? [] : [$"{b} {Prime + 1 - curve.Trace}"]);
        }

        Assert.Equal(expected, found);
        Assert.InRange(runner.Items.OfType<TraceSearchWork>().Count(), found.Count, cofactor * Curves / 6);
    }

    [Fact]
    public async Task A_search_that_dies_at_its_saves_gives_the_undisturbed_curve_and_repeats_nothing_that_it_saved()
    {
        var job = CurveJob.Of(P, -3, isTwistSecure: true, seed: null, format: null);
        using var threads = new LocalRunner(3);
        GeneratedCurve undisturbed = await job.RunAsync(new JobContext(threads, new MemoryJournal()), Token);

        var journal = new MemoryJournal();
        int saved = 0;
        var runner = new WireRunner();
        var dying = new JobContext(runner, new DyingJournal(journal, 1)) { Clock = new RacingClock(), Report = now => saved = now.Steps };
        await Assert.ThrowsAsync<IOException>(() => job.RunAsync(dying, Token));
        BigInteger firstUnsaved = TriedBy(runner)[saved];
        Assert.NotEqual(0, saved);

        runner = new WireRunner();
        GeneratedCurve resumed = await job.RunAsync(new JobContext(runner, journal), Token);
        Assert.Equal((job.PemOf(undisturbed), firstUnsaved), (job.PemOf(resumed), TriedBy(runner)[0]));

        static BigInteger[] TriedBy(WireRunner runner) =>
            [.. runner.Items.OfType<CurveTrial>().SelectMany(trial => trial.Batch.Curves).Select(curve => curve.B[0])];
    }

    [Fact]
    public async Task A_result_from_elsewhere_is_refused_if_its_order_or_its_twist_is_not_the_one_asked_for()
    {
        var context = new JobContext(new WireRunner(), new MemoryJournal());
        var job = CurveJob.Of(P, -3, isTwistSecure: false, seed: null, format: null);
        GeneratedCurve curve = await job.RunAsync(context, Token);
        Assert.True(await job.ConfirmsAsync(curve, context, Token));
        Assert.False(await job.ConfirmsAsync(curve with { B = curve.B + 1 }, context, Token));
        Assert.False(await CurveJob.Of(P, -3, isTwistSecure: true, seed: null, format: null).ConfirmsAsync(curve, context, Token));
        Assert.False(await CurveJob.Of(P, -3, isTwistSecure: false, "a seed", format: null).ConfirmsAsync(curve, context, Token));
    }
}
