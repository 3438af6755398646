using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>How many pairs (a, b) give a curve y² = x³ + ax + b of each order, modulo a prime above 3.</summary>
internal static class OrderCensus
{
    /// <summary>The whole census takes about p steps, and has 4√p lines.</summary>
    public const int LargestWholeField = 100_000_000;

    public const int MostSamples = 1_000_000;

    /// <summary>
    /// By Deuring's theorem, (p − 1)/2 · H(4p − t²) pairs have the trace t, where Hurwitz's H counts the reduced forms of
    /// discriminant t² − 4p (Lenstra 1987, section 1).
    /// </summary>
    public static SortedDictionary<BigInteger, long> Whole(int p, CancellationToken cancellation)
    {
        long[] sixths = new long[(int)Big.Sqrt(4 * p) + 1];
        for (int a = 1; 3 * a * a <= 4 * p; a++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddForms(a, p, sixths);
        }

        SortedDictionary<BigInteger, long> census = [];
        for (int trace = 0; trace < sixths.Length; trace++)
        {
            census[p + 1 - trace] = census[p + 1 + trace] = (p - 1) * sixths[trace] / 12;
        }

        return census;
    }

    /// <summary>Of random pairs that are not singular. A pair may be drawn twice.</summary>
    public static async Task<SortedDictionary<BigInteger, long>> SampleAsync(
        GaloisField field, int samples, ulong seed, JobContext context, CancellationToken cancellation)
    {
        SortedDictionary<BigInteger, long> census = [];
        IWorkRunner runner = context.Runner;
        int counted = 0;
        foreach (WeierstrassCurve[] curves in RandomCurves(field, seed).Take(samples).Chunk(runner.Width))
        {
            context.Report(new JobProgress("counting points on random curves", (double)counted / samples));
            Task<BigInteger>[] counts = Array.ConvertAll(curves, curve => CountAsync(curve, CountMethod.Auto, runner, cancellation));
            foreach (BigInteger order in await Task.WhenAll(counts).ConfigureAwait(false))
            {
                census[order] = census.GetValueOrDefault(order) + 1;
                counted++;
            }
        }

        return census;
    }

    public static async Task<BigInteger> CountAsync(
        WeierstrassCurve curve, CountMethod method, IWorkRunner runner, CancellationToken cancellation)
    {
        var count = new TraceCount(CurveEquation.Of(curve), method, new JobContext(runner, new MemoryJournal()));
        return curve.Field.Size + 1 - (await count.RunAsync(cancellation).ConfigureAwait(false))!.Value;
    }

    public static IEnumerable<WeierstrassCurve> RandomCurves(GaloisField field, ulong seed)
    {
        var random = new SeededRandom(seed);
        while (true)
        {
            var curve = new WeierstrassCurve(field.Random(random), field.Random(random));
            if (!curve.Discriminant.IsZero)
            {
                yield return curve;
            }
        }
    }

    /// <summary>For each trace, adds the reduced forms (a, ±b, c) with 4ac − b² = 4p − t².</summary>
    private static void AddForms(int a, int p, long[] sixths)
    {
        // The b from 0 to a, as a linked list for each value of b² modulo 4a.
        int[] first = new int[4 * a], next = new int[a + 1];
        Array.Fill(first, -1);
        for (int b = 0; b <= a; b++)
        {
            (next[b], first[b * b % (4 * a)]) = (first[b * b % (4 * a)], b);
        }

        for (int trace = 0; (4 * p) - (trace * trace) is int magnitude && magnitude >= 3 * a * a; trace++)
        {
            for (int b = first[((4 * a) - (magnitude % (4 * a))) % (4 * a)]; b >= 0; b = next[b])
            {
                sixths[trace] += WeightInSixths(a, b, (magnitude + (b * b)) / (4 * a));
            }
        }
    }

    // Of (a, b, c) and (a, −b, c) together. Multiples of x² + y² count a half, and those of x² + xy + y² a third.
    private static int WeightInSixths(int a, int b, int c) =>
        c < a ? 0
        : c == a && b == 0 ? 3
        : c == a && b == a ? 2
        : c == a || b == a || b == 0 ? 6
        : 12;
}
