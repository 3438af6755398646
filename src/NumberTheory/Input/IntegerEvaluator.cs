using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input;

/// <summary>
/// Computes an expression in the integers. An estimate refuses each value that is far too large before it is computed.
/// The bound on work holds for all that one evaluator does, so take a new one for each value of a variable.
/// </summary>
/// <param name="expression">What is computed.</param>
/// <param name="variable">The value of the expression's variable, if it may have one.</param>
internal sealed class IntegerEvaluator(Expression expression, BigInteger? variable = null) : Evaluator<BigInteger>(expression)
{
    // Bounds the time of a long expression whose every value is near the limit.
    private const long MaxTotalBits = 200L * NumberExpression.MaxDigits;

    private readonly BigInteger? _variable = variable;
    private long _totalBits;
    private double _effort;

    /// <summary>Whether a division that leaves a remainder is rounded, and not refused.</summary>
    public bool Rounds { get; init; }

    public bool HasRounded { get; private set; }

    public static BigInteger Evaluate(Expression expression, BigInteger? variable = null) =>
        new IntegerEvaluator(expression, variable).Evaluate(expression.Root);

    /// <summary>The exponent of a power, which is never negative.</summary>
    public BigInteger Exponent(Exponentiation power)
    {
        BigInteger exponent = Evaluate(power.Exponent);
        Require(exponent.Sign >= 0, power.Index, "the exponent is negative");
        return exponent;
    }

    protected override BigInteger Read(Literal literal) => Admit(literal.Value, literal.Index);

    protected override BigInteger Read(Variable variable) =>
        _variable is BigInteger value
            ? Admit(value, variable.Index)
            : throw Expression.Error(variable.Index, $"an integer is needed here, not {variable.Name}");

    protected override BigInteger Negate(BigInteger value) => -value;

    protected override BigInteger Combine(BigInteger left, Link link, BigInteger right)
    {
        BigInteger value = link.Operator switch
        {
            Operator.Add => left + right,
            Operator.Subtract => left - right,
            Operator.Multiply => Multiply(left, right, link.Index),
            _ => Divide(left, right, link.Index),
        };
        return Admit(value, link.Index);
    }

    protected override BigInteger Raise(Exponentiation power)
    {
        BigInteger value = Evaluate(power.Base);
        BigInteger exponent = Exponent(power);
        if (BigInteger.Abs(value) <= 1)
        {
            return exponent.IsZero ? 1 : exponent.IsEven ? value * value : value;
        }

        Require((double)exponent * Log10(value) < NumberExpression.MaxDigits + 1, power.Index, NumberExpression.TooLarge);
        return Admit(IntegerSequences.Power(value, exponent), power.Index);
    }

    protected override BigInteger Apply(FunctionCall call)
    {
        BigInteger[] arguments = [.. call.Arguments.Select(Evaluate)];
        _effort += call.Function.Effort(arguments);
        Require(_effort <= 1, call.Index, "the expression looks for too many large primes");
        BigInteger value;
        try
        {
            value = call.Function.Compute(arguments);
        }
        catch (InputException refusal)
        {
            throw Expression.Error(call.Index, refusal.Message);
        }

        return Admit(value, call.Index);
    }

    private static double Log10(BigInteger value) => value.IsZero ? 0 : BigInteger.Log10(BigInteger.Abs(value));

    private BigInteger Multiply(BigInteger left, BigInteger right, int index)
    {
        Require(Log10(left) + Log10(right) < NumberExpression.MaxDigits + 1, index, NumberExpression.TooLarge);
        return Big.Multiply(left, right);
    }

    private BigInteger Divide(BigInteger dividend, BigInteger divisor, int index)
    {
        Require(!divisor.IsZero, index, "division by zero");
        (BigInteger quotient, BigInteger remainder) = Big.DivRem(dividend, divisor);
        Require(remainder.IsZero || Rounds, index, "the division is not exact");
        HasRounded |= !remainder.IsZero;
        return quotient;
    }

    private BigInteger Admit(BigInteger value, int index)
    {
        _totalBits += value.GetBitLength();
        Require(NumberExpression.IsWithinLimit(value), index, NumberExpression.TooLarge);
        Require(_totalBits <= MaxTotalBits, index, "the expression computes too many huge values");
        return value;
    }
}
