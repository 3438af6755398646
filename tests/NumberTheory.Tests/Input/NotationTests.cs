using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Tests.Input;

public class NotationTests
{
    [Theory]
    [InlineData("R(23)", "11111111111111111111111")]
    [InlineData("R5+r(2)", "11122")]
    [InlineData("M7^2-1", "16128")]
    [InlineData("I10*L10", "6765")]
    [InlineData("2^M3", "128")]
    [InlineData("fermat(5)", "4294967297")]
    [InlineData("Phi(36,10)", "999999000001")]
    [InlineData("Phi(3,100)", "10101")]
    [InlineData("U(3,-1,47)", "676619841275899608114721")]
    [InlineData("p(1)*p(10)+P(10000)", "104787")]
    [InlineData("2*17%5*3+C(5,2)-gcd(12,18)", "16")]
    [InlineData("primU(1,-1,12)*1000+primV(1,-1,9)", "6019")]
    [InlineData("R(19)<19>", "1111111111111111111")]
    [InlineData("26!3-1", "2504902399")]
    [InlineData("7!2+7!1+7!9+0!3", "5153")]
    [InlineData("nextprime(7)*100+prevprime(7)", "1105")]
    [InlineData("nextprime(-5)", "2")]
    [InlineData("nextprime(2^64-59)-2^64", "13")]
    [InlineData("2^64-prevprime(2^64+13)", "59")]
    public void The_notation_of_the_record_lists_is_read(string text, string value) =>
        Assert.Equal(value, Big.ToDecimal(NumberExpression.Parse(text)));

    [Theory]
    [InlineData("F(11)", "fermat(n) or fib(n)")]
    [InlineData("F11", "fermat(n) or fib(n)")]
    [InlineData("U(11)", "fib(n), or U(p,q,n)")]
    [InlineData("V11", "lucas(n), or V(p,q,n)")]
    [InlineData("U(1,11)", "takes 3 arguments")]
    [InlineData("f3a9", "hex needs 0x")]
    [InlineData("floor(Pi*10^37)", "no function floor")]
    [InlineData("p1", "expected a number")]
    [InlineData("R(5,171)", "takes one argument")]
    [InlineData("R(19)<20>", "has 19 digits")]
    [InlineData("(0-7)%5", "negative numbers")]
    [InlineData("3*2^100+-1", "+(-1)")]
    [InlineData("p(10^9)", "from 1 to")]
    [InlineData("C(10^9,10^8)", "1,000,000 digits")]
    [InlineData("primU(0,1,4)", "no primitive part")]
    [InlineData("M 127", "expected a number")]
    [InlineData("7!!", "n!2")]
    [InlineData("7!0", "starts at 1")]
    [InlineData("Phi(0,2)", "starts at 1")]
    [InlineData("prevprime(2)", "no prime")]
    [InlineData("nextprime(10^9999)", "search")]
    [InlineData("R(10^9)", "1,000,000 digits")]
    [InlineData("M99999999999999999999", "1,000,000 digits")]
    [InlineData("fermat(22)", "1,000,000 digits")]
    [InlineData("Phi(1000003,10^9)", "1,000,000 digits")]
    [InlineData("V(0,-2,10^9)", "1,000,000 digits")]
    [InlineData("U(1,2,10^99)", "1,000,000 digits")]
    [InlineData("(10^12)!7", "1,000,000 digits")]
    public void What_is_unclear_or_too_large_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => NumberExpression.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Seeded_values_agree_with_Pari()
    {
        var random = new Random(15);
        List<(string Ours, string Theirs)> pairs = [];
        for (int i = 0; i < 150; i++)
        {
            (int n, int x, int q) = (random.Next(1, i < 100 ? 40 : 400), random.Next(-3, 5), random.Next(-4, 5));
            pairs.Add(($"C({n + 5},{x + 3})+p({n})%{x + 4}+gcd({n},{q})", $"binomial({n + 5},{x + 3})+prime({n})%{x + 4}+gcd({n},{q})"));
            pairs.Add(($"primU(5,{q},{n})", $"vecprod([([5,-({q});1,0]^({n}/d))[2,1]^moebius(d)|d<-divisors({n})])"));
            pairs.Add(($"Phi({n},{x})", $"polcyclo({n},{x})"));
            pairs.Add(($"U({x},{q},{n})", $"([{x},-({q});1,0]^{n})[2,1]"));
            pairs.Add(($"V({x},{q},{n})", $"trace([{x},-({q});1,0]^{n})"));
            pairs.Add(($"{n}!{q + 5}", $"prod(i=0,({n}-1)\\{q + 5},{n}-i*{q + 5})"));
            pairs.Add(($"nextprime(3^{n}+({q}))", $"nextprime(3^{n}+({q})+1)"));
            pairs.Add(($"prevprime(3^{n}+{q + 4})", $"precprime(3^{n}+{q + 4}-1)"));
        }

        string[] theirs = Pari.Run(string.Join('\n', pairs.Select(pair => $"print({pair.Theirs})")));
        Assert.Equal(theirs, pairs.Select(pair => Big.ToDecimal(NumberExpression.ParseSigned(pair.Ours))));
    }
}
