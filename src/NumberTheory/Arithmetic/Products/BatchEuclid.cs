using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>
/// Euclid's algorithm on eight pairs of about one length, in quasi-linear time. The leading bits of a pair decide its first steps, so
/// they are reduced by themselves, and their matrix is applied to the rest (Schönhage 1971; Möller 2008). Short pairs share the lanes.
/// </summary>
/// <param name="laneBits">Pairs of up to this length go to the lanes whole.</param>
internal sealed class BatchEuclid(ProductWatch watch, int laneBits = BatchEuclid.LaneBits) : IDisposable
{
    public const int Width = LaneEuclid.Lanes;

    /// <summary>
    /// At this length a round of the lanes, with its matrix, still fits the second-level cache, and costs what a transform does.
    /// </summary>
    private const int LaneBits = 1 << 14;

    /// <summary>The leading bits stop this far above their own matrix, so that the bits below them cannot undo a step.</summary>
    private const int GuardBits = 64;

    /// <summary>What the lanes leave of a greatest common divisor is found at once.</summary>
    private const int GcdGoalBits = 60;

    /// <summary>A matrix has four factors, and each column two more and two sums.</summary>
    private const int MatrixTransforms = 4, ColumnTransforms = 4, ColumnProducts = 4;

    private readonly LaneEuclid _lanes = new();
    private readonly LongProducts _products = new(watch);
    private readonly List<EuclidPair[]> _levels = [];

    /// <summary>
    /// Moving numbers into lanes and out, and the shifts and copies between products, lengthen what is counted by this factor.
    /// </summary>
    private const double Upkeep = 1.45;

    /// <summary>The pairs that <see cref="Reduce(int, long)"/> works on.</summary>
    public EuclidPair[] Pairs => Level(0);

    /// <summary>For each pair of a full batch.</summary>
    public static double Seconds(long bits, long goalBits) => Upkeep * Seconds(bits, goalBits, tracksMatrix: false);

    /// <summary>Takes the first pairs on until each B is at most 2^goal in magnitude. A is then the remainder before it.</summary>
    public void Reduce(int count, long goalBits) => Reduce(Pairs[..count], goalBits, level: 0);

    /// <summary>Leaves the greatest common divisor of each of the first pairs in its A.</summary>
    public void Gcd(int count)
    {
        Reduce(count, GcdGoalBits);
        foreach (EuclidPair pair in Pairs.AsSpan(0, count))
        {
            pair.A.Gcd(pair.A, pair.B);
        }
    }

    public void Dispose()
    {
        _products.Dispose();
        _levels.ForEach(level => Array.ForEach(level, pair => pair.Dispose()));
    }

    /// <summary>How many leading bits are reduced by themselves: half, or as many as the goal needs.</summary>
    private static long LeadingBits(long bits, long goalBits, int laneBits) =>
        Math.Min(Math.Min(Math.Max(bits / 2, laneBits), bits), 2 * (bits - goalBits + GuardBits));

    private static double Seconds(long bits, long goalBits, bool tracksMatrix)
    {
        double seconds = 0;
        for (long matrixBits = 0; bits > goalBits + 1;)
        {
            if (bits <= LaneBits && matrixBits == 0)
            {
                double instructions = LaneEuclid.Instructions(bits, goalBits, tracksMatrix, LaneRing.Width);
                return seconds + (instructions * KernelCosts.Current.SecondsPerInstruction);
            }

            long leading = LeadingBits(bits, goalBits, LaneBits), gain = Math.Max(1, (leading / 2) - GuardBits);
            seconds += Seconds(leading, leading - gain, tracksMatrix: true) + ApplySeconds(bits - leading + gain, columns: 1);
            seconds += matrixBits > 0 ? ApplySeconds(matrixBits + gain, columns: 2) : 0;
            (bits, matrixBits) = (bits - gain, tracksMatrix ? matrixBits + gain : 0);
        }

        return seconds;

        static double ApplySeconds(long bits, int columns) =>
            ProductShapes.Seconds(bits, columns * ColumnProducts, MatrixTransforms + (columns * ColumnTransforms));
    }

