using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Searching;

public class TupleSearchTests
{
    [Theory]
    [InlineData("k*2^70-1 k*2^70+1", 1, 20_000, 1, false)]
    [InlineData("k 2*k+1 4*k+3", -20, 5000, 1, false)]
    [InlineData("k k+2 k+6 k+8", -7, 20_000, 6, false)]
    [InlineData("3001-k k+7", 0, 3100, 2, false)]
    [InlineData("3*2^k-1 3*2^k+1", 0, 300, 1, false)]
    [InlineData("36*k^4+36*k^3+24*k^2+6*k+1 36*k^4+36*k^3+18*k^2+6*k+1", 99_000, 105_000, 1, false)]
    [InlineData("k^2+1 10^20+k+1", 0, 9000, 2, false)]
    [InlineData("2*k+1", 0, 3000, 1, true)]
    [InlineData("(2^k+1)/3", 0, 200, 1, false)]
    [InlineData("(2^k+1)/3 2^k-1", 1, 200, 2, true)]
    [InlineData("(10^30+k)/6", 0, 9000, 1, false)]
    [InlineData("(k+1)/2+10^20 (k^2+2)/3", 0, 9000, 1, false)]
    [InlineData("(3^k-1)/2", 1, 400, 3, true)]
    public async Task Finds_and_inexact_values_are_those_of_Pari(string forms, int from, int to, int step, bool primesOnly)
    {
        string[] expected = Pari.Run(
            $"F=[]; bad=0; forstep(k={from},{to},{step}, if({(primesOnly ? "isprime(k)" : "1")}, v=[{forms.Replace(' ', ',')}];"
            + "if(denominator(v)>1, bad++, if(vecmin(apply(n->n>1&&ispseudoprime(n),v)), F=concat(F,v))))); print(F); print(bad)");
        SearchRequest request = SearchRequest.Parse(forms.Split(' '), $"k={from}..{to}:{step}") with { PrimesOnly = primesOnly };
        var bench = new Workbench();
        string numbers = await NumbersAsync(request, bench.Context);
        Assert.NotEqual("[]", numbers);
        Assert.Equal(expected, (string[])[numbers, $"{await InexactAsync(bench)}"]);
    }

    [Fact]
    public async Task A_quotient_that_is_multiplied_again_must_still_be_exact() =>
        Assert.Equal("[5, 13, 17]", await NumbersAsync(SearchRequest.Parse("k/4*4+1", "k=1..19"), new Workbench().Context));

    [Fact]
    public async Task A_search_of_pairs_that_dies_at_any_write_resumes_to_the_same_result()
    {
        SearchRequest request = SearchRequest.Parse(["(k*2^70-1)/5", "k^2+2"], "k=1..9000") with { Prove = true };
        var whole = new Workbench();
        string expected = await NumbersAsync(request, whole.Context);
        Assert.NotEqual("[]", expected);
        for (int writes = 0; ; writes++)
        {
            var bench = new Workbench();
            var dying = new JobContext(bench, new DyingJournal(bench.Journal, writes)) { Clock = new RacingClock() };
            if (await Record.ExceptionAsync(() => Searches.RunAsync(request, dying)) is not IOException)
            {
                Assert.InRange(writes, 5, 200);
                return;
            }

            Assert.Equal((expected, await InexactAsync(whole)), (await NumbersAsync(request, bench.Context), await InexactAsync(bench)));
        }
    }

    [Fact]
    public async Task A_sieve_that_divides_each_value_resumes_within_its_window()
    {
        SearchRequest request = SearchRequest.Parse("k^2+1", "k=1..600000");
        List<long> first = [], second = [];
        var bench = new Workbench { Tamper = result => result is Strike[] strikes ? Note(first, strikes, 3) : result, Width = 1 };
        await Assert.ThrowsAsync<IOException>(() => Searches.RunAsync(request, bench.Context with { Clock = new RacingClock() }));
        MemoryJournal saved = bench.Journal;
        bench = new Workbench { Tamper = result => result is Strike[] strikes ? Note(second, strikes, 0) : result, Journal = saved };
        await Assert.ThrowsAsync<IOException>(() => Searches.RunAsync(request, bench.Context));
        Assert.Equal(first[3], second[0]);

        static Strike[] Note(List<long> starts, Strike[] strikes, int allowed)
        {
            starts.Add(strikes[0].First);
            return starts.Count <= allowed ? strikes : throw new IOException();
        }
    }

    [Fact]
    public async Task A_proved_find_is_saved_before_the_later_ones_of_its_batch()
    {
        SearchRequest request = SearchRequest.Parse("10^149+k", "k=1..6000") with { Prove = true };
        List<int> saved = [];
        JobContext context = new Workbench { Width = 1 }.Context with { Report = progress => saved.Add(progress.Steps) };
        List<Find> finds = await Searches.RunAsync(request, context);
        Assert.InRange(saved.Where(count => count > 0).Min(), 1, finds.Count / 2);
    }

    [Theory]
    [InlineData("k*2^70±1", "k=3000..9000:3", false, false)]
    [InlineData("k*2^70±1", "k=-3000..30000:3", false, true)]
    [InlineData("k*2^70±1", "k=3..9000:3", true, false)]
    [InlineData("(10^30+k)/2", "k=3000..9000:3", false, false)]
    public async Task Another_range_takes_up_what_an_earlier_one_has_done(string form, string range, bool wasFirst, bool proves)
    {
        SearchRequest earlier = SearchRequest.Parse(form, range) with { First = wasFirst };
        var old = new Workbench();
        await Searches.RunAsync(earlier, old.Context);

        SearchRequest request = SearchRequest.Parse(form, "k=3..15000:3") with { Prove = proves };
        (int alone, int helped) = (0, 0);
        var fresh = new Workbench { Tamper = result => Count(result, ref alone) };
        var bench = new Workbench { Tamper = result => Count(result, ref helped) };
        JobContext context = bench.Context with
        {
            FindOthers = async key =>
                await old.Journal.ReadAsync(key) is null ? [] : [new OtherJob(WireWriter.Encode(earlier.Write), old.Journal)],
        };
        Assert.Equal(await NumbersAsync(request, fresh.Context), await NumbersAsync(request, context));
        Assert.Equal(await InexactAsync(fresh), await InexactAsync(bench));
        Assert.InRange(helped, 0, alone - 1);

        static object Count(object result, ref int tests)
        {
            tests += (result as FermatClaim[])?.Length ?? 0;
            return result;
        }
    }

    private static async Task<string> NumbersAsync(SearchRequest request, JobContext context)
    {
        var plan = new SearchPlan(request, Searches.Cancellation);
        List<Find> finds = await Searches.RunAsync(request, context);
        Assert.All(finds, find => Assert.Equal(request.Prove ? plan.NumberOf(find) : null, find.Certificate?.Number));
        return $"[{string.Join(", ", finds.Select(find => Big.ToDecimal(plan.NumberOf(find))))}]";
    }

    private static async Task<long> InexactAsync(Workbench bench)
    {
        var log = new ResultLog(bench.Journal);
        await log.LoadAsync(Assert.Fail);
        return log.PassedOver;
    }
}
