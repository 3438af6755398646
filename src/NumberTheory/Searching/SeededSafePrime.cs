using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// The safe prime of a length that a public seed gives. Users rely on the rule, which the manual states, so it must never change.
/// </summary>
internal sealed record SeededSafePrime(int Bits, string Seed)
{
    /// <summary>2 is a square modulo a prime of 23 modulo 24, so it generates the subgroup of order (p − 1)/2.</summary>
    public const int Generator = 2;

    private const int Modulus = 24, Residue = 23;

    /// <summary>The mean gap is 1.5 times the square of the length, so this is passed with a probability of about e^−100.</summary>
    private const int FarthestSquares = 150;

    /// <summary>From 2^(Bits−1) up to half as much again, which leaves room for the search below 2^Bits.</summary>
    public BigInteger Start => (BigInteger.One << (Bits - 1)) + PublicSeed.Number(Bits, Seed);

    /// <summary>Its first find is (p − 1)/2, and its second p.</summary>
    public SearchRequest Search
    {
        get
        {
            BigInteger first = Start + Big.Mod(Residue - Start, Modulus);
            BigInteger room = ((BigInteger.One << Bits) - 1 - first) / Modulus;
            string p = $"{Big.ToDecimal(first)}+{Modulus}*k", half = $"{Big.ToDecimal(first >> 1)}+{Modulus / 2}*k";
            BigInteger last = BigInteger.Min(room, (SearchRequest.MostValues / 2) - 1);
            return new SearchRequest(half, "k", 0, last) { LaterForms = [p], First = true };
        }
    }

    /// <summary>Whether p has the rule's form, and lies no further from the start than a safe prime may.</summary>
    public bool MayGive(BigInteger p) => p % Modulus == Residue && p >= Start && p - Start <= (long)FarthestSquares * Bits * Bits;
}
