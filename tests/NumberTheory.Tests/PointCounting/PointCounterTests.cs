using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;
using static Downrun.NumberTheory.Tests.PointCounting.Counting;

namespace Downrun.NumberTheory.Tests.PointCounting;

public class PointCounterTests
{
    private static readonly CurveEquation Curve127 = new((BigInteger.One << 127) - 1, 3, 11);

    [Theory]
    [InlineData("Auto", 256)]
    [InlineData("Naive", 24)]
    [InlineData("BabyGiant", 80)]
    [InlineData("Schoof", 128)]
    [InlineData("Sea", 192)]
    [Trait("Category", "Thorough")]
    public Task Every_listed_curve_gets_its_order_and_group(string method, int mostBits) =>
        CheckVectorsAsync(Enum.Parse<CountMethod>(method), 0, mostBits);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("Naive", 25, 32)]
    [InlineData("Schoof", 129, 192)]
    public Task The_slow_methods_reach_the_larger_listed_curves(string method, int leastBits, int mostBits) =>
        CheckVectorsAsync(Enum.Parse<CountMethod>(method), leastBits, mostBits);

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task Every_curve_over_every_prime_field_up_to_50_is_counted_by_every_method()
    {
        foreach (int p in SmallPrimes.Between(5, 50))
        {
            var pairs = Enumerable.Range(0, p * p).Select(i => (a: i / p, b: i % p)).ToList();
            foreach (var (a, b) in pairs.Where(c => ((4 * c.a * c.a * c.a) + (27 * c.b * c.b)) % p != 0))
            {
                bool IsOnCurve(int x, int y) => ((y * y) - (x * ((x * x) + a)) - b) % p == 0;
                int points = 1 + Enumerable.Range(0, p * p).Count(i => IsOnCurve(i % p, i / p));
                foreach (CountMethod method in CountLimits.Methods)
                {
                    Assert.Equal(points, (await RunAsync(new CurveEquation(p, a, b), method)).Order);
                }
            }
        }
    }

    [Fact]
    public async Task Schoof_gives_the_textbook_residues_modulo_19()
    {
        var equation = new CurveEquation(19, 2, 1);
        CountResult result = await RunAsync(equation, CountMethod.Schoof);
        Assert.Equal([(2, 1), (3, 2), (5, 3)], result.Residues.Select(residue => (residue.Prime, residue.Candidates.Single())));
        Assert.Equal((-7, 27, 13), ((int)result.Trace, (int)result.Order, (int)result.TwistOrder));
        var psi = DivisionPolynomials.Of(equation.ToCurve())[5];
        Assert.Equal([8, 8, 5, 2, 12, 9, 1, 5, 17, 0, 10, 0, 5], Enumerable.Range(0, psi.Length).Select(i => (int)psi[i].ToInteger()));
    }

    [Theory]
    [InlineData("random", 60, "9 + random(140)", "[random(p), random(p)]")]
    [InlineData("just above Mestre's bound", 300, "8 + random(4)", "[random(p), random(p)]")]
    [InlineData("j = 0 and 1728", 60, "8 + random(300)", "if(random(2), [0, random(p)], [random(p), 0])")]
    [InlineData("class number one", 60, "8 + random(200)", "cm([-7,-8,-11,-12,-16,-19,-27,-28,-43,-67,-163][1 + random(11)], p)")]
    [InlineData(
        "other CM, supersingular too", 60, "20 + random(120)",
        "cm([-15,-20,-23,-24,-31,-35,-36,-39,-47,-48,-64,-71,-75,-100,-147][1 + random(15)], p)")]
    [Trait("Category", "Thorough")]
    public async Task Orders_and_groups_agree_with_PARI(string kind, int count, string bits, string curve)
    {
        string draw = $"b = {bits}; p = randomprime([2^(b-1), 2^b]); c = {curve}; e = ellinit(c, p)";
        string[] lines = Pari.Run($$"""
            cm(d, p) = my(r = polrootsmod(polclass(d), p)); if(#r, lift(ellinit(ellfromj(r[1]))[4..5]), [0, 0]);
            setrand({{kind.Length}}); n = 0;
            while(n < {{count}}, {{draw}}; if(#e, n++; print(p, " ", c[1], " ", c[2], " ", ellcard(e), " ", ellgroup(e)[1])))
            """);
        Assert.Equal(count, lines.Length);
        foreach (BigInteger[] row in lines.Select(line => Numbers(line)))
        {
            var equation = new CurveEquation(row[0], row[1], row[2]);
            CountResult result = await RunAsync(new CountRequest(equation) { WantsGroup = true, Method = CountMethod.Sea });
            Assert.Equal((row[0], row[3], row[4]), (row[0], result.Order, result.Group.Factors[0]));
            var computed = result.Residues.Where(residue => residue.Source != ResidueSource.Skipped);
            Assert.All(computed, residue => Assert.Contains((int)Big.Mod(result.Trace, residue.Prime), residue.Candidates));
            foreach (CountMethod method in row[0].GetBitLength() <= 56 ? new[] { CountMethod.BabyGiant, CountMethod.Schoof } : [])
            {
                Assert.Equal(row[3], (await RunAsync(equation, method)).Order);
            }
        }
    }

    [Theory]
    [InlineData(5, 2, 1, "Auto Naive BabyGiant Schoof")]
    [InlineData(5, 4, 3, "Auto Naive BabyGiant Schoof")]
    [InlineData(7, 3, 2, "Auto Naive BabyGiant Schoof")]
    [InlineData(17, 2, 2, "Auto Naive BabyGiant Schoof")]
    [InlineData(1009, 3, 1, "Auto BabyGiant Schoof")]
    [InlineData(1099511627791, 2, 1, "Auto")]
    [Trait("Category", "Thorough")]
    public async Task Curves_over_extension_fields_agree_with_PARI(long p, int degree, int lift, string methods)
    {
        string fields = $"t = ffinit({p}, {degree}); z = ffgen(t); m = ffembed(z, ffgen([{p}, {degree * lift}]))";
        const string PrintRow =
            """print(strjoin(Vecrev(lift(t)), ","), " ", v(a.pol), " ", v(b.pol), " ", ellcard(e), ",", ellgroup(e)[1])""";
        string[] lines = Pari.Run($$"""
            setrand(1); {{fields}}; n = 0; v(f) = strjoin(Vecrev(f, {{degree}}), ",");
            while(n < 6, a = (n != 0) * random(z); b = (n != 1) * random(z); e = ellinit(ffmap(m, [a, b])); if(#e, n++; {{PrintRow}}))
            """);
        Assert.Equal(6, lines.Length);
        foreach (BigInteger[][] row in lines.Select(line => Array.ConvertAll(line.Split(' '), list => Numbers(list, ','))))
        {
            foreach (CountMethod method in methods.Split(' ').Select(Enum.Parse<CountMethod>))
            {
                var equation = new CurveEquation(p, row[0], row[1], row[2]);
                var request = new CountRequest(equation) { Method = method, Degree = degree * lift, WantsGroup = true };
                CountResult result = await RunAsync(request);
                Assert.Equal(row[3], new[] { result.Order, result.Group.Factors[0] });
            }
        }
    }

    [Fact]
    public async Task A_supersingular_group_over_the_quadratic_extension_is_square()
    {
        // p + 1 has two prime factors that are too large to find.
        string[] lines = Pari.Run("m = 4 * nextprime(2^130) * nextprime(2^140); p = m - 1; while(!ispseudoprime(p), p += m); print(p)");
        BigInteger p = Numbers(lines[0])[0];
        CountResult result = await RunAsync(new CountRequest(new CurveEquation(p, 1, 0)) { Degree = 2, WantsGroup = true });
        Assert.Equal([p + 1, p + 1], result.Group.Factors);
    }

    [Fact]
    public async Task Large_primes_that_lie_wholly_in_the_smaller_factor_are_not_sought()
    {
        // Frobenius is 1 + m·(1 + 2i).
        BigInteger[] row = Numbers(Pari.Run("""
            step = 2 * nextprime(2^100) * nextprime(2^110); m = step; while(!ispseudoprime(p = (m + 1)^2 + 4 * m^2), m += step);
            a = 1; while(ellcard(ellinit([a, 0], p)) != 5 * m^2, a++); print(m, " ", a, " ", p)
            """)[0]);
        var equation = new CurveEquation(row[2], row[1], 0);
        Assert.Equal([5 * row[0], row[0]], (await RunAsync(new CountRequest(equation) { WantsGroup = true })).Group.Factors);
    }

    [Fact]
    public async Task A_high_degree_gets_its_order_and_says_why_not_its_group()
    {
        CountResult result = await RunAsync(new CountRequest(new CurveEquation(19, 2, 1)) { Degree = 200, WantsGroup = true });
        Assert.Equal(Numbers(Pari.Run("print(19^200 + 1 - polsym(x^2 + 7*x + 19, 200)[201])")[0])[0], result.Order);
        Assert.Empty(result.Group.Factors);
        Assert.Contains("limited to 600 bits", result.Group.Obstacle, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_interrupted_count_computes_only_the_missing_residues()
    {
        var journal = new MemoryJournal();
        var request = new CountRequest(Curve127);
        int results = 0;
        var dying = new WireRunner { Tamper = result => ++results > 6 ? throw new IOException() : result };
        await Assert.ThrowsAsync<IOException>(() => PointCounter.CountAsync(request, new JobContext(dying, journal), Token));

        var runner = new WireRunner();
        int resumed = 0;
        var context = new JobContext(runner, journal) { Report = progress => resumed = progress.ResumedSteps };
        CountResult result = await PointCounter.CountAsync(request, context, Token);
        Assert.InRange(resumed, 4, 5);
        Assert.Equal(result.Residues.Length - resumed, runner.Items.OfType<TraceWork>().Count());
        Assert.Equal((await RunAsync(request)).Order, result.Order);
    }

    [Fact]
    public async Task A_wrong_residue_and_a_damaged_row_cost_a_retry_and_not_the_answer()
    {
        var journal = new MemoryJournal();
        await journal.WriteAsync("residues", [2, 200, 1]);
        List<string> reports = [];
        object Spoil(object answer) => answer is TraceResidue { Prime: 5 } residue && reports.Count < 2
            ? residue with { Candidates = [(residue.Candidates[0] + 1) % 5] }
            : answer;
        var runner = new WireRunner { Tamper = Spoil };
        var context = new JobContext(runner, journal) { ReportWrongResult = reports.Add };
        CountResult result = await PointCounter.CountAsync(new CountRequest(Curve127), context, Token);
        Assert.Equal(2, reports.Count);
        Assert.Equal((await RunAsync(Curve127)).Order, result.Order);
    }

    [Fact]
    public void Progress_stays_low_while_the_residues_tell_nothing()
    {
        var plan = new CountPlan(Curve127, CountMethod.Sea);
        TraceResidue[] useless = [.. plan.CheapestFirst.Take(20).Select(l => new TraceResidue(l, ResidueSource.Skipped, []))];
        Assert.InRange(plan.Fraction(useless), 0.05, 0.5);
    }

    [Fact]
    public async Task Requests_and_results_survive_their_encoding()
    {
        var request = new CountRequest(new CurveEquation(107, 60, 102)) { Method = CountMethod.Schoof, Degree = 2, WantsGroup = true };
        Assert.Equal(request.Id, CountRequest.Read(new WireReader(WireWriter.Encode(request.Write))).Id);
        Assert.NotEqual(request.Id, (request with { Degree = 3 }).Id);
        byte[] encoded = WireWriter.Encode((await RunAsync(request)).Write);
        Assert.Equal(encoded, WireWriter.Encode(CountResult.Read(new WireReader(encoded)).Write));
    }

    [Theory]
    [InlineData("3", 1, 1, "Auto", "at least 5")]
    [InlineData("3215031751", 1, 1, "Auto", "composite")]
    [InlineData("101", -3, 2, "Auto", "singular")]
    [InlineData("2^255-19", 1, 1, "Naive", "sea can")]
    [InlineData("2^1279-1", 1, 1, "Auto", "no method")]
    public async Task Bad_input_is_refused_with_its_cause(string p, int a, int b, string method, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(
            () => RunAsync(new CurveEquation(NumberExpression.Parse(p), a, b), Enum.Parse<CountMethod>(method)));
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    private static async Task CheckVectorsAsync(CountMethod method, int leastBits, int mostBits)
    {
        var rows = Repository.Vectors("curves.tsv")
            .Where(row => Numbers(row[1])[0].GetBitLength() is var bits && bits >= leastBits && bits <= mostBits)
            .ToList();
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            BigInteger[] n = Array.ConvertAll(row[1..5], BigInteger.Parse);
            var request = new CountRequest(new CurveEquation(n[0], n[1], n[2])) { Method = method, WantsGroup = row[5] != "" };
            CountResult result = await RunAsync(request);
            Assert.Equal((row[0], n[3], row[5]), (row[0], result.Order, string.Join('x', result.Group?.Factors ?? [])));
        }
    }
}
