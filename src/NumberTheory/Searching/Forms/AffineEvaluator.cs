using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>
/// Brings an expression into <see cref="AffineTerms"/>, or gives null. Its constants must be folded. The terms are a whole number
/// exactly where every division is, so a quotient that may be inexact is not multiplied, nor added to another.
/// </summary>
/// <param name="from">The variable's value at the index 0.</param>
/// <param name="step">What each index adds to it.</param>
internal sealed class AffineEvaluator(Expression expression, BigInteger from, BigInteger step) : Evaluator<AffineTerms?>(expression)
{
    public static AffineTerms? Analyse(Expression expression, BigInteger from, BigInteger step) =>
        new AffineEvaluator(expression, from, step).Evaluate(expression.Root) is { A.IsZero: false } terms ? terms : null;

    protected override AffineTerms? Read(Literal literal) => Constant(literal.Value);

    protected override AffineTerms? Read(Variable variable) => new(step, from, 1, 0);

    protected override AffineTerms? Negate(AffineTerms? value) => Scale(value, -1, 1);

    protected override AffineTerms? Combine(AffineTerms? left, Link link, AffineTerms? right) => (left, link.Operator, right) switch
    {
        (_, Operator.Add, _) => Add(left, right),
        (_, Operator.Subtract, _) => Add(left, Negate(right)),
        ({ A.IsZero: true, D.IsOne: true }, Operator.Multiply, { IsAlwaysExact: true }) => Scale(right, left.B, 1),
        ({ IsAlwaysExact: true }, Operator.Multiply, { A.IsZero: true, D.IsOne: true }) => Scale(left, right.B, 1),
        (_, Operator.Divide, { A.IsZero: true, B.IsZero: false, D.IsOne: true }) => Scale(left, right.B.Sign, BigInteger.Abs(right.B)),
        _ => null,
    };

    protected override AffineTerms? Raise(Exponentiation power) =>
        Evaluate(power.Base) is { A.IsZero: true, D.IsOne: true } constant ? PowerOf(constant.B, Evaluate(power.Exponent)) : null;

    protected override AffineTerms? Apply(FunctionCall call) =>
        call.Function == IntegerFunction.Named("M") ? Add(PowerOf(2, Evaluate(call.Arguments[0])), Constant(-1))
        : call.Function == IntegerFunction.Repunit ? Scale(Add(PowerOf(10, Evaluate(call.Arguments[0])), Constant(-1)), 1, 9)
        : null;

    private static AffineTerms Constant(BigInteger value) => new(0, value, 1, 0);

    private static AffineTerms? PowerOf(BigInteger value, AffineTerms? exponent) =>
        value >= 2 && exponent is { Base.IsZero: true, A.Sign: > 0, B.Sign: >= 0, D.IsOne: true }
        && (double)(exponent.A + exponent.B) * BigInteger.Log10(value) <= NumberExpression.MaxDigits
            ? new AffineTerms(IntegerSequences.Power(value, exponent.B), 0, 1, IntegerSequences.Power(value, exponent.A))
            : null;

    private static AffineTerms? Add(AffineTerms? left, AffineTerms? right) =>
        left is null || right is null || (left.Base != right.Base && !left.A.IsZero && !right.A.IsZero) ? null
        : !left.IsAlwaysExact && !right.IsAlwaysExact ? null
        : Reduce(
            Big.Multiply(left.A, right.D) + Big.Multiply(right.A, left.D),
            Big.Multiply(left.B, right.D) + Big.Multiply(right.B, left.D),
            Big.Multiply(left.D, right.D),
            left.A.IsZero ? right.Base : left.Base);

    private static AffineTerms? Scale(AffineTerms? value, BigInteger factor, BigInteger divisor) => value is null
        ? null
        : Reduce(Big.Multiply(value.A, factor), Big.Multiply(value.B, factor), Big.Multiply(value.D, divisor), value.Base);

    /// <summary>In lowest terms, so a constant or a linear form that is always exact has the denominator 1.</summary>
    private static AffineTerms Reduce(BigInteger a, BigInteger b, BigInteger d, BigInteger powerBase)
    {
        BigInteger common = Big.Gcd(Big.Gcd(d, a), b);
        return new AffineTerms(Divide(a), Divide(b), Divide(d), a.IsZero ? 0 : powerBase);

        BigInteger Divide(BigInteger value) => Big.DivRem(value, common).Quotient;
    }
}
