using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// What a whole proof by ECPP is expected to take. It plans steps for typical numbers of a few sizes; between those, what a bit costs
/// follows a power of the size.
/// </summary>
internal sealed class ProofEstimate
{
    /// <summary>
    /// A climb may last this share of the descent below it, since it runs beside that, and this share of the whole proof.
    /// </summary>
    private const double ClimbShareOfRest = 0.25, ClimbShareOfProof = 0.02;

    /// <summary>Nobody minds waiting this long for the last curve.</summary>
    private const double HarmlessClimbSeconds = 2;

    /// <summary>Real steps take longer than the model's: it knows nothing of cancelled items, empty lanes and cold caches.</summary>
    private const double Friction = 1.12;

    /// <summary>
    /// Real steps gain this share of the model's bits: the search trades bits for cheap curves, and takes the first prime.
    /// </summary>
    private const double GainShare = 0.87;

    /// <summary>Loading and compiling the program, and the steps that are too short to plan for.</summary>
    public const double StartSeconds = 0.7;

    /// <summary>The runtime, a silo and the kernels' code.</summary>
    public const double BaseBytes = 150e6;

    /// <summary>A step holds about six numbers of its size.</summary>
    private const double NumbersInStep = 6;

    /// <summary>The collector lets the heap grow to about this multiple of what is in use.</summary>
    private const double GarbageFactor = 2;

    /// <summary>The twiddles of all lengths, which the threads share, take this much of what one thread's trial division does.</summary>
    private const double TwiddleShare = 0.3;

    private const int LeastBits = 256;

    private static readonly double[] SampledShares = [0.2, 0.4, 0.6, 0.8, 1];

    /// <summary>The last words of typical numbers. They cover the classes modulo 8, on which the cost of a square root depends.</summary>
    private static readonly int[] Endings = [3, 5, 7, 9];

    private readonly KernelCosts _kernels = KernelCosts.Current;
    private readonly List<Sample> _samples = [];

    public ProofEstimate(long bits, Capacity capacity)
    {
        (Bits, Capacity) = (bits, capacity);
        var planner = new SearchPlanner();
        foreach (int size in SampledShares.Select(share => (int)Math.Max(LeastBits, share * bits)).Distinct())
        {
            CurveLimits limits = LimitsFor(size, _samples.Count == 0 ? 0 : ClimbShareOfRest * SecondsBelow(size), capacity);
            Tuning[] tunings =
                Array.ConvertAll(Endings, ending => planner.Tune(new StepModel(TypicalNumber(size, ending), capacity, limits, 0)));
            double gain = GainShare * tunings.Sum(tuning => tuning.Forecast.Bits);
            double PerBit(Func<StepForecast, double> quantity) => Friction * tunings.Sum(tuning => quantity(tuning.Forecast)) / gain;
            _samples.Add(new Sample(size, PerBit(step => step.Seconds), PerBit(step => step.CoreSeconds), tunings.Length / gain));
            CurveShare = PerBit(step => step.CurveCoreSeconds) / PerBit(step => step.CoreSeconds);
            MemoryBytes = PeakBytes(size, tunings.MaxBy(tuning => tuning.TrialBound)!);
        }
    }

    public long Bits { get; }

    public Capacity Capacity { get; }

    public double Seconds => StartSeconds + SecondsBelow(Bits);

    public double CoreSeconds => StartSeconds + Total(sample => sample.CoreSeconds, Bits);

    public int Steps => (int)Math.Ceiling(Total(sample => sample.Steps, Bits) - Total(sample => sample.Steps, Math.Min(Bits, 64)));

    /// <summary>Of the process that drives the proof, if all cores are its own.</summary>
    public double MemoryBytes { get; }

    /// <summary>Of the work, what goes into curves and their checks.</summary>
    public double CurveShare { get; }

    /// <summary>Limits that let no climb last longer than the given time.</summary>
    public static CurveLimits LimitsFor(long bits, double climbSeconds, Capacity capacity)
    {
        double power = QuickRings.Maker.Chooser.Seconds((int)bits, LaneRing.Width, bits) / LaneRing.Width;
        return CurveLimits.Of(Math.Max(HarmlessClimbSeconds, climbSeconds) / power, capacity.MemoryBytes);
    }

