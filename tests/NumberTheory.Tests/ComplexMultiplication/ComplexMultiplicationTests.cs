using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.ComplexMultiplication;

public class ComplexMultiplicationTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0, 3000)]
    [InlineData(1_000_000, 1_001_000)]
    public void Class_numbers_match_PARI(int from, int to)
    {
        Discriminant[] discriminants = [.. Fundamental(from, to)];
        string[] expected = Pari.Run($"for(d = {from}, {to - 1}, if(isfundamental(-d), print(qfbclassno(-d))))");
        static int CountDistinctForms(ClassGroup group) => Enumerable.Range(0, group.Count).DistinctBy(i => group[i]).Count();
        Assert.Equal(expected, discriminants.Select(d => $"{CountDistinctForms(new ClassGroup(d))}"));
    }

    [Theory]
    [InlineData(new[] { -1048571, 1048573 })]
    [InlineData(new[] { -4, 5, 13, 17, 29, 8577853 })]
    public void Forms_of_the_largest_discriminants_compose_as_in_PARI(int[] signedPrimes)
    {
        long d = new Discriminant(signedPrimes).Value;
        string[] lines = Pari.Run($$"""
            show(f) = print(strjoin(Vec(f)[1..3], " "));
            forprime(p = 3, 900, if(kronecker({{d}}, p) == 1, f = qfbprimeform({{d}}, p); show(qfbred(f)); show(qfbpow(f, 10^12 + 1))))
            """);
        var coefficients = lines.Select(line => Array.ConvertAll(line.Split(' '), long.Parse));
        QuadraticForm[] forms = [.. coefficients.Select(f => new QuadraticForm(f[0], f[1], f[2]))];
        Assert.NotEmpty(forms);
        Assert.All(forms.Chunk(2), pair => Assert.Equal(pair[1], pair[0].Power(1_000_000_000_001)));
        Assert.All(forms, form => Assert.Equal(form, form.InSystem(15, (int)(d & 1)).Reduced()));
    }

    [Fact]
    public void Cornacchia_finds_the_solutions_for_the_largest_discriminants()
    {
        var random = new SeededRandom(9);
        var discriminant = new Discriminant([-1048571, 1048573]);
        foreach (int bits in Enumerable.Range(0, 40).Select(i => 70 + (9 * i)))
        {
            CmOrder order = OrderFor(discriminant, bits, random);
            BigInteger RootOf(int prime) => order.Roots[prime < 0 ? 0 : 1];
            Assert.Equal([order.Trace], Cornacchia.Solve(order.N, [discriminant], RootOf, Cancellation));
        }
    }

    [Fact]
    public void A_field_has_the_discriminant_that_PARI_gives()
    {
        long[] values = [.. Enumerable.Range(1, 300).Select(m => (long)m), 4 * 1048571L * 1048573, 9L * 65537 * 65537 * 21];
        Assert.Equal(Pari.Run(string.Join('\n', values.Select(m => $"print(quaddisc(-{m}))"))),
            values.Select(m => $"{Discriminant.OfField(m).Value}"));
    }

    [Fact]
    public void Every_invariant_leads_to_a_root_of_PARIs_class_polynomial()
    {
        var random = new SeededRandom(7);
        var cases = Fundamental(5, 420).Concat(Fundamental(15_000, 15_030)).Concat(Fundamental(60_060, 60_061))
            .SelectMany(d => ClassInvariant.All
                .Where(invariant => invariant.Suits(d.Value))
                .Select(invariant => (Order: OrderFor(d, 90, random), Invariant: invariant)))
            .ToArray();
        TowerClimb StartClimb(CmOrder order, ClassInvariant invariant) =>
            new(ClassTowerBuilder.Build(order.Discriminant, invariant, Cancellation).ReducedFor(order, Cancellation), order.N);
        TowerClimb[] climbs = [.. cases.Select(c => StartClimb(c.Order, c.Invariant))];
        SplitRoots.Climb(climbs, Cancellation);
        Assert.Equal(ClassInvariant.All.Count, cases.DistinctBy(c => c.Invariant).Count());
        var failed = cases.Where((_, i) => climbs[i].J is null);
        Assert.Empty(failed.Select(c => $"{c.Order.Discriminant.Value} {c.Invariant.Level} {c.Invariant.Exponent}"));
        string[] values = Pari.Run("D = 0;\n" + string.Join('\n', cases.Select((c, i) =>
            $"if(D != {c.Order.Discriminant.Value}, D = {c.Order.Discriminant.Value}; H = polclass(D)); "
            + $"print(lift(subst(H, x, Mod({climbs[i].J}, {c.Order.N}))))")));
        Assert.Equal(cases.Select(_ => "0"), values);
    }

    [Fact]
    public void Every_twist_gets_a_curve_with_that_many_points()
    {
        var random = new SeededRandom(8);
        var twists =
            from d in Enumerable.Repeat(Fundamental(3, 25), 4).SelectMany(round => round)
            let drawn = OrderFor(d, 70, random)
            from trace in NormEquation.Traces(drawn.N, drawn.Discriminant.Value, drawn.Trace)
            let smoothPart = SmoothParts.Compute([drawn.N + 1 - trace], 1 << 12, cancellation: Cancellation)[0]
            where smoothPart > 1
            select new CmOrder(drawn.N, drawn.Discriminant, drawn.Roots, trace, smoothPart);
        CmOrder[] orders = [.. twists];
        ClassTower TowerOf(CmOrder order) => new ClassTowerWork(order.Discriminant, plain: false).Execute(NoCache.Instance, Cancellation);
        ClassTower[] towers = [.. orders.Select(TowerOf)];
        var roots = new TowerRootWork(orders, towers).Execute(NoCache.Instance, Cancellation);
        string Counts(CmOrder order, BigInteger j) => string.Join(
            ", ", CmCurves.Candidates(order, j, 0, 0, Cancellation).Select(step => $"ellcard(ellinit([{step.A}, {step.B}], {step.N}))"));
        string script = string.Join(
            '\n', orders.Zip(roots, (order, j) => $"print(vecsum([c == {order.N + 1 - order.Trace} | c <- [{Counts(order, j)}]]))"));
        Assert.Equal(orders.Select(_ => "1"), Pari.Run(script));
    }

    [Theory]
    [InlineData(9000)]
    [InlineData(40_000)]
    [InlineData(170_000)]
    public void Cornacchia_finds_the_trace_of_long_numbers_among_lanes_without_one(int bits)
    {
        // N need not be prime: t/v is a root of D modulo N = t² + 7v².
        var random = new SeededRandom((ulong)bits);
        (BigInteger t, BigInteger v, BigInteger n, BigInteger? inverse) = (0, 0, 0, null);
        while (inverse is null || n.IsEven)
        {
            (t, v) = (random.Below(BigInteger.One << (bits / 2)), random.Below(BigInteger.One << (bits / 2)));
            n = (t * t) + (7 * v * v);
            inverse = Big.Invert(v, n);
        }

        Discriminant[] discriminants = [new([-3]), new([-7]), new([-7, 5]), new([-7, 13]), new([-11, 5, 13]), new([-7])];
        BigInteger RootOf(int prime) => prime == -7 ? Big.MulMod(t, inverse.Value, n) : random.Below(n);
        Assert.Equal([0, 2 * t, 0, 0, 0, 2 * t], Cornacchia.Solve(n, discriminants, RootOf, Cancellation));
    }

    [Theory]
    [InlineData("2^64+13")]
    [InlineData("2^224-2^96+1")]
    [InlineData("2^521-1")]
    [InlineData("10^499+153")]
    public void Cornacchia_solves_exactly_what_PARI_solves(string expression)
    {
        BigInteger n = NumberTheory.Input.NumberExpression.Parse(expression);
        bool IsSmallSquare(int prime) => Math.Abs(prime) < 200 && Big.Jacobi(prime, n) == 1;
        Discriminant[] usable = [.. Fundamental(3, 4000).Where(d => d.SignedPrimes.All(IsSmallSquare))];
        int[] primes = [.. usable.SelectMany(d => d.SignedPrimes).Distinct()];
        var roots = primes.Zip(new SquareRootWork(n, primes).Execute(NoCache.Instance, Cancellation)).ToDictionary();
        BigInteger[] traces = Cornacchia.Solve(n, usable, prime => roots[prime], Cancellation);
        Assert.Contains(traces, trace => !trace.IsZero);
        var principalForms = usable.Select(d => $"Qfb(1, {d.Value & 1}, {((d.Value & 1) - d.Value) / 4})");
        var checks = principalForms.Select(form => $"print(#qfbsolve({form}, Mat([{expression}, 1])) > 0)");
        Assert.Equal(Pari.Run(string.Join('\n', checks)), traces.Select(trace => trace.IsZero ? "0" : "1"));
    }

    internal static IEnumerable<Discriminant> Fundamental(int from, int to)
    {
        for (int magnitude = Math.Max(from, 3); magnitude < to; magnitude++)
        {
            int[] odd = [.. ClassGroup.PrimeFactors(magnitude).Where(prime => prime > 2).Select(Discriminant.Signed)];
            int even = -magnitude / odd.Aggregate(1, (product, prime) => product * prime);
            if (odd.Distinct().Count() == odd.Length && even is 1 or -4 or 8 or -8)
            {
                yield return new Discriminant(even == 1 ? odd : [even, .. odd]);
            }
        }
    }

    internal static CmOrder OrderFor(Discriminant discriminant, int bits, SeededRandom random)
    {
        while (true)
        {
            BigInteger t = random.Below(BigInteger.One << (bits / 2)), v = random.Below(BigInteger.One << ((bits / 2) - 4));
            (BigInteger n, BigInteger rest) = BigInteger.DivRem((t * t) - (discriminant.Value * v * v), 4);
            if (rest.IsZero && Screening.Run(n, TestContext.Current.CancellationToken) is null)
            {
                var roots = new SquareRootWork(n, discriminant.SignedPrimes).Execute(NoCache.Instance, Cancellation);
                return new CmOrder(n, discriminant, roots, t, 2);
            }
        }
    }
}
