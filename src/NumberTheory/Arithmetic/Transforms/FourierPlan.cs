namespace Downrun.NumberTheory.Arithmetic.Transforms;

internal enum StepKind
{
    /// <summary>A forward pass.</summary>
    Split,

    /// <summary>The last forward pass and the first backward one, with the product of the values between them.</summary>
    Leaves,

    /// <summary>A backward pass.</summary>
    Join,
}

/// <summary>Butterflies over neighbouring blocks of Radix·Span rows.</summary>
internal readonly record struct FourierStep(StepKind Kind, int Radix, int FirstRow, int FirstTwiddle, int Blocks, int Span);

/// <summary>
/// The passes of a complex transform of Rows·Spread points. A row is one point in each lane. With a spread of 1 each lane holds a
/// polynomial of its own. With a spread of all lanes they hold one between them, lane l its coefficients from l·Rows on.
/// </summary>
internal sealed class FourierPlan
{
    /// <summary>The radix of the last pass, and so a divisor of every number of rows.</summary>
    public const int LeafRadix = 4;

    public const int MostRows = 1 << 20;

    /// <summary>A block of up to this many rows takes all its remaining passes while it is in the first-level cache.</summary>
    private const int CachedRows = 128;

    // Counts of vector instructions. They rank the lengths; what one costs is measured.
    private const int OtherWorkPerRow = 9;
    private const int WorkPerLaneStage = 9;

    private const int FewestRows = 8;

    private static readonly Dictionary<long, FourierPlan> Known = [];

    /// <summary>Every multiple of four that has no prime factor above 5, rising.</summary>
    private static readonly int[] RowCounts = AllRowCounts();

    private readonly Twiddles?[] _twiddles = new Twiddles?[(int)Wrap.RootOfMinusTwo + 1];
    private FourierStep[]? _steps;

    private FourierPlan(int rows, int spread)
    {
        Rows = rows;
        Spread = spread;
        Radices = RadicesOf(rows);
        Work = (double)rows * (OtherWorkPerRow + (LaneStages * WorkPerLaneStage));
        foreach (int radix in Radices)
        {
            Work += (double)rows * WorkPerRow(radix);
        }
    }

    public int Rows { get; }

    public int Spread { get; }

    public int Points => Rows * Spread;

    /// <summary>The passes of radix 2 between lanes, which come before all others.</summary>
    public int LaneStages => int.Log2(Spread);

    /// <summary>Of the passes between rows, in forward order.</summary>
    public int[] Radices { get; }

    /// <summary>The vector instructions of one transform, with its share of the products and carries.</summary>
    public double Work { get; }

    /// <summary>In the order of a whole convolution.</summary>
    public FourierStep[] Steps => _steps ??= Schedule();

    public static FourierPlan Of(int rows, int spread)
    {
        long key = ((long)spread * 2 * MostRows) + rows;
        lock (Known)
        {
            return Known.TryGetValue(key, out FourierPlan? plan) ? plan : Known[key] = new FourierPlan(rows, spread);
        }
    }

    /// <summary>The plan of least work among those that are long enough; null if there is none.</summary>
    /// <param name="fewestPoints">No shorter one need be tried.</param>
    public static FourierPlan? Cheapest(int spread, long fewestPoints, Func<FourierPlan, bool> isLongEnough)
    {
        // A pass of radix 3 or 5 costs at most this much more than passes of radix 4 for the same length.
        const double LongestWorthTrying = 1.3;
        FourierPlan? best = null;
        foreach (int rows in RowCounts)
        {
            if (rows > LongestWorthTrying * best?.Rows)
            {
                break;
            }

            if ((long)rows * spread >= fewestPoints && Of(rows, spread) is var plan && !(plan.Work >= best?.Work) && isLongEnough(plan))
            {
                best = plan;
            }
        }

        return best;
    }

    public Twiddles TwiddlesFor(Wrap wrap) => _twiddles[(int)wrap] ??= new Twiddles(this, wrap);

    private static double WorkPerRow(int radix) => radix switch { 5 => 10, 4 => 7.5, 3 => 7.5, _ => 6 };

    private static int[] RadicesOf(int rows)
    {
        var radices = new List<int>();
        foreach (int radix in (ReadOnlySpan<int>)[LeafRadix, 2, 3, 5])
        {
            for (; rows % radix == 0; rows /= radix)
            {
                radices.Insert(0, radix);
            }
        }

        return [.. radices];
    }

    private static int[] AllRowCounts()
    {
        var counts = new List<int>();
        for (int fives = LeafRadix; fives <= MostRows; fives *= 5)
        {
            for (int threes = fives; threes <= MostRows; threes *= 3)
            {
                for (int rows = Math.Max(threes, FewestRows); rows <= MostRows; rows *= 2)
                {
                    counts.Add(rows);
                }
            }
        }

        counts.Sort();
        return [.. counts];
    }

    private FourierStep[] Schedule()
    {
        var steps = new List<FourierStep>();
        Add(level: 0, firstBlock: 0, blocks: 1, Rows);
        return [.. steps];

        void Add(int level, int firstBlock, int blocks, int size)
        {
            // The earlier levels have used one twiddle for each block that they added.
            int radix = Radices[level], span = size / radix;
            int firstTwiddle = (Rows / size) - 1 + ((radix - 1) * firstBlock);
            var step = new FourierStep(span == 1 ? StepKind.Leaves : StepKind.Split, radix, firstBlock * size, firstTwiddle, blocks, span);
            steps.Add(step);
            if (span == 1)
            {
                return;
            }

            int together = size <= CachedRows ? blocks * radix : 1;
            for (int child = 0; child < blocks * radix; child += together)
            {
                Add(level + 1, (firstBlock * radix) + child, together, span);
            }

            steps.Add(step with { Kind = StepKind.Join });
        }
    }
}