    public CurveLimits LimitsFor(long bits, Capacity capacity) =>
        LimitsFor(bits, Math.Max(ClimbShareOfRest * SecondsBelow(bits), ClimbShareOfProof * Seconds), capacity);

    /// <summary>Whether the cores and the measured kernels are still those that it was made for.</summary>
    public bool Suits(Capacity capacity) => capacity == Capacity && _kernels == KernelCosts.Current;

    /// <summary>The rest of the proof, from a number of this length.</summary>
    public double SecondsBelow(long bits) => Total(sample => sample.Seconds, bits);

    /// <summary>The share of the work that is left when the descent is known down to one length, and its curves to the other.</summary>
    public double ShareLeft(long descendedBits, long builtBits) =>
        double.Lerp(SecondsBelow(descendedBits), SecondsBelow(Math.Max(builtBits, descendedBits)), CurveShare) / SecondsBelow(Bits);

    private static BigInteger TypicalNumber(int bits, int ending)
    {
        // Prime to the small primes, like the numbers of a proof.
        const long Primorial = 3L * 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41 * 43 * 47;
        BigInteger n =
            (BigInteger.One << (bits - 1)) + (new SeededRandom((ulong)(bits + ending)).Below(BigInteger.One << 128) << 4) + ending;
        while (!BigInteger.GreatestCommonDivisor(Big.Mod(n, Primorial), Primorial).IsOne)
        {
            n += 16;
        }

        return n;
    }

    /// <summary>The primes' products, the steps, two searches, and trial division's transforms, beside which products are made.</summary>
    private double PeakBytes(int bits, Tuning tuning)
    {
        double products = tuning.TrialBound * PrimeProducts.BitsPerInteger / 8 / Capacity.Homes;
        double steps = NumbersInStep * Total(sample => sample.Steps * sample.Bits, bits) / 8;
        double search = 2 * tuning.Orders * bits / 8;
        double groupBits = tuning.Orders * bits / StepCosts.For(bits).Trials.Best(tuning.Orders, tuning.TrialBound, Capacity).Groups;
        double threads = (double)Capacity.Cores / Capacity.Homes, dividing = SmoothParts.BytesPerBit * groupBits;
        double making = PrimeProducts.MakingBytes(tuning.TrialBound);
        double makers = Math.Min(threads, PrimeProducts.MostMakers(Capacity.MemoryBytes));
        double transforms = (threads * dividing) + (makers * making) + (TwiddleShare * dividing);
        return BaseBytes + (GarbageFactor * (products + steps + search)) + transforms;
    }

    /// <summary>The integral of a rate for each bit, from 0 to the given length.</summary>
    private double Total(Func<Sample, double> rate, double bits)
    {
        // Below the first sample the second's exponent goes on. It is never so low that the integral would diverge.
        const double LeastExponent = -0.5;
        double total = 0;
        for (int i = 0; i < _samples.Count && (i == 0 || bits > _samples[i - 1].Bits); i++)
        {
            (Sample lower, Sample upper) = (_samples[Math.Max(i - 1, 0)], _samples[Math.Min(Math.Max(i, 1), _samples.Count - 1)]);
            double slope = lower == upper ? 0 : Math.Log(rate(upper) / rate(lower)) / Math.Log(upper.Bits / lower.Bits);
            double exponent = Math.Max(LeastExponent, slope) + 1, size = _samples[i].Bits;
            double end = i == _samples.Count - 1 ? bits : Math.Min(bits, size), start = i == 0 ? 0 : lower.Bits;
            total += rate(_samples[i]) * size * (Math.Pow(end / size, exponent) - Math.Pow(start / size, exponent)) / exponent;
        }

        return total;
    }

    /// <summary>What each bit takes at one size.</summary>
    private sealed record Sample(double Bits, double Seconds, double CoreSeconds, double Steps);
}
