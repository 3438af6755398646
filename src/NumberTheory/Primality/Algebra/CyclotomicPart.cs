using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Φ_Index(α, β) for the roots α and β of x² − Px + Q, with P and Q prime to each other. α^n − β^n is the product of these over
/// the divisors of n. With integer roots that is a^n − b^n, and in general it is (α − β)·U_n of the Lucas sequence.
/// </summary>
internal readonly record struct CyclotomicPart(BigInteger P, BigInteger Q, int Index)
{
    public BigInteger Discriminant => Big.Multiply(P, P) - (4 * Q);

    /// <summary>The parts of α^n − β^n.</summary>
    public static IEnumerable<CyclotomicPart> OfDifference(BigInteger p, BigInteger q, int n) =>
        DivisorsOf(n).Select(index => new CyclotomicPart(p, q, index));

    /// <summary>The parts of α^n + β^n.</summary>
    public static IEnumerable<CyclotomicPart> OfSum(BigInteger p, BigInteger q, int n) =>
        OfDifference(p, q, 2 * n).Where(part => n % part.Index != 0);

    public static IEnumerable<int> DivisorsOf(int n) => Enumerable.Range(1, Math.Max(n, 0)).Where(divisor => n % divisor == 0);

    /// <summary>Its absolute value; 1 where it is irrational, or too large to compute.</summary>
    public BigInteger Value()
    {
        if (Index == 1)
        {
            return Discriminant.Sign > 0 && Big.IsSquare(Discriminant) ? Big.Sqrt(Discriminant) : 1;
        }

        try
        {
            return BigInteger.Abs(IntegerSequences.PrimitivePart(P, Q, Index));
        }
        catch (InputException)
        {
            return 1;
        }
    }
}
