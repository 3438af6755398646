using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Polynomials;

/// <summary>An immutable, reduced element of a <see cref="Polynomials.Field"/>.</summary>
internal sealed class Element(Field owner, double[] value) : IRingElement<Element>
{
    private const int LargestDirectFactor = 32;

    public Field Field => owner;

    public ReadOnlySpan<double> Value => value;

    public bool IsZero => Field.IsZero(value);

    public BigInteger[] Coordinates => owner.Coordinates(value);

    /// <summary>The value in [0, p) of an element of the prime field.</summary>
    public BigInteger ToInteger() => Coordinates[0];

    /// <summary>Takes over an unreduced sum.</summary>
    public static Element Reducing(Field field, double[] sum)
    {
        field.Reduce(sum);
        return new Element(field, sum);
    }

    public static Element operator +(Element a, Element b) => b.AddTo(a.Value.ToArray(), 1);

    public static Element operator -(Element a, Element b) => b.AddTo(a.Value.ToArray(), -1);

    public static Element operator -(Element a) => -1 * a;

    public static Element operator *(int a, Element b) =>
        Math.Abs(a) <= LargestDirectFactor ? b.AddTo(new double[b.Field.Width], a) : b.Field[a] * b;

    public static Element operator *(Element a, Element b)
    {
        double[] product = new double[a.Field.Width];
        a.Field.AddProducts(a.Value, b.Value, product);
        return Reducing(a.Field, product);
    }

    public static Element operator /(Element a, Element b) => a * b.Inverse();

    public static Element operator /(Element a, int b) => a / a.Field[b];

    public bool IsEqualTo(Element other) => (this - other).IsZero;

    /// <exception cref="DivideByZeroException">The element is 0, or shares a factor with a composite p.</exception>
    public Element Inverse()
    {
        if (owner.Degree == 1)
        {
            return InverseInPrimeField();
        }

        // Itoh and Tsujii (1988): the product of all conjugates is the norm, which lies in F_p.
        Element others = OtherConjugates();
        return others * (this * others).InverseInPrimeField();
    }

    public Element Power(BigInteger exponent)
    {
        if (owner.Degree == 1)
        {
            return owner[Big.ModPow(ToInteger(), exponent, owner.Characteristic)];
        }

        Element power = owner[1];
        foreach (bool bit in BitReader.FromTop(exponent))
        {
            power = bit ? power * power * this : power * power;
        }

        return power;
    }

    /// <summary>1 for a non-zero square, −1 for a non-square, 0 for 0.</summary>
    public int QuadraticCharacter() => Big.Jacobi((owner.Degree == 1 ? this : this * OtherConjugates()).ToInteger(), owner.Characteristic);

    private Element InverseInPrimeField() => owner[Big.Invert(ToInteger(), owner.Characteristic) ?? throw new DivideByZeroException()];

    // The product of a^p, a^(p²), …, a^(p^(n−1)).
    private Element OtherConjugates()
    {
        Element product = new(owner, owner.Conjugates(value));
        for (int i = 2; i < owner.Degree; i++)
        {
            product = new Element(owner, owner.Conjugates((this * product).Value));
        }

        return product;
    }

    private Element AddTo(double[] sum, int factor)
    {
        owner.AddMultiples(value, factor, sum);
        return Reducing(owner, sum);
    }
}
