using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>How the size and the cost of the candidates change along a range, from a few samples.</summary>
internal sealed class CostProfile
{
    private const int Intervals = 16;
    private const int IntegrationSteps = 32;

    /// <summary>What a test costs beside its squarings: building two rings, and its share of the messages.</summary>
    private const double OverheadSeconds = 1e-5;

    private readonly long _count;
    private readonly long[] _bits;

    /// <param name="count">Of the range's values, at least 1.</param>
    public CostProfile(CandidateForm form, long count, CancellationToken cancellation)
    {
        _count = count;
        BigInteger[] samples = [.. Enumerable.Range(0, Intervals + 1).Select(i => Sample((long)((Int128)(count - 1) * i / Intervals)))];
        _bits = Array.ConvertAll(samples, sample => Math.Max(sample.GetBitLength(), 1));
        Largest = samples.Max();

        BigInteger Sample(long index)
        {
            cancellation.ThrowIfCancellationRequested();
            return form.Evaluate(index).Rounded;
        }
    }

    /// <summary>Among the samples, which include both ends.</summary>
    public BigInteger Largest { get; }

    /// <summary>A rough time for a Fermat test in full lanes.</summary>
    public static double TestSeconds(long bits) => OverheadSeconds + (1e-6 * bits * LaneRing.SquareMicroseconds((int)bits));

    public long BitsAt(long index)
    {
        double place = (double)index * Intervals / Math.Max(_count - 1, 1);
        int interval = Math.Min((int)place, Intervals - 1);
        return (long)Math.Ceiling(double.Lerp(_bits[interval], _bits[interval + 1], place - interval));
    }

    public long MostBits(Window window) => Math.Max(BitsAt(window.Start), BitsAt(window.End - 1));

    public double MeanTestSeconds(Window window) => TestingSeconds(window.Start, window.End) / window.Length;

    /// <summary>The share of the whole range's cost that lies before the index.</summary>
    public double FractionBefore(long index) => TestingSeconds(0, index) / TestingSeconds(0, _count);

    /// <summary>The time that testing every candidate from one index up to another would take.</summary>
    public double TestingSeconds(long start, long end)
    {
        double width = (double)(end - start) / IntegrationSteps;
        return width * Enumerable.Range(0, IntegrationSteps).Sum(step => TestSeconds(BitsAt(start + (long)((step + 0.5) * width))));
    }
}
