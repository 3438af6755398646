namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>Two values from <see cref="IProductSums.NewFactor"/>.</summary>
internal readonly record struct FactorPair(LaneValue Left, LaneValue Right);

/// <summary>
/// A ring that adds products before it reduces them, and transforms each factor once however often it is used.
/// No sum is proved right, even in an exact ring. <see cref="RingMaker.CreateForSums"/> makes one.
/// </summary>
internal interface IProductSums
{
    /// <summary>Room for a factor, which is good for nothing but these sums.</summary>
    LaneValue NewFactor();

    /// <summary>From a value of weight 1.</summary>
    void SetFactor(LaneValue factor, LaneValue value);

    /// <summary>Twice the products of the first pairs, plus those of the others. It has the weight 1.</summary>
    void SumProducts(LaneValue result, ReadOnlySpan<FactorPair> doubled, ReadOnlySpan<FactorPair> plain);
}

/// <summary>A ring that multiplies polynomials whose coefficients are its factors, by a second transform across them.</summary>
internal interface IPolynomialProducts : IProductSums
{
    /// <summary>
    /// Puts the coefficients of a·b, from the first that is wanted on, into rooms for factors, which may be those of a or b.
    /// </summary>
    /// <param name="adds">Adds them to the sums that are there.</param>
    void MultiplyPolynomials(ReadOnlySpan<LaneValue> sums, int first, ReadOnlySpan<LaneValue> a, ReadOnlySpan<LaneValue> b, bool adds);

    /// <summary>Uses up such a sum. The result has the weight 1.</summary>
    void Reduce(LaneValue result, LaneValue sum);
}
