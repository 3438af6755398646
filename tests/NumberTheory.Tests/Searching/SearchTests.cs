using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Searching;

public class SearchTests
{
    private static readonly long[] OffsetsAbove10To199 = [153, 513, 873];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>A, B and C stand for seeded numbers, and E for an exponent.</summary>
    [Theory]
    [InlineData("A^E+k", 1500)]
    [InlineData("A^E-C*k", 1500)]
    [InlineData("C*k+A", 3000)]
    [InlineData("A*1000+1-k*C", 3000)]
    [InlineData("k*A^E+1", 1500)]
    [InlineData("k*2^E-1", 1500)]
    [InlineData("k*E#-1", 400)]
    [InlineData("C*2^k-1", 400)]
    [InlineData("C*2^k+1", 400)]
    [InlineData("C*A^k+B", 150)]
    [InlineData("(A^k-1)/(A-1)", 150)]
    [InlineData("(3^k-1)/2", 200)]
    [InlineData("(2^(2*k+1)+1)/3", 200)]
    [InlineData("7^E-2^k", 100)]
    [InlineData("k^2+k+C", 2000)]
    [InlineData("k^16+B", 1000)]
    [InlineData("k*2^k+B", 300)]
    [InlineData("k!+B", 120)]
    public async Task Seeded_searches_find_exactly_what_Pari_finds(string pattern, int length)
    {
        var random = new Random(pattern.Sum(character => character));
        List<(SearchRequest Request, string Script)> searches = [];
        for (int round = 0; round < 4; round++)
        {
            string form = pattern.Replace("A", $"{random.Next(2, 13)}").Replace("B", $"({(2 * random.Next(-5, 5)) + 1})")
                .Replace("C", $"{random.Next(1, 100)}").Replace("E", $"{random.Next(1, 120)}");
            bool needsNaturalK = pattern.Contains("^k") || pattern.Contains('!') || pattern.Contains("^(");
            int from = (round % 2 * random.Next(length / 2)) - (needsNaturalK ? 0 : 20);
            string inPari = System.Text.RegularExpressions.Regex.Replace(form, @"(\d+)#", "vecprod(primes([2,$1]))");
            string range = $"{from}..{from + length}";
            searches.Add((SearchRequest.Parse(form, $"k={range}"), $"print([k|k<-[{range}],ispseudoprime({inPari})])"));
        }

        string[] expected = Pari.Run(string.Join('\n', searches.Select(search => search.Script)));
        Assert.Contains(expected, finds => finds != "[]");
        foreach (((SearchRequest request, _), string finds) in searches.Zip(expected))
        {
            Assert.Equal((request.Label, finds), (request.Label, $"[{string.Join(", ", await SearchAsync(request, new Workbench()))}]"));
        }
    }

    [Theory]
    [InlineData("M(n)", "n=21690..21710", 21701)]
    [InlineData("3*2^n+1", "n=20900..20915", 20909)]
    public async Task A_large_special_form_is_tested_alone_and_checked(string form, string range, long exponent)
    {
        int pieces = 0;
        object SpoilFirst(object result) => result is (int left, FermatClaim claim) && pieces++ == 0 ? (left, Spoil(claim)) : result;
        var bench = new Workbench { Tamper = SpoilFirst };
        List<string> faults = [];
        Assert.Equal([exponent], await SearchAsync(SearchRequest.Parse(form, range), bench, faults.Add));
        Assert.Single(faults);
    }

    [Fact]
    public async Task The_first_find_alone_is_proved()
    {
        var bench = new Workbench();
        SearchRequest request = SearchRequest.Parse("10^59+k", "k=20..10^15") with { First = true, Prove = true };
        using var runner = new LocalRunner(2);
        Assert.Equal(1, await new SearchJob(request).RunAsync(new JobContext(runner, bench.Journal), Cancellation));
        Find find = Assert.Single(await new ResultLog(bench.Journal).ReadNewAsync(Find.Read).ToListAsync(Cancellation));
        Assert.Equal(NumberExpression.Parse("nextprime(10^59+19)"), find.Certificate.Number);
        Assert.True((await Verifier.VerifyAsync(find.Certificate, runner, Cancellation)).IsValid);
    }

    [Fact]
    public async Task A_worker_that_spoils_every_prime_once_loses_none()
    {
        HashSet<BigInteger> spoiled = [];
        var bench = new Workbench
        {
            Tamper = result => result is FermatClaim[] claims
                ? Array.ConvertAll(claims, claim => claim.Residue <= 9 && spoiled.Add(claim.Product) ? Spoil(claim) : claim)
                : result,
        };
        List<string> faults = [];
        Assert.Equal(OffsetsAbove10To199, await SearchAsync(SearchRequest.Parse("10^199+k", "k=1..1500"), bench, faults.Add));
        Assert.NotEmpty(faults);
    }

