using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// What the parts of a step cost for numbers of about one size, from this machine's <see cref="KernelCosts"/>. The unit is a power:
/// one square root or one probable-prime test, in a full batch. So silos of different speed agree on what a price means.
/// </summary>
internal sealed class StepCosts
{
    /// <summary>
    /// e^γ. An order freed of primes up to B is prime with probability e^γ·ln B / ln N (Franke, Kleinjung, Morain and Wirth 2004).
    /// </summary>
    public const double MertensFactor = 1.781;

    /// <summary>The price there is beyond that of any curve.</summary>
    public const int LastPriceStep = 200;

    /// <summary>Sizes within a twentieth of each other share their costs.</summary>
    private const double SizeRatio = 1.05;

    private const double LeastPrice = 0.1, PriceRatio = 1.5;

    /// <summary>A scalar multiplication takes about twelve products a bit, most of them costlier than a square.</summary>
    private const double SquaringsPerScalarBit = 13.5;

    /// <summary>The chance that an order becomes the step, times the tests for one prime: about a third of the orders are tested.</summary>
    private const double TestedShare = 0.35;

    /// <summary>ln B for a middling trial bound.</summary>
    private const double TypicalLogBound = 17;

    /// <summary>Counts of instructions for one discriminant's class number, on average over new and remembered ones.</summary>
    private const double InstructionsPerClassNumber = 20_000;

    private const double ChecksPerCurve = 1.65;
    private const double LongestBatchSeconds = 300;

    /// <summary>A climb past its limit is charged so steeply that only a search without other orders takes it.</summary>
    private const double OverrunExponent = 3;

    private const int RememberedClasses = 1 << 12;

    private static readonly Dictionary<(int Size, CurveLimits Limits), StepCosts> Known = [];

    private readonly KernelCosts _kernels = KernelCosts.Current;
    private readonly CurveCosts _curves;
    private readonly double[] _batchSeconds;
    private readonly float[] _rootsCosts = new float[RememberedClasses];

    private StepCosts(int bits, CurveLimits limits)
    {
        (Bits, Limits) = (bits, limits);
        _curves = new CurveCosts(bits, limits.Bytes);
        double BatchOf(int count) => count == 0 ? 0 : QuickRings.Maker.Chooser.Seconds(bits, count, bits);
        _batchSeconds = [.. Enumerable.Range(0, LaneRing.Width + 1).Select(BatchOf)];
        PowerSeconds = _batchSeconds[^1] / LaneRing.Width;
        double checkSeconds = ExactRings.Maker.Chooser.Seconds(bits, LaneRing.Width, SquaringsPerScalarBit * bits);
        CheckCost = checkSeconds / _batchSeconds[^1];
        CornacchiaCost = Cornacchia.Seconds(bits) / PowerSeconds;
        ClassNumberCost = InstructionsPerClassNumber * _kernels.SecondsPerInstruction / PowerSeconds;
        CurveWeight = TestedShare * Math.Min(1, MertensFactor * TypicalLogBound / (bits * Math.Log(2)));
        Yields = new YieldTable(this);
        Trials = new TrialCosts(bits, _batchSeconds[LargestBatch]);
    }

    public int Bits { get; }

    public double PowerSeconds { get; }

    public CurveLimits Limits { get; }

    /// <summary>The verifier's scalar multiplication.</summary>
    public double CheckCost { get; }

    /// <summary>Half of all curves are checked on the wrong twist first, and their second checks leave some lanes empty.</summary>
    public double PlainCurveCost => ChecksPerCurve * CheckCost;

    /// <summary>The most powers that one item takes. A kill loses an item, so a batch of many minutes is done one by one.</summary>
    public int LargestBatch => _batchSeconds[^1] <= LongestBatchSeconds ? LaneRing.Width : 1;

    /// <summary>For one discriminant.</summary>
    public double CornacchiaCost { get; }

    public double ClassNumberCost { get; }

    /// <summary>The share of its curve's cost that an order bears.</summary>
    public double CurveWeight { get; }

    public YieldTable Yields { get; }

    public TrialCosts Trials { get; }

    public static StepCosts For(long bits) => For(bits, CurveLimits.None);

    public static StepCosts For(long bits, CurveLimits limits)
    {
        int size = (int)Math.Round(Math.Log(bits, SizeRatio));
        lock (Known)
        {
            bool isCurrent = Known.TryGetValue((size, limits), out StepCosts? costs) && costs._kernels == KernelCosts.Current;
            return isCurrent ? costs! : Known[(size, limits)] = new StepCosts((int)Math.Round(Math.Pow(SizeRatio, size)), limits);
        }
    }

    /// <summary>The ladder of prices for one order.</summary>
    public static double PriceAt(int step) => step < 0 ? 0 : LeastPrice * Math.Pow(PriceRatio, step);

    /// <summary>
    /// Past the given number of classes in a genus, too few discriminants are cheap enough to repay finding their class numbers.
    /// </summary>
    public double MostClassesAt(int priceStep) => priceStep < 0 ? 0 : Yields.RowAt(priceStep).MostClasses;

    /// <summary>The given number of powers side by side, or one after the other if that is faster.</summary>
    public double BatchSeconds(int count) => (count / LaneRing.Width * _batchSeconds[^1]) + _batchSeconds[count % LaneRing.Width];

    /// <summary>What one order costs, from a discriminant with the given number of classes in a genus and this curve.</summary>
    public double PriceOf(double classesPerGenus, double curveCost) => (CornacchiaCost * classesPerGenus / 2) + (CurveWeight * curveCost);

    /// <summary>One root for each level of the tower, and the charge for a climb past its limit.</summary>
    public double RootsCost(int classesPerGenus)
    {
        if (classesPerGenus < RememberedClasses && _rootsCosts[classesPerGenus] > 0)
        {
            return _rootsCosts[classesPerGenus];
        }

        int rest = classesPerGenus;
        double seconds = 0;
        for (int prime = 2; rest > 1; prime = prime * prime > rest ? rest : prime + 1)
        {
            for (; rest % prime == 0; rest /= prime)
            {
                seconds += _curves.RootSeconds(prime);
            }
        }

        double powers = seconds / PowerSeconds;
        float cost = (float)(powers * Math.Pow(Math.Max(1, powers / Limits.ClimbCost), OverrunExponent));
        return classesPerGenus < RememberedClasses ? _rootsCosts[classesPerGenus] = cost : cost;
    }

    public double TowerCost(long discriminant, int classesPerGenus, int genera) =>
        _curves.TowerSeconds(discriminant, (long)classesPerGenus * genera, genera) / PowerSeconds;
}
