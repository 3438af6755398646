namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>
/// One of several shares of the primes up to a bound. The primes are cut into spans, which the shares take in turn. So a share keeps
/// its spans when the bound grows, and share i of k·n lies within share i mod n of n.
/// </summary>
internal readonly record struct PrimeShare(long Bound, int Index = 0, int Count = 1)
{
    /// <summary>Up to here the primes are one span.</summary>
    public const long FirstSpan = 1 << 20;

    /// <summary>Each span costs two reductions, so spans are long. Longer ones would leave many cores too few shares.</summary>
    private const long LongestSpan = 1 << 28;

    /// <summary>More shares than this would be very uneven.</summary>
    public static int MostShares(long bound) => (int)Math.Max(1, bound / SpanAfter(bound - 1));

    /// <summary>The share that has the last span.</summary>
    public static PrimeShare Longest(long bound, int count) => new(bound, (new PrimeShare(bound).Spans().Count - 1) % count, count);

    /// <summary>The integers n with Above &lt; n ≤ Bound of each span.</summary>
    public List<(long Above, long Bound)> Spans()
    {
        List<(long, long)> spans = [];
        for ((long above, int index) = (0, 0); above < Bound; above = EndOfSpan(above), index++)
        {
            if (index % Count == Index)
            {
                spans.Add((above, Math.Min(Bound, EndOfSpan(above))));
            }
        }

        return spans;
    }

    /// <summary>Two spans in each octave. Those of full length begin an octave later, since making one takes much memory.</summary>
    public static long SpanAfter(long above)
    {
        long half = (1L << (int)long.Log2(above)) / 2;
        return Math.Clamp(half < LongestSpan ? half : half / 2, FirstSpan, LongestSpan);
    }

    private static long EndOfSpan(long above) => above + SpanAfter(above);
}
