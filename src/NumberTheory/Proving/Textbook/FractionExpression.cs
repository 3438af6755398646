using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>Computes an expression in the rational numbers. Exponents and the arguments of functions are integers.</summary>
internal sealed class FractionExpression(Expression expression) : Evaluator<Fraction>(expression)
{
    // A point's y is half as long again as its x, and every result can be typed in again.
    private const int MostDigits = 2 * RationalCurve.MostDigits;

    private readonly IntegerEvaluator _integers = new(expression);

    /// <exception cref="InputException">It divides by zero, or a value is too long.</exception>
    public static Fraction Evaluate(Expression expression) => new FractionExpression(expression).Evaluate(expression.Root);

    protected override Fraction Read(Literal literal) => Integer(literal);

    protected override Fraction Read(Variable variable) => Integer(variable);

    protected override Fraction Apply(FunctionCall call) => Integer(call);

    protected override Fraction Negate(Fraction value) => -value;

    protected override Fraction Combine(Fraction left, Link link, Fraction right)
    {
        Require(link.Operator != Operator.Divide || !right.IsZero, link.Index, "division by zero");
        Fraction result = link.Operator switch
        {
            Operator.Add => left + right,
            Operator.Subtract => left - right,
            Operator.Multiply => left * right,
            _ => left / right,
        };
        RequireShort(result.Digits, link.Index);
        return result;
    }

    protected override Fraction Raise(Exponentiation power)
    {
        Fraction value = Evaluate(power.Base);
        BigInteger exponent = _integers.Exponent(power);
        if (value.Digits == 0)
        {
            return exponent.IsZero ? 1 : exponent.IsEven ? value * value : value;
        }

        RequireShort((double)exponent * value.Digits, power.Index);
        return new Fraction(BigInteger.Pow(value.Numerator, (int)exponent), BigInteger.Pow(value.Denominator, (int)exponent));
    }

    private Fraction Integer(Node node)
    {
        var value = new Fraction(_integers.Evaluate(node), 1);
        RequireShort(value.Digits, node.Index);
        return value;
    }

    private void RequireShort(double digits, int index) =>
        Require(digits < MostDigits, index, $"a rational number may have up to {MostDigits:N0} digits above and below the line");
}
