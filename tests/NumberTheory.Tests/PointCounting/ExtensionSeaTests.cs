using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;
using static Downrun.NumberTheory.Tests.PointCounting.Counting;

namespace Downrun.NumberTheory.Tests.PointCounting;

/// <summary>SEA over F_(p^n), and the supersingular curves that it passes over.</summary>
public class ExtensionSeaTests
{
    // The walk takes isogenies of degree 2 from j = 1728, which is supersingular for p = 3 (mod 4).
    private const string Definitions = """
        dense() = my(f); until(polisirreducible(f), f = Mod(1, p) * ('z^n + Pol(vector(n, i, random(p)), 'z))); f;
        field() = f = if(random(2), dense(), ffinit(p, n, 'z)); z = ffgen(f, 'z);
        twist(j) = my(c = ellfromj(j * z^0), d = random(z)); [c[4] * d^2, c[5] * d^3];
        inside(d) = random(z)^((p^n - 1) / (p^d - 1));
        phi = polmodular(2); neighbour(j) = my(r = polrootsmod(subst(phi, 'y, j))); r[1 + random(#r)];
        walk(steps) = my(j = 1728 * z^0); for(i = 1, steps, j = neighbour(j)); j;
        multiplied(d) = my(r = polrootsmod(polclass(d) * z^0)); if(#r, r[1], random(z));
        show(e, order) = print(p, ";", lift(f), ";[", e.a4, ", ", e.a6, "];", order);
        """;

    private static readonly int[] Levels = [11, 13, 17, 19, 23];

    [Theory]
    [InlineData("random", 1200, "randomprime([100, 2^(7 + random(24 \\ n))])", "2 + random(3)", "random(z)")]
    [InlineData("random, tiny p", 100, "prime(3 + random(8))", "4 + random(3)", "random(z)")]
    [InlineData("random, large", 6, "randomprime([2^(100 \\ n), 2^(130 \\ n)])", "2 + k", "random(z)")]
    [InlineData("subfield", 400, "randomprime([100, 1000])", "[2, 3, 4][1 + k % 3]", "inside(divisors(n)[1 + random(numdiv(n) - 1)])")]
    [InlineData("small discriminant", 150, "randomprime([100, 2^16])", "2", "multiplied([-15, -20, -35, -40, -51, -3, -4][1 + k % 7])")]
    [InlineData("supersingular", 400, "randomprime([19, 2^(6 + random(24 \\ n))], Mod(3, 4))", "if(k % 4, 2, 4)", "walk(random(9))")]
    [Trait("Category", "Thorough")]
    public async Task Orders_and_residues_agree_with_PARI(string kind, int count, string prime, string degree, string invariant)
    {
        string draw = $"n = {degree}; p = {prime}; field(); e = ellinit(twist({invariant}))";
        string[] lines = Pari.Run($"""
            {Definitions}
            setrand({count}); k = 0; while(k < {count}, {draw}; if(#e, k++; show(e, ellcard(e))))
            """);
        Assert.Equal(count, lines.Length);
        List<ResidueSource> sources = [];
        foreach (string line in lines)
        {
            (CountRequest request, BigInteger order) = Read(line, CountMethod.Sea);
            CountResult result = await RunAsync(request);
            Assert.Equal((line, order), (line, result.Order));

            // A small field needs few primes, and a j in a subfield none here, so one more is computed on the curve as it is.
            int l = Levels[sources.Count % Levels.Length];
            if (4 * l < request.Curve.P && result.Method != CountMethod.Formula && !(result.Trace % request.Curve.P).IsZero)
            {
                TraceResidue residue = new TraceWork(request.Curve, l, bySchoof: false).Execute(NoCache.Instance, Token);
                int expected = (int)Big.Mod(result.BaseTrace, l);
                Assert.True(residue.Source == ResidueSource.Skipped || residue.Candidates.Contains(expected), line);
                sources.Add(residue.Source);
            }
        }

        if (kind == "random")
        {
            Assert.InRange(sources.Count(source => source == ResidueSource.Elkies), count / 3, count);
            Assert.InRange(sources.Count(source => source == ResidueSource.Atkin), count / 3, count);
        }
    }

    // The orders are those that a supersingular curve can have, and PARI's multiple of a point picks among them.
    [Theory]
    [InlineData("2^372 * 3^239 - 1", 2, "walk(5)", "if(ellmul(e, random(e), p + 1) == [0], p + 1, p - 1)^2")]
    [InlineData("2^250 * 3^159 - 1", 4, "walk(5)", "if(ellmul(e, random(e), p^2 + 1) == [0], p^2 + 1, p^2 - 1)^2")]
    [InlineData("2^1279 - 1", 1, "multiplied([d | d <- [-23, -31, -47, -59, -71], kronecker(d, p) < 0][1])", "p + 1")]
    public async Task A_supersingular_curve_beyond_the_limit_of_SEA_needs_no_residues(string p, int degree, string invariant, string order)
    {
        string[] lines = Pari.Run($"""
            {Definitions}
            setrand(1); p = {p}; n = {degree}; field(); j = {invariant}; for(i = 1, 3, e = ellinit(twist(j)); show(e, {order}))
            """);
        Assert.Equal(3, lines.Length);
        foreach (string line in lines)
        {
            (CountRequest request, BigInteger expected) = Read(line, CountMethod.Auto);
            CountResult result = await RunAsync(request);
            Assert.Equal((expected, CountMethod.Sea, 0), (result.Order, result.Method, result.Residues.Length));
        }
    }

    [Theory]
    [InlineData("2^521-1", "z^2+1", "Auto", "its field has 1042 bits, and the limit is 768")]
    [InlineData("13", "z^16+2", "Sea", "the method sea needs a p above 480 in a field of 60 bits; padic can")]
    [InlineData("2^127-1", "z^2+1", "PAdic", "sea can count this curve")]
    public void An_ordinary_curve_out_of_reach_is_refused_with_its_cause(string p, string modulus, string method, string cause)
    {
        var text = new CountText(new CurveText(p) { Modulus = modulus, A = "z", B = "z+3" }) { Method = Enum.Parse<CountMethod>(method) };
        Assert.Contains(cause, Assert.Throws<InputException>(() => text.Read(Token)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(" [0, -1, 1, -10, -20] ", "0,-1,1,-10,-20")]
    [InlineData("[4,-6]", "0,0,0,4,-6")]
    public void Coefficients_in_brackets_give_the_same_curve(string bracketed, string plain)
    {
        static string Id(string list) => new CountText(new CurveText("1009") { Weierstrass = list }).Read(Token).Id;
        Assert.Equal(Id(plain), Id(bracketed));
        Assert.Contains("takes 5 values", Assert.Throws<InputException>(() => Id("[1,2,3]")).Message, StringComparison.Ordinal);
    }

    private static (CountRequest Request, BigInteger Order) Read(string line, CountMethod method)
    {
        string[] row = line.Split(';');
        var text = new CurveText(row[0]) { Modulus = row[1], Weierstrass = row[2] };
        return (new CountText(text) { Method = method }.Read(Token), Numbers(row[3])[0]);
    }
}
