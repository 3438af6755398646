using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Tests.Input;

/// <summary>Numbers, coefficients and polynomials are read by one grammar.</summary>
public class GrammarTests
{
    private const int Prime = 1009;

    [Theory]
    [InlineData("1−2/3", "1-2/3")]
    [InlineData("(3−486662²)/3", "(3-486662^2)/3")]
    [InlineData("2×z²–z/5·3", "2*z^2-z/5*3")]
    [InlineData("−z**3 ‐ 1,000/7", "-z^3-1000/7")]
    [InlineData("fib(20/2)*z+(6/2)!+5#/4", "55*z+6+30/4")]
    [InlineData("(z+0x10)^(2^3/2)", "(z+16)^4")]
    [InlineData("(1/2)^(10^999999)", "Mod(1/2,1009)^lift(Mod(10,1008)^999999)")]
    [InlineData("(1009/2)^(1008*10^9)+(1009/2)^0", "1")]
    public void A_polynomial_takes_every_spelling_of_a_number(string ours, string theirs)
    {
        string[] expected = Pari.Run($"print(Vecrev(lift(Mod(1,1009)*({theirs}))))");
        Assert.Equal(Assert.Single(expected), Show(PolynomialExpression.Parse(ours, Prime)));
    }

    [Fact]
    public void Powers_and_quotients_in_an_extension_agree_with_Pari()
    {
        var field = GaloisField.Create(Prime, PolynomialExpression.Parse("z³−2", Prime));
        string[] expected = Pari.Run("w=Mod(Mod(1,1009)*z,z^3-2);print(Vecrev(liftall((w+1)^lift(Mod(10,1009^3-1)^999999)/(w^2-5))))");
        Assert.Equal(Assert.Single(expected), Show(ElementExpression.Parse("(z+1)^(10^999999)/(z^2-5)", field).Coordinates));
    }

    [Fact]
    public void Modulo_a_composite_no_exponent_is_shortened_wrongly() =>
        Assert.Equal(BigInteger.ModPow(8, 1001, 15), ElementExpression.Parse("(1/2)^1001", GaloisField.Prime(15)).Coordinates[0]);

    [Theory]
    [InlineData("1$2/3")]
    [InlineData("1/3 7")]
    [InlineData("1⁄3")]
    [InlineData("2/2*1.5")]
    [InlineData("(2/2")]
    [InlineData("2/2)")]
    [InlineData("2/2+10^1000000")]
    [InlineData("(2/2)^-1")]
    [InlineData("(2/2)^(1/2)")]
    public void A_coefficient_is_refused_in_the_words_of_a_number(string text) => Assert.Equal(
        Assert.Throws<InputException>(() => NumberExpression.Parse(text)).Message,
        Assert.Throws<InputException>(() => PolynomialExpression.Parse(text, Prime)).Message);

    [Theory]
    [InlineData("3z", "character 2", "needs *")]
    [InlineData("2^z", "character 3", "an integer is needed")]
    [InlineData("z!", "character 1", "an integer is needed")]
    [InlineData("y+1", "character 1", "expected a number, z")]
    [InlineData("1/z", "character 2", "only a number can divide")]
    [InlineData("1/1009", "character 2", "division by zero")]
    [InlineData("z^(10^999999)", "character 2", "degree is too high")]
    [InlineData("z^1200*z^1200", "character 7", "degree is too high")]
    public void A_polynomial_is_refused_with_place_and_cause(string text, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => PolynomialExpression.Parse(text, Prime)).Message;
        Assert.StartsWith($"at {place} of", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_power_that_cannot_be_shortened_is_refused() => Assert.Contains(
        "too costly",
        Assert.Throws<InputException>(() => ElementExpression.Parse("(1/2)^(10^999999)", GaloisField.Prime(15))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_variable_takes_each_value()
    {
        Expression form = ExpressionParser.Parse("k*2^k+k!", new Dialect { Variables = ["k"] });
        Assert.Equal([3, 10, 30], Enumerable.Range(1, 3).Select(k => (int)IntegerEvaluator.Evaluate(form, k)));
    }

    [Fact]
    public void In_a_list_no_comma_groups_digits() =>
        Assert.Equal([1, 101, -2000], ExpressionParser.ParseList("1,101, −2 000").Select(item => (int)IntegerEvaluator.Evaluate(item)));

    [Theory]
    [InlineData("2^2^4+1", null)]
    [InlineData("2**2²", null)]
    [InlineData("2^(2^2^1)", null)]
    [InlineData("2^(2^4)+1", 65537)]
    [InlineData("(2^2)^4*3^2", 2304)]
    public void Text_for_Primo_needs_parentheses_in_a_tower(string text, int? expected)
    {
        var primo = Dialect.Primo;
        if (expected is null)
        {
            var refusal = Assert.Throws<InputException>(() => NumberExpression.Parse(text, primo));
            Assert.Contains("parentheses", refusal.Message, StringComparison.Ordinal);
        }
        else
        {
            Assert.Equal(expected.Value, NumberExpression.Parse(text, primo));
        }
    }

    private static string Show(BigInteger[] coefficients) => $"[{string.Join(", ", coefficients)}]";
}
