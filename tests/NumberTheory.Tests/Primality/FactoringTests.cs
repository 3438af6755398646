using CsCheck;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Tests.Primality;

public class FactoringTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void Products_of_modest_primes_are_factored_completely()
    {
        var bitsSeedAndExponent = Gen.Select(Gen.Int[2, 38], Gen.ULong, Gen.Int[1, 3]);
        bitsSeedAndExponent.Array[0, 6].Sample(
            parts =>
            {
                var drawn = parts.Select(part => new PrimePower(NextPrime(part.Item2 >> (64 - part.Item1)), part.Item3));
                PrimePower[] powers = [.. drawn.DistinctBy(power => power.Prime).OrderBy(power => power.Prime)];
                BigInteger product = Big.Product([.. powers.Select(power => BigInteger.Pow(power.Prime, power.Exponent))]);
                Factorization found = PartialFactoring.Factor(product, new FactoringBudget(20), Cancellation);
                Assert.Equal(powers, found.Primes);
                Assert.Equal(1, found.Unfactored);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 40,
            threads: 1);
    }

    [Fact]
    public void Curves_split_the_seventh_Fermat_number()
    {
        Factorization found = PartialFactoring.Factor((BigInteger.One << 128) + 1, new FactoringBudget(20), Cancellation);
        Assert.Equal(["59649589127497217", "5704689200685129054721"], found.Primes.Select(power => Big.ToDecimal(power.Prime)));
    }

    [Fact]
    public void A_curve_finds_a_prime_when_its_order_is_smooth_but_for_one_prime()
    {
        const long Prime = 10_000_000_019;
        string[] largestFactors = Pari.Run(
            $"for(s=6,105, u=Mod(s^2-5,{Prime}); v=4*s; a=(v-u)^3*(3*u+v)/(4*u^3*v)-2; x=u^3/v^3; b=x^3+a*x^2+x;"
            + "o=ellorder(ellinit([0,a*b,0,b^2,0]),[b*x,b^2]); print(o/gcd(o,lcm([1..200]))))");
        static bool IsWithinReach(ulong rest) => rest == 1 || (rest is > 200 and <= 10_000 && Words.IsPrime(rest));
        int[] lucky = [.. Enumerable.Range(6, 100).Where(sigma => IsWithinReach(ulong.Parse(largestFactors[sigma - 6], null)))];
        Assert.InRange(lucky.Length, 5, 50);
        BigInteger n = Prime * ((BigInteger.One << 127) - 1);
        var bounds = new StageBounds(200, 10_000);
        Assert.All(lucky, sigma => Assert.Equal(Prime, EllipticCurveMethod.FindDivisor(n, [sigma], bounds, Cancellation).Divisor));
    }

    [Fact]
    public void What_the_budget_cannot_split_is_left_whole()
    {
        BigInteger hard = NumberExpression.Parse("(2^127-1)*(2^255-19)");
        Factorization found = PartialFactoring.Factor(hard * 8 * 1_000_003, new FactoringBudget(0.05), Cancellation);
        Assert.Equal([new PrimePower(2, 3), new PrimePower(1_000_003, 1)], found.Primes);
        Assert.Equal(hard, found.Unfactored);
    }

    [Theory]
    [InlineData("6000!")]
    [InlineData("60000#")]
    public async Task Factorials_and_primorials_fall_to_trial_division_on_no_budget(string number)
    {
        var run = new TestRun(new Workbench().Context, Cancellation) { PieceSeconds = 0.01 };
        var factoring = new PartialFactoring(NumberExpression.Parse(number), new FactoringBudget(0), run);
        await factoring.DivideAsync([]);
        Assert.Equal(1, factoring.Found.Unfactored);
    }

    private static BigInteger NextPrime(ulong n) => Words.IsPrime(n) ? n : NextPrime(n + 1);
}
