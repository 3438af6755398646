using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public sealed class TextbookTests : IDisposable
{
    private readonly LocalRunner _runner = new(1);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private JobContext Context => new(_runner, new MemoryJournal());

    public void Dispose() => _runner.Dispose();

    [Fact]
    public async Task Every_small_prime_has_a_chain_down_to_13_by_each_method()
    {
        IEnumerable<ProofRequest> requests =
            from prime in SmallPrimes.Between(17, 400)
            from method in new[] { ProofMethod.Ecpp, ProofMethod.GoldwasserKilian }
            from cofactor in Enum.GetValues<CofactorRule>()
            let format = prime % 4 == 1 ? CertificateFormat.Coq : CertificateFormat.Json
            select new ProofRequest(prime) { Method = method, Cofactor = cofactor, DownTo = 13, Format = format };
        foreach (ProofRequest request in requests)
        {
            var prime = Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, Context, Cancellation));
            Assert.InRange(prime.Certificate.Steps[^1].RestsOn[0], 2, 13);
            Assert.True(request.Cofactor != CofactorRule.Two || prime.Certificate.Steps.Cast<EllipticStep>().All(step => step.S == 2));
        }
    }

    [Fact]
    public void The_end_of_a_chain_is_stored_with_the_request_and_changes_its_id()
    {
        var plain = new ProofRequest(107) { Method = ProofMethod.Ecpp };
        ProofRequest request = plain with { DownTo = ulong.MaxValue };
        Assert.Equal(request.DownTo, ProofRequest.Read(new WireReader(WireWriter.Encode(request.Write))).DownTo);
        Assert.NotEqual(plain.Id, request.Id);
    }

    [Fact]
    public void Class_polynomials_are_those_of_PARI() => Assert.All(
        Pari.Run("foreach(concat([3..400], [5460, 10007, 120120]), d, if(isfundamental(-d), print(d, \" \", Vecrev(polclass(-d)))))"),
        line =>
        {
            int magnitude = int.Parse(line.Split(' ')[0], null);
            Assert.Equal(line, $"{magnitude} [{string.Join(", ", HilbertPolynomial.Of(Discriminant.OfField(magnitude)!, Cancellation))}]");
        });

    [Fact]
    public async Task Curves_with_complex_multiplication_have_their_orders_and_their_j()
    {
        string[] cases = Pari.Run("""
            setrand(4); { for(i = 1, 300, p = randomprime([5, 2^(3 + if(i % 10, i % 14, i/3))]);
              until(isfundamental(d), d = -3 - random(if(i % 3, 20, 400))); print(p, " ", d, " ", #qfbsolve(Qfb(1, 0, -d), 4*p, 2) > 0)) }
            """);
        List<string> checks = [];
        foreach (string[] words in cases.Select(line => line.Split(' ')))
        {
            NormSolution? solution = NormSolution.Find(Big.FromDecimal(words[0]), long.Parse(words[1], null), Cancellation);
            Assert.Equal(words[2] == "1", solution is not null);
            Twists? twists = solution is null ? null : await CmConstruction.BuildAsync(solution, Context, Cancellation);
            checks.AddRange(
                from order in solution?.Orders ?? []
                let curve = twists!.WithOrder(order)
                select $"E = ellinit([{curve.A4.Index}, {curve.A6.Index}], {words[0]}); "
                    + $"print(ellcard(E) == {order} && subst(polclass({words[1]}), x, E.j) == 0)");
        }

        Assert.Equal(["1"], Pari.Run(string.Join('\n', checks)).Distinct());
    }

    [Theory]
    [InlineData(5)]
    [InlineData(37)]
    [InlineData(107)]
    public void The_census_is_that_of_counting_each_curve(int p) => Assert.Equal(
        Pari.Run($"p = {p}; v = vector(3*p); for(a = 1, p, for(b = 1, p, if((4*a^3 + 27*b^2) % p, v[ellcard(ellinit([a, b], p))]++)));"
            + "for(m = 1, #v, if(v[m], print(m, \" \", v[m])))"),
        OrderCensus.Whole(p, Cancellation).Select(entry => $"{entry.Key} {entry.Value}"));

    [Fact]
    public void Liars_are_the_bases_that_pass()
    {
        BaseMethod[] methods = [new FermatMethod(), new SolovayStrassenMethod(), new MillerRabinMethod()];
        string Counts(int n)
        {
            Factorization factors = PartialFactoring.Factor(n, new FactoringBudget(1), Cancellation);
            return string.Join(' ', methods.Take(n % 2 == 0 ? 1 : 3).Select(method => Liars.Of(method, n, factors.Primes).Count));
        }

        string[] expected = Pari.Run("""
            strong(a, n) = my(e = valuation(n - 1, 2)); a = a^(n >> e); a == 1 || sum(i = 0, e - 1, a^(2^i) == -1) > 0;
            { for(n = 3, 602, print1(sum(a = 1, n - 1, Mod(a, n)^(n - 1) == 1));
              if(n % 2, print1(" ", sum(a = 1, n - 1, gcd(a, n) == 1 && Mod(a, n)^(n\2) == kronecker(a, n)),
                " ", sum(a = 1, n - 1, strong(Mod(a, n), n)))); print()) }
            """);
        Assert.Equal(expected, Enumerable.Range(3, 600).Select(Counts));
    }

    [Theory]
    [InlineData("257", null, "Weierstrass", "1,2,3,4,5")]
    [InlineData("3", "z^4+z+2", "Weierstrass", "z,1,0,1,z")]
    [InlineData("2", null, "Weierstrass", "1,0,0,0,1")]
    [InlineData("2", "z^4+z+1", "Weierstrass", "1,z^4,0,0,1")]
    [InlineData("2", "z^5+z^2+1", "Weierstrass", "0,0,z,1,1")]
    [InlineData("97", null, "Montgomery", null)]
    [InlineData("97", null, "Edwards", null)]
    public void Lifting_every_x_gives_the_list_of_points(string p, string? modulus, string form, string? terms)
    {
        var text = new CurveText(p) { Modulus = modulus, Form = Enum.Parse<CurveForm>(form), Weierstrass = terms };
        text = terms is not null ? text : form == "Edwards" ? text with { A = "5", D = "4" } : text with { A = "5", B = "7" };
        CurveModel model = text.Read(allowsComposite: false, Cancellation);
        WeierstrassPoint[] Lift(int index) => new PointLift(model, model.Field.ElementAt(index), Cancellation).Points;
        Assert.Equal(
            PointList.Sorted(model, Cancellation).OfType<WeierstrassPoint>(), Enumerable.Range(0, (int)model.Field.Size).SelectMany(Lift));
    }

    [Fact]
    public void Rational_multiples_and_orders_are_those_of_PARI()
    {
        static string Text(RationalPoint? point) =>
            point is null ? "[0]" : $"[{point.X.Numerator}/{point.X.Denominator}, {point.Y.Numerator}/{point.Y.Denominator}]";
        var random = new SeededRandom(5);
        List<string> checks = [];
        for (int i = 0; i < 200; i++)
        {
            // Curves through (0, 0), where small coefficients often give it a finite order.
            int[] a = [.. Enumerable.Range(0, 4).Select(_ => (int)random.Below(5) - 2)];
            var curve = new RationalCurve(a[0], a[1], a[2], a[3], 0);
            string check = "#E == 0";
            if (!curve.IsSingular)
            {
                List<RationalPoint?> multiples = curve.FirstMultiples(new RationalPoint(0, 0), Cancellation);
                check = $"ellorder(E, [0, 0]) == {(multiples[^1] is null ? multiples.Count : 0)} "
                    + $"&& ellmul(E, [0, 0], {2 + (i % 30)}) == {Text(curve.Ladder(multiples[0], 2 + (i % 30)).Last().Step.Sum)}";
            }

            checks.Add($"E = ellinit([{string.Join(", ", a)}, 0]); print({check})");
        }

        Assert.Equal(["1"], Pari.Run(string.Join('\n', checks)).Distinct());
    }
}
