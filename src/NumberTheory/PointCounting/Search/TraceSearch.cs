using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.PointCounting.Search;

/// <summary>
/// Settles a trace by random points of the curve and its twist. Between them they leave only one trace in
/// Hasse's interval once the field has more than 49 elements (Mestre; Cremona and Sutherland 2010).
/// </summary>
internal static class TraceSearch
{
    private const int LongestListedSpace = 4;
    private const int MostSearches = 16;
    private const int ConfirmingPoints = 4;
    private const int MostPoints = 256;

    /// <summary>Null if no trace fits both the residues and the points, which means that a residue is wrong.</summary>
    public static BigInteger? Solve(
        Curve curve, IReadOnlyCollection<TraceResidue> residues, SeededRandom random, CancellationToken cancellation)
    {
        var space = new SearchSpace(curve.Field.Size, residues);
        if (space.Length <= LongestListedSpace)
        {
            return Select(curve, Enumerable.Range(0, (int)space.Length).Select(u => space.First + (u * space.Step)), random, cancellation);
        }

        for (int search = 0, side = 1; search < MostSearches; search++, side = -side)
        {
            (Curve model, AffinePoint point) = curve.RandomPoint(side, random);
            if (MatchAndSort.Traces(space, model, point, side, cancellation) is { } traces)
            {
                return Select(curve, traces, random, cancellation);
            }
        }

        return null;
    }

    /// <summary>The one candidate whose orders kill a few random points, or null.</summary>
    public static BigInteger? Select(Curve curve, IEnumerable<BigInteger> candidates, SeededRandom random, CancellationToken cancellation)
    {
        List<BigInteger> left = [.. candidates.Distinct()];
        for (int tried = 0, side = 1; tried < MostPoints && left.Count > (tried < ConfirmingPoints ? 0 : 1); tried++, side = -side)
        {
            (Curve model, AffinePoint point) = curve.RandomPoint(side, random);
            left.RemoveAll(trace =>
            {
                cancellation.ThrowIfCancellationRequested();
                return model.Multiply(point, curve.Field.Size + 1 - (side * trace)) is not null;
            });
        }

        return left.Count == 1 ? left[0] : null;
    }
}