    private EuclidPair[] Level(int level)
    {
        while (_levels.Count <= level)
        {
            _levels.Add([.. Enumerable.Range(0, Width).Select(_ => new EuclidPair())]);
        }

        return _levels[level];
    }

    /// <summary>Below the top level, each pair's matrix is set too.</summary>
    private void Reduce(EuclidPair[] pairs, long goalBits, int level)
    {
        bool tracksMatrix = level > 0, hasMatrix = false;
        while (Array.FindAll(pairs, pair => pair.B.BitLength > goalBits + 1) is { Length: > 0 } open)
        {
            long bits = open.Max(pair => pair.BitLength);
            if (bits <= laneBits && !hasMatrix)
            {
                _lanes.Descend(pairs, goalBits, tracksMatrix);
            }
            else
            {
                // The first pass gives every pair its matrix.
                ByLeadingBits(tracksMatrix && !hasMatrix ? pairs : open, bits, goalBits, level, hasMatrix);
            }

            hasMatrix = tracksMatrix;

            // The pair that a large quotient has stalled is the longest.
            foreach (EuclidPair pair in open)
            {
                if (pair.B.BitLength > goalBits + 1
                    && (pair.BitLength >= bits || pair.A.BitLength - pair.B.BitLength > LaneEuclid.SafeQuotientBits))
                {
                    pair.Divide(tracksMatrix);
                }
            }
        }

        if (tracksMatrix && !hasMatrix)
        {
            Array.ForEach(pairs, pair => pair.ResetMatrix());
        }
    }

    private void ByLeadingBits(EuclidPair[] pairs, long bits, long goalBits, int level, bool hasMatrix)
    {
        int shift = (int)(bits - LeadingBits(bits, goalBits, laneBits));
        EuclidPair[] tops = Level(level + 1)[..pairs.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            tops[i].A.ShiftRight(pairs[i].A, shift);
            tops[i].B.ShiftRight(pairs[i].B, shift);
        }

        long leading = bits - shift;
        Reduce(tops, shift == 0 ? goalBits : Math.Max(goalBits - shift, (leading / 2) + GuardBits), level + 1);
        for (int i = 0; i < pairs.Length; i++)
        {
            (Mpz[] numbers, EuclidPair top) = (pairs[i].Numbers, tops[i]);
            numbers[0].LowBits(numbers[0], shift);
            numbers[1].LowBits(numbers[1], shift);
            Apply(top, numbers.AsSpan(0, 2), shift);
            numbers[0].Add(numbers[0], top.A.ShiftLeft(top.A, shift));
            numbers[1].Add(numbers[1], top.B.ShiftLeft(top.B, shift));
            if (hasMatrix)
            {
                Apply(top, numbers.AsSpan(2), pairs[i].MatrixBitLength);
            }

            for (int k = 2; k < numbers.Length && level > 0 && !hasMatrix; k++)
            {
                (numbers[k], top.Numbers[k]) = (top.Numbers[k], numbers[k]);
            }
        }
    }

    /// <summary>Multiplies columns of two numbers, none longer than the given number of bits, by the pair's matrix.</summary>
    private void Apply(EuclidPair pair, Span<Mpz> columns, long bits)
    {
        double transformsPerProduct =
            (MatrixTransforms + (columns.Length / 2.0 * ColumnTransforms)) / (columns.Length / 2.0 * ColumnProducts);
        _products.Begin(bits + pair.MatrixBitLength + 1, terms: 2, transformsPerProduct);
        for (int slot = 2; slot < pair.Numbers.Length; slot++)
        {
            _products.Set(slot, pair.Numbers[slot]);
        }

        for (int column = 0; column < columns.Length; column += 2)
        {
            _products.Set(0, columns[column]);
            _products.Set(1, columns[column + 1]);
            for (int row = 0; row < 2; row++)
            {
                _products.Add(2 + row, 0);
                _products.Add(4 + row, 1);
                _products.Take(columns[column + row]);
            }
        }
    }
}