    [Theory]
    [InlineData("zeros")]
    [InlineData("swapped")]
    [InlineData("short")]
    [InlineData("false divisor")]
    [InlineData("false step")]
    [InlineData("divisor 1")]
    public async Task Other_faults_are_noticed_too(string fault)
    {
        int faultsLeft = 2;
        List<string> faults = [];
        var bench = new Workbench
        {
            Tamper = result => (fault, result) switch
            {
                ("zeros", FermatClaim[] claims) when faultsLeft-- > 0 => new FermatClaim[claims.Length],
                ("swapped", FermatClaim[] claims) when faultsLeft-- > 0 => claims.Reverse().ToArray(),
                ("short", FermatClaim[] claims) when faultsLeft-- > 0 => claims[1..],
                ("false divisor", Strike[] strikes) when faultsLeft-- > 0 => strikes.Append(new Strike(251, 152, 0)).ToArray(),
                ("false step", Strike[] strikes) when faultsLeft-- > 0 => strikes.Append(strikes[0] with { Step = 1 }).ToArray(),
                ("divisor 1", Strike[] strikes) when faultsLeft-- > 0 => strikes.Append(new Strike(1, 0, 1)).ToArray(),
                _ => result,
            },
        };
        Assert.Equal(OffsetsAbove10To199, await SearchAsync(SearchRequest.Parse("10^199+k", "k=1..1500"), bench, faults.Add));
        Assert.Equal(2, faults.Count);
    }

    [Fact]
    public async Task Workers_that_are_always_wrong_fail_the_search()
    {
        var bench = new Workbench { Tamper = result => result is FermatClaim[] claims ? Array.ConvertAll(claims, Spoil) : result };
        var failure = await Assert.ThrowsAsync<InvalidDataException>(() => SearchAsync(SearchRequest.Parse("10^30+k", "k=1..99"), bench));
        Assert.Contains("Nothing was skipped", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_search_that_dies_at_any_write_resumes_to_the_same_finds()
    {
        SearchRequest request = SearchRequest.Parse("10^24+k", "k=1..20000");
        long[] expected = await SearchAsync(request, new Workbench());
        for (int writes = 0; writes <= 2; writes++)
        {
            var bench = new Workbench();
            var context = new JobContext(bench, new DyingJournal(bench.Journal, writes));
            await Assert.ThrowsAsync<IOException>(() => new SearchJob(request).RunAsync(context, Cancellation));
            Assert.Equal(expected, await SearchAsync(request, bench));
        }
    }

    [Fact]
    public void A_range_of_a_billion_values_is_cut_into_bounded_windows()
    {
        var plan = Plan("10^99+k", "k=1..10^9");
        long next = 0;
        for (Window window; next < plan.Request.Count; next = window.End)
        {
            window = plan.WindowAt(next, plan.Request.Count);
            Assert.InRange(window.Length, 1, SearchPlan.LongestWindow);
        }

        Assert.Equal(1_000_000_000, next);
    }

    [Theory]
    [InlineData("10^9+k", "k=5..4", "reversed; write k=4..5")]
    [InlineData("10^9+k", "k=", "k=1..20000")]
    [InlineData("10^9+k", "k=1..", "k=1..20000")]
    [InlineData("10^9+k", "1..9", "k=1..20000")]
    [InlineData("10^9+k", "k=0..10^18", "10^18 values")]
    [InlineData("k*2^n+1", "k=1..9", "more than one variable (k, n)")]
    [InlineData("k*2^n+1", "k=1..9,n=1..9", "one variable")]
    [InlineData("2^n+1", "k=1..9", "variable is n")]
    [InlineData("2^9+1", "k=1..9", "does not hold the variable k")]
    [InlineData("(2^n+1)/3", "n=2..10:2", "not exact for any value")]
    [InlineData("(10^50+k)/2", "k=1..10^9:2", "not exact for any value")]
    [InlineData("10/n", "n=0..9", "for n=0, at character 3 of \"10/n\": division by zero")]
    [InlineData("10^9+k", "k=1..9:0", "step must be positive")]
    [InlineData("10^9+k", "k=1..9:", "k=1..20001:2")]
    [InlineData("2^k±k±1", "k=1..9", "several ±")]
    [InlineData("2^k+-1", "k=1..9", "write ±")]
    [InlineData("2^n-1", "n=-1..9", "exponent is negative")]
    [InlineData("3*2^n-1", "n=1..10^7", "1,000,000 digits")]
    [InlineData("n!+1", "n=1..10^6", "1,000,000 digits")]
    public void A_search_that_cannot_work_is_refused_beforehand(string form, string range, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Plan(form, range)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_find_is_written_as_an_expression_with_its_value()
    {
        var plan = Plan("n^2 * 2^(n+9) + nextprime(9!) + 20!2", "n=-3..9");
        Assert.Equal("(-3)^2 * 2^((-3)+9) + nextprime(9!) + 20!2", plan.Text.ExpressionOf(new Find(0)));
        Assert.Equal(plan.NumberOf(new Find(12)), NumberExpression.Parse(plan.Text.ExpressionOf(new Find(12))));
    }

    internal static SearchPlan Plan(string form, string range) => new(SearchRequest.Parse(form, range), Cancellation);

    private static FermatClaim Spoil(FermatClaim claim) => claim with { Residue = claim.Residue ^ 16 };

    private static async Task<long[]> SearchAsync(SearchRequest request, Workbench bench, Action<string> reportFault = null)
    {
        List<Find> finds = await Searches.RunAsync(request, bench.Context with { ReportWrongResult = reportFault ?? (_ => { }) });
        return [.. finds.Select(find => (long)request.ValueAt(find.Place))];
    }
}
