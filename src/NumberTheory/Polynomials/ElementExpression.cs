using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Polynomials;

/// <summary>
/// Computes an expression in a finite field, such as <c>3*z^2 - z/5 + 2^64</c>. Division is the field's. A part with neither z nor
/// a division is an integer, under the limits of every number, and so are exponents and the arguments of functions.
/// In characteristic 2, a 0x number is the polynomial in z whose coefficients are its bits.
/// </summary>
internal sealed class ElementExpression(Expression expression, GaloisField field) : Evaluator<GaloisElement>(expression)
{
    // Work is counted in products of 64-bit words. The limit is a few seconds' worth, and each operation costs at least its allocations.
    private const double MostWork = 4e9;
    private const double LeastWork = 2000;

    private double _work;

    public static Dialect Dialect { get; } = new() { Variables = ["z"] };

    public IntegerEvaluator Integers { get; } = new(expression);

    /// <summary>Whether the text is about polynomials in z. In characteristic 2 a decimal number above 1 is then refused.</summary>
    public bool HasZ { get; init; } = field.Degree > 1;

    /// <exception cref="InputException">The text cannot be read.</exception>
    /// <exception cref="NotInvertibleException">It divides by a number that shares a factor with a composite p.</exception>
    public static GaloisElement Parse(string text, GaloisField field) => Evaluate(ExpressionParser.Parse(text, Dialect), field);

    /// <inheritdoc cref="Parse"/>
    public static GaloisElement Evaluate(Expression expression, GaloisField field) =>
        new ElementExpression(expression, field).Evaluate(expression.Root);

    /// <summary>Whether the node is z, or a number that stands for a polynomial in z.</summary>
    public static bool UsesZ(Node node, BigInteger p) => node switch
    {
        Variable => true,
        Literal literal => p == 2 && literal.IsHex && literal.Value > 1,
        Exponentiation power => UsesZ(power.Base, p),
        FunctionCall => false,
        _ => node.Children.Any(child => UsesZ(child, p)),
    };

    public static BigInteger[] Bits(BigInteger number)
    {
        var reader = new BitReader(number);
        var bits = new BigInteger[number.GetBitLength()];
        for (int i = 0; i < bits.Length; i++)
        {
            bits[i] = reader[i];
        }

        return bits;
    }

    public override GaloisElement Evaluate(Node node) =>
        UsesZ(node, field.Characteristic) || node.Contains(IsDivision) ? base.Evaluate(node) : Integer(node);

    /// <summary>Counts the given number of operations on polynomials of some length against the limit on work.</summary>
    public void Spend(double operations, int length, int index)
    {
        double words = Math.Ceiling(length * (double)field.Characteristic.GetBitLength() / 64);
        double smallPrimeWork = field.Characteristic == 2 ? 0 : (double)length * length / 4;
        _work += operations * (LeastWork + (words * words) + smallPrimeWork);
        Require(_work <= MostWork, index, "the expression is too costly to compute in this field");
    }

    protected override GaloisElement Read(Literal literal)
    {
        bool fits = literal.Value.GetBitLength() <= field.Degree;
        Require(fits, literal.Index, $"the number has {literal.Value.GetBitLength()} bits, and the field has degree {field.Degree}");
        return field.FromCoordinates(Bits(literal.Value));
    }

    protected override GaloisElement Read(Variable variable) => field.Z;

    protected override GaloisElement Negate(GaloisElement value) => -value;

    protected override GaloisElement Apply(FunctionCall call) => Integer(call);

    protected override GaloisElement Combine(GaloisElement left, Link link, GaloisElement right)
    {
        Spend(1, field.Degree, link.Index);
        Require(link.Operator != Operator.Divide || !right.IsZero, link.Index, "division by zero in this field");
        return link.Operator switch
        {
            Operator.Add => left + right,
            Operator.Subtract => left - right,
            Operator.Multiply => left * right,
            _ => left / right,
        };
    }

    protected override GaloisElement Raise(Exponentiation power)
    {
        GaloisElement value = Evaluate(power.Base);
        BigInteger exponent = Integers.Exponent(power);
        if (value.IsZero)
        {
            return exponent.IsZero ? field[1] : value;
        }

        if (power.Base is Variable && exponent < field.Degree)
        {
            return field.PowerOfZ((int)exponent);
        }

        // Fermat's theorem shortens a long exponent. It is tried on the value, since p may be composite.
        BigInteger period = field.Size - 1;
        bool isPeriodic = exponent > period && Raise(value, period, power.Index).Equals(field[1]);
        return Raise(value, isPeriodic ? Big.Mod(exponent, period) : exponent, power.Index);
    }

    private static bool IsDivision(Node node) => node is Chain chain && chain.Links.Any(link => link.Operator == Operator.Divide);

    private GaloisElement Integer(Node node)
    {
        BigInteger value = Integers.Evaluate(node);
        Require(
            !(HasZ && field.Characteristic == 2 && BigInteger.Abs(value) > 1),
            node.Index,
            "it is unclear whether this number is taken modulo 2 or holds the bits of a polynomial; write 0 or 1, or the bits as 0x hex");
        return field[value];
    }

    private GaloisElement Raise(GaloisElement value, BigInteger exponent, int index)
    {
        Spend(exponent.GetBitLength(), field.Degree, index);
        return value.Power(exponent);
    }
}
