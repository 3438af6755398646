using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Two integers on their way down Euclid's algorithm, and room for the matrix that gives them from an earlier two.</summary>
internal sealed class EuclidPair : IDisposable
{
    /// <summary>
    /// Three columns: A and B, then what they hold of the earlier A, then of the earlier B. A step acts on each column alike.
    /// </summary>
    public Mpz[] Numbers { get; } = [new(), new(), new(), new(), new(), new()];

    public Mpz A => Numbers[0];

    public Mpz B => Numbers[1];

    public long BitLength => Math.Max(A.BitLength, B.BitLength);

    public long MatrixBitLength =>
        Math.Max(Math.Max(Numbers[2].BitLength, Numbers[3].BitLength), Math.Max(Numbers[4].BitLength, Numbers[5].BitLength));

    public void ResetMatrix()
    {
        for (int i = 2; i < Numbers.Length; i++)
        {
            Numbers[i].Set(i is 2 or 5 ? [1UL] : []);
        }
    }

    /// <summary>One exact step, for a B that is not 0.</summary>
    public void Divide(bool tracksMatrix)
    {
        using var quotient = new Mpz();
        quotient.Divide(A, B);
        for (int i = 0; i < (tracksMatrix ? Numbers.Length : 2); i += 2)
        {
            (Numbers[i], Numbers[i + 1]) = (Numbers[i + 1], Numbers[i].SubtractProduct(quotient, Numbers[i + 1]));
        }
    }

    public void Dispose() => Array.ForEach(Numbers, number => number.Dispose());
}
