using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Primality;

public class AlgebraTests
{
    /// <summary>PARI factors the polynomial. Its value at x is the number, and each factor must come apart from the others.</summary>
    [Theory]
    [InlineData("x^90-81", "10")]
    [InlineData("x^105-1", "7")]
    [InlineData("x^60+1", "1187")]
    [InlineData("(x^181-1)/(x-1)-1", "1187")]
    [InlineData("(x^31+1)/(x+1)-1", "10^12+1")]
    [InlineData("(x^211+1)/3-1", "2", "x^210-1")]
    [InlineData("polcyclo(3*61)-1", "10", "(x^60-1)*x")]
    [InlineData("polcyclo(10*37)-1", "123456", "(x^36-1)*x")]
    [InlineData("x^64-5^64", "7")]
    [InlineData("x^45+2^45", "1001")]
    [InlineData("x^3-(10^20+39)^3", "10^40+121")]
    [InlineData("(x^35-16^35)/(x-16)", "17")]
    [InlineData("70001*(x^120-1)/9", "10", "x^120-1")]
    [InlineData("x^700-x^250", "6", "x^450-1")]
    [InlineData("(2*x^2)^283+1", "2^7")]
    [InlineData("4*x^4+1", "10^30+7")]
    [InlineData("(3*x^2)^33+1", "3^4")]
    [InlineData("(5*x^2)^35-1", "5")]
    [InlineData("(6*x^2)^30+1", "6")]
    [InlineData("(7*x^2)^21+1", "3")]
    [InlineData("(15*x^2)^15+1", "11")]
    [InlineData("(21*x^2)^21-1", "2")]
    [InlineData("(10*x^2)^30+3^60", "1001")]
    [InlineData("(5*x^2)^30+2^30", "3")]
    public void A_binomial_falls_into_the_factors_of_its_polynomial(string number, string x, string polynomial = null)
    {
        string[] values = Pari.Run(
            $"print(subst({number},x,{x})); F=factor({polynomial ?? number})[,1]; for(i=1,#F,print(abs(subst(F[i],x,{x}))))");
        AssertParts(Big.FromDecimal(values[0]), values[1..].Select(value => Big.FromDecimal(value)));
    }

    [Theory]
    [InlineData("fib(4723)+1", "fib(2361)", "lucas(2362)", "fib(787)", "lucas(1181)")]
    [InlineData("fib(601)-1", "fib(300)", "lucas(301)", "fib(75)", "lucas(43)")]
    [InlineData("fib(600)+1", "fib(299)", "lucas(301)")]
    [InlineData("lucas(613)-1", "fib(306)", "fib(307)", "lucas(153)")]
    [InlineData("lucas(600)+1", "fib(9)", "fib(900)/fib(300)", "fib(45)/fib(15)")]
    [InlineData("lucas(505)", "lucas(101)", "5*fib(101)^2-5*fib(101)+1", "5*fib(101)^2+5*fib(101)+1")]
    [InlineData("lucasV(2,-1,421)/2-1", "lucasU(2,-1,210)", "lucasU(2,-1,211)", "lucasU(2,-1,35)")]
    [InlineData("lucasU(150,1,63)", "lucasU(150,1,21)", "lucasU(150,1,9)")]
    [InlineData("lucasU(3,-7,899)", "lucasU(3,-7,29)", "lucasU(3,-7,31)")]
    [InlineData("lucasV(1,2,333)", "lucasV(1,2,111)", "lucasV(1,2,37)")]
    public void A_Lucas_term_or_its_neighbour_falls_into_shorter_terms(string number, params string[] terms) => AssertParts(
        BigInteger.Abs(NumberExpression.ParseSigned(number)), terms.Select(term => BigInteger.Abs(NumberExpression.ParseSigned(term))));

    [Fact]
    public void Random_and_tiny_numbers_yield_nothing_false()
    {
        var random = new SeededRandom(29);
        Assert.All(Enumerable.Range(1, 40), size => Assert.Empty(Divisors(random.Below(BigInteger.One << (100 + (50 * size))))));
        Assert.All(Enumerable.Range(1, 3000), n => Assert.All(Divisors(n), divisor => Assert.Equal(0, n % divisor)));
    }

    private static BigInteger[] Divisors(BigInteger n) =>
        new AlgebraicFactorWork(n).Execute(NoCache.Instance, TestContext.Current.CancellationToken);

    /// <summary>Small primes aside, no piece may lie partly inside a wanted part and partly outside it.</summary>
    private static void AssertParts(BigInteger n, IEnumerable<BigInteger> wanted)
    {
        var division = new TrialDivisionWork(n, 2, 100_000);
        List<BigInteger> pieces = [division.Execute(NoCache.Instance, TestContext.Current.CancellationToken).Unfactored];
        foreach (BigInteger divisor in Divisors(n))
        {
            pieces = [.. pieces.SelectMany(piece => new[] { Big.Gcd(piece, divisor), piece / Big.Gcd(piece, divisor) }).Where(p => p > 1)];
        }

        Assert.True(pieces.Count > 1);
        Assert.All(wanted, part => Assert.All(pieces, piece => Assert.Contains(Big.Gcd(piece, part), new[] { 1, piece })));
    }
}
