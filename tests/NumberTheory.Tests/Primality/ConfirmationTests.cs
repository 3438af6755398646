using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Primality;

/// <summary>No single run, and no error that repeats itself, makes a prime composite.</summary>
public class ConfirmationTests
{
    // The prime of RFC 2409's second group.
    private const string SafePrime =
        "0xFFFFFFFFFFFFFFFFC90FDAA22168C234C4C6628B80DC1CD129024E088A67CC74"
        + "020BBEA63B139B22514A08798E3404DDEF9519B3CD3A431B302B0A6DF25F1437"
        + "4FE1356D6D51C245E485B576625E7EC6F44C42E9A637ED6B0BFF5CB6F406B7ED"
        + "EE386BFB5A899FA5AE9F24117C4B1FE649286651ECE65381FFFFFFFFFFFFFFFF";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("fermat", "10^499+153")]
    [InlineData("solovay-strassen", "10^499+153")]
    [InlineData("miller-rabin", "10^499+153")]
    [InlineData("bpsw", "10^499+153")]
    [InlineData("pocklington", "427!+1")]
    [InlineData("n-plus-1", "469!-1")]
    [InlineData("proth", "3*2^3912+1")]
    [InlineData("lucas-lehmer", "2^4423-1")]
    [InlineData("llr", "3*2^4204-1")]
    public async Task A_rounding_error_that_repeats_itself_does_not_fool_a_test(string method, string number)
    {
        List<string> reports = [];
        var context = new JobContext(new BadlyRounding(), new MemoryJournal()) { ReportWrongResult = reports.Add };
        BigInteger n = NumberExpression.Parse(number);
        var options = new TestOptions { Rounds = 2 };
        MethodResult result = await TestCatalog.RunAsync(Workbench.Method(method), n, options, context, Cancellation);
        Assert.True(result.Verdict is TestVerdict.Prime or TestVerdict.ProbablePrime, result.ToString());
        Assert.NotEmpty(reports);
    }

    [Theory]
    [InlineData("2^4423-1", false)]
    [InlineData("427!+1", false)]
    [InlineData(SafePrime, true)]
    public async Task A_rounding_error_that_repeats_itself_does_not_fool_a_proof(string number, bool safe)
    {
        List<string> reports = [];
        var context = new JobContext(new BadlyRounding(), new MemoryJournal()) { ReportWrongResult = reports.Add };
        var request = new ProofRequest(NumberExpression.Parse(number)) { Safe = safe };
        Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Cancellation));
        Assert.NotEmpty(reports);
    }

    [Theory]
    [InlineData("trial", "1000003*1000033", Confirmation.Factor)]
    [InlineData("wilson", "1009*1013", Confirmation.Exact)]
    [InlineData("fermat", "3*(2^1279-1)", Confirmation.Factor)]
    [InlineData("fermat", "(2^607-1)*(2^1279-1)", Confirmation.Exact)]
    [InlineData("miller-rabin", "(2^607-1)*(2^1279-1)", Confirmation.Exact)]
    [InlineData("bpsw", "2^1277-1", Confirmation.Exact)]
    [InlineData("pepin", "2^1024+1", Confirmation.Exact)]
    [InlineData("lucas-lehmer", "2^1277-1", Confirmation.Exact)]
    internal async Task A_composite_says_what_confirmed_it(string method, string number, Confirmation expected)
    {
        JobContext context = new Workbench().Context with { ReportWrongResult = Assert.Fail };
        BigInteger n = NumberExpression.Parse(number);
        MethodResult result = await TestCatalog.RunAsync(Workbench.Method(method), n, new(), context, Cancellation);
        Assert.Equal((TestVerdict.Composite, expected), (result.Verdict, result.Confirmation));
    }

    [Fact]
    public async Task A_factor_that_does_not_divide_is_never_printed()
    {
        var bench = new Workbench { Tamper = result => result is long ? 7L : result };
        MethodResult result = await TestCatalog.RunAsync(Workbench.Method("trial"), (1L << 48) - 59, new(), bench.Context, Cancellation);
        Assert.Equal(TestVerdict.Undecided, result.Verdict);
    }

    [Fact]
    public void No_evidence_of_any_kind_holds_against_a_prime_and_some_holds_against_each_composite()
    {
        foreach (int n in Enumerable.Range(0, 260))
        {
            bool Holds(Compositeness evidence) =>
                InlineLadders.Run(ladders => Confirmations.HoldsAsync(n, evidence, ladders), Cancellation);
            int CountHolding(EvidenceKind kind) => Enumerable.Range(-2, n + 5).Count(value => Holds(new Compositeness(kind, value)));
            int[] holding = [.. Enum.GetValues<EvidenceKind>().Append((EvidenceKind)9).Select(CountHolding)];
            bool isComposite = n > 1 && !Words.IsPrime((ulong)n);
            Assert.Equal((isComposite, isComposite && n % 2 == 1), (holding[0] > 0, holding[1] > 0));
            Assert.True((holding[2] == 0 || isComposite) && holding[3] == 0);
        }
    }

    [Theory]
    [InlineData("2^524287-1", Confirmation.Exact)]
    [InlineData("2^756839-1", Confirmation.IndependentRun)]
    [InlineData("10^300000+7", Confirmation.Exact)]
    internal void Only_a_huge_special_form_goes_without_exact_arithmetic(string number, Confirmation expected) =>
        Assert.Equal(expected, Confirmations.OfWitness(NumberExpression.Parse(number)));

    [Fact]
    public void The_independent_run_of_a_huge_special_form_reaches_the_exact_residues()
    {
        const int Rounds = 64;
        BigInteger n = NumberExpression.Parse("2^756839-1");
        var ladder = new Ladder(LadderKind.LucasV, 4, (n + 1) >> 2, n);
        Rung reached = new ConfirmingLadderWork(ladder, ladder.Bottom(), Rounds).Execute(NoCache.Instance, Cancellation);
        Assert.Equal(ladder.Climb(ladder.Bottom(), Rounds, Cancellation).Term, reached.Term);
    }

    [Theory]
    [InlineData("miller-rabin", 40, 80)]
    [InlineData("miller-rabin", 500, 128)]
    [InlineData("solovay-strassen", 1000, 128)]
    public async Task An_error_bound_claims_no_more_than_the_seed_can_give(string method, int rounds, int bits) =>
        Assert.Equal(bits, (await Workbench.TestAsync(method, (BigInteger.One << 89) - 1, new TestOptions { Rounds = rounds })).ErrorBits);

    [Fact]
    public void Random_bases_cover_their_range_evenly()
    {
        var bases = new RandomBases(new byte[RandomBases.SeedBytes]);
        var counts = Enumerable.Range(0, 8000).CountBy(_ => (int)bases.Next(11)).OrderBy(count => count.Key).ToList();
        Assert.Equal(Enumerable.Range(2, 8), counts.Select(count => count.Key));
        Assert.All(counts, count => Assert.InRange(count.Value, 880, 1120));
    }

    /// <summary>A machine whose quick arithmetic is wrong, and always in the same way.</summary>
    private sealed class BadlyRounding : IWorkRunner
    {
        private readonly Workbench _honest = new();

        public int Width => 2;

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            TResult result = item is FanOutItem<TResult> fanOut
                ? await fanOut.ExecuteAsync(this, cancellation)
                : await _honest.RunAsync(item, priority, cancellation);
            return item is LadderWork && result is Rung rung ? (TResult)(object)(rung with { Term = rung.Term + 5 }) : result;
        }
    }
}
