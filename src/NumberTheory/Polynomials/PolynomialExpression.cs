using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Polynomials.Packed;

namespace Downrun.NumberTheory.Polynomials;

/// <summary>
/// Computes an expression as a polynomial in z over F_p. Its parts without z are read by <see cref="ElementExpression"/>.
/// </summary>
internal sealed class PolynomialExpression : Evaluator<PackedPolynomial>
{
    public const int MostDegree = 2048;

    private readonly CoefficientRing _ring;
    private readonly ElementExpression _constants;

    private PolynomialExpression(Expression expression, BigInteger p)
        : base(expression)
    {
        _ring = new CoefficientRing(p);
        _constants = new ElementExpression(expression, GaloisField.Prime(p)) { HasZ = true };
    }

    /// <summary>The coefficients in [0, p), from the lowest up to the last that is not 0. For a prime p.</summary>
    /// <exception cref="InputException">The text cannot be read.</exception>
    public static BigInteger[] Parse(string text, BigInteger p)
    {
        Expression expression = ExpressionParser.Parse(text, ElementExpression.Dialect);
        return new PolynomialExpression(expression, p).Evaluate(expression.Root).Coefficients();
    }

    public override PackedPolynomial Evaluate(Node node) =>
        (ElementExpression.UsesZ(node, _ring.Modulus) ? base.Evaluate(node) : Constant(node)).Trim();

    protected override PackedPolynomial Read(Literal literal)
    {
        RequireDegree(literal.Value.GetBitLength() - 1, literal.Index);
        return PackedPolynomial.Of(_ring, ElementExpression.Bits(literal.Value));
    }

    protected override PackedPolynomial Read(Variable variable) => PackedPolynomial.Of(_ring, 0, 1);

    protected override PackedPolynomial Negate(PackedPolynomial value) => -value;

    protected override PackedPolynomial Apply(FunctionCall call) => Constant(call);

    protected override PackedPolynomial Combine(PackedPolynomial left, Link link, PackedPolynomial right)
    {
        _constants.Spend(1, (int)Math.Sqrt(left.Length + right.Length), link.Index);
        return link.Operator switch
        {
            Operator.Add => left + right,
            Operator.Subtract => left - right,
            Operator.Multiply => Multiply(left, right, link.Index),
            _ => Multiply(left, Inverse(right, link.Index), link.Index),
        };
    }

    protected override PackedPolynomial Raise(Exponentiation power)
    {
        PackedPolynomial value = Evaluate(power.Base), result = PackedPolynomial.Of(_ring, 1);
        BigInteger exponent = _constants.Integers.Exponent(power);
        RequireDegree(exponent * Math.Max(1, value.Length - 1), power.Index);
        if (power.Base is Variable)
        {
            return result.Slice(-(int)exponent, (int)exponent + 1);
        }

        foreach (bool bit in BitReader.FromTop(exponent))
        {
            result = Multiply(result, result, power.Index);
            result = bit ? Multiply(result, value, power.Index) : result;
        }

        return result;
    }

    private PackedPolynomial Constant(Node node) => PackedPolynomial.Of(_ring, _constants.Evaluate(node).Coordinates);

    private void RequireDegree(BigInteger degree, int index) =>
        Require(degree <= MostDegree, index, $"the degree is too high; the limit is {MostDegree}");

    private PackedPolynomial Multiply(PackedPolynomial left, PackedPolynomial right, int index)
    {
        RequireDegree(left.Length + right.Length - 2, index);
        _constants.Spend(1, (int)Math.Sqrt(left.Length * right.Length), index);
        return left * right;
    }

    private PackedPolynomial Inverse(PackedPolynomial value, int index)
    {
        Require(value.Length > 0, index, "division by zero in this field");
        Require(value.Length == 1, index, "only a number can divide here");
        return PackedPolynomial.Of(_ring, Big.Invert(value[0], _ring.Modulus)!.Value);
    }
}
