using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>A rational number in lowest terms, with a positive denominator.</summary>
internal sealed record Fraction
{
    /// <exception cref="DivideByZeroException">The denominator is 0.</exception>
    public Fraction(BigInteger numerator, BigInteger denominator)
    {
        BigInteger common = Big.Gcd(numerator, denominator) * denominator.Sign;
        (Numerator, Denominator) = (numerator / common, denominator / common);
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public bool IsZero => Numerator.IsZero;

    /// <summary>Of the longer of its two parts.</summary>
    public double Digits => BigInteger.Log10(BigInteger.Max(BigInteger.Abs(Numerator), Denominator));

    public static implicit operator Fraction(int value) => new(value, 1);

    public static Fraction operator -(Fraction a) => new(-a.Numerator, a.Denominator);

    public static Fraction operator +(Fraction a, Fraction b) =>
        new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    public static Fraction operator -(Fraction a, Fraction b) => a + -b;

    public static Fraction operator *(Fraction a, Fraction b) => new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    public static Fraction operator /(Fraction a, Fraction b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);
}
