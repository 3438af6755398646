using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Primality;

public class QuadraticSieveTests
{
    private static readonly BigInteger Smaller = Number("nextprime(3*10^19)"), Larger = Number("nextprime(7*10^20)");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Products_of_two_primes_of_every_short_length_are_split()
    {
        var random = new Random(72);
        for (int bits = SievePlan.FewestBits; bits <= 150; bits += bits < 100 ? 1 : 5)
        {
            for (int sample = 0; sample < (bits < 80 ? 8 : 1); sample++)
            {
                BigInteger p = Number($"nextprime(2^{bits / 2 - 10}*{random.Next(300, 1000)})");
                BigInteger q = Number($"nextprime({(BigInteger.One << (bits - 1)) / p * random.Next(101, 199) / 100})");
                BigInteger divisor = await new QuadraticSieve(p * q, new Workbench().Context).RunAsync(Cancellation);
                Assert.Contains(divisor, new[] { p, q });
            }
        }
    }

    [Theory]
    [InlineData("1009*nextprime(10^28)")]
    [InlineData("3*5*nextprime(10^14)*nextprime(10^15)")]
    [InlineData("nextprime(10^10)^2*nextprime(10^12)")]
    [InlineData("nextprime(10^9)*nextprime(10^10)*nextprime(10^11)")]
    public async Task Other_composites_get_a_proper_divisor(string number)
    {
        BigInteger n = Number(number), divisor = await new QuadraticSieve(n, new Workbench().Context).RunAsync(Cancellation);
        Assert.InRange(divisor, 2, n - 1);
        Assert.Equal(0, n % divisor);
    }

    [Fact]
    public async Task It_gives_up_on_a_prime() =>
        Assert.Equal(0, await new QuadraticSieve(Number("nextprime(10^30)"), new Workbench().Context).RunAsync(Cancellation));

    [Fact]
    public async Task A_stopped_sieve_goes_on_from_its_saved_relations_on_other_cores()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        var first = new Workbench();
        int saved = 0;
        var stopped = new QuadraticSieve(Smaller * Larger, first.Context with { PieceSeconds = 1e-6 })
        {
            Report = (relations, needed) => ((saved = relations) > needed / 2 ? stop : null)?.Cancel(),
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stopped.RunAsync(stop.Token));

        List<int> shown = [];
        var resumed = new QuadraticSieve(Smaller * Larger, new Workbench { Journal = first.Journal, Width = 5 }.Context)
        {
            Report = (relations, _) => shown.Add(relations),
        };
        Assert.Contains(await resumed.RunAsync(Cancellation), new[] { Smaller, Larger });
        Assert.True(saved > 0);
        Assert.Equal(saved, shown[0]);
    }

    [Fact]
    public async Task False_relations_and_a_false_divisor_are_not_believed()
    {
        int divisors = 0;
        List<string> complaints = [];
        var bench = new Workbench
        {
            Tamper = result => result switch
            {
                Relation[] found => found.Select((one, i) => i % 5 == 0 ? one with { Root = one.Root + 1 } : one).ToArray(),
                BigInteger when divisors++ == 0 => Smaller + 2,
                _ => result,
            },
        };
        var sieve = new QuadraticSieve(Smaller * Larger, bench.Context with { ReportWrongResult = complaints.Add });
        Assert.Contains(await sieve.RunAsync(Cancellation), new[] { Smaller, Larger });
        Assert.NotEmpty(complaints);
        Assert.Equal(2, divisors);
    }

    [Fact]
    public async Task A_factoring_job_sieves_and_keeps_no_relations()
    {
        var bench = new Workbench();
        var job = new FactorJob(new FactorRequest(Smaller * Larger));
        FactorPart[] parts = await job.RunAsync(bench.Context with { PieceSeconds = 1e-3 }, Cancellation);
        Assert.Equal([Smaller, Larger], parts.Select(part => part.Value));
        Assert.Contains("\"quadratic-sieve\"", job.ToJson(parts, _ => null).ToJsonString(), StringComparison.Ordinal);
        Assert.DoesNotContain(bench.Journal.Snapshot(), row => row.Key.StartsWith("sieve/", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_job_that_ends_with_its_sieve_shows_the_share_of_that_and_not_of_its_time_limit()
    {
        List<JobProgress> reports = [];
        var job = new FactorJob(new FactorRequest(Smaller * Larger) { Seconds = 1_000_000 });
        await job.RunAsync(new Workbench().Context with { PieceSeconds = 1e-6, Report = reports.Add }, Cancellation);
        Assert.InRange(reports.Last(report => report.Stage.StartsWith("sieving", StringComparison.Ordinal)).Fraction, 0.9, 1);
    }

    [Fact]
    public void Factoring_within_a_budget_sieves_only_if_that_fits()
    {
        Assert.Equal(1, PartialFactoring.Factor(12 * Smaller * Larger, new FactoringBudget(0.05), Cancellation).Unfactored);
        Assert.Equal(Smaller * Larger, PartialFactoring.Factor(12 * Smaller * Larger, new FactoringBudget(0.01), Cancellation).Unfactored);
    }

    [Fact]
    public void Every_square_modulo_a_small_prime_has_its_root()
    {
        foreach (int prime in SmallPrimes.Between(3, 300).Append(65_537))
        {
            var modulus = new WordModulus(prime);
            HashSet<long> squares = [.. Enumerable.Range(0, prime).Select(x => (long)x * x % prime)];
            Assert.All(Enumerable.Range(0, prime), a =>
                Assert.Equal<long?>(squares.Contains(a) ? a : null, modulus.SquareRoot(a) is long root ? root * root % prime : null));
        }
    }

    private static BigInteger Number(string expression) => NumberExpression.Parse(expression);
}
