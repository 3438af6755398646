using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// Tunes the steps of one proof. Each starts from the tuning of the step before, and walks downhill in its <see cref="StepModel"/>.
/// </summary>
internal sealed class SearchPlanner
{
    private const int SmallestBoundLog = 6;

    /// <summary>The products of the primes up to here fill 200 GB.</summary>
    private const long LargestBound = 1L << 40;

    private const double OrdersRatio = 1.3;

    /// <summary>Past this many orders for each expected test, the gain grows too slowly to be worth their memory.</summary>
    private const double MostOrdersPerTest = 40;

    /// <summary>The cost is flat near its least, and has small steps in it, so the walk looks this far past a rise.</summary>
    private const int Lookahead = 2;

    /// <summary>A proof takes about as long as this many of its first step for each bit; a step's time grows as the third power.</summary>
    private const double FirstStepsPerBit = 1.0 / 150;

    private static readonly ConditionalWeakTable<StepCosts, Tuning> BriefTunings = [];

    private int _boundStep = 20 - SmallestBoundLog;
    private int _ordersStep = 2;
    private long _largestBound;

    /// <summary>A brief step takes less time than its tuning, so those of one size share that of a typical number.</summary>
    public Tuning Tune(StepModel plan) => plan.IsBrief ? BriefTunings.GetValue(plan.Costs, TuneTypical) : Walk(plan);

    private static Tuning TuneTypical(StepCosts costs)
    {
        BigInteger least = BigInteger.One << (costs.Bits - 1);
        BigInteger typical = (least + new SeededRandom(0).Below(least)) | 1;
        return new SearchPlanner().Walk(new StepModel(typical, new Capacity(1), costs.Limits, surcharge: 0));
    }

    private Tuning Walk(StepModel plan)
    {
        // A smaller silo may have joined since the last step.
        while (!Allows(plan, BoundAt(_boundStep)))
        {
            _boundStep--;
        }

        Tuning best = Evaluate(plan, _boundStep, _ordersStep)!;
        for (bool hasMoved = true; hasMoved;)
        {
            hasMoved = false;
            for (int distance = 1; distance <= Lookahead && !hasMoved; distance++)
            {
                ReadOnlySpan<(int, int)> moves = [(distance, 0), (-distance, 0), (0, distance), (0, -distance)];
                foreach ((int bound, int orders) in moves)
                {
                    while (Evaluate(plan, _boundStep + bound, _ordersStep + orders) is Tuning next && IsBetter(next, best))
                    {
                        (best, _boundStep, _ordersStep, hasMoved) = (next, _boundStep + bound, _ordersStep + orders, true);
                    }
                }
            }
        }

        _largestBound = Math.Max(_largestBound, best.TrialBound);
        return best;
    }

    /// <summary>Where a bound is so large for N that no order is left with a usable cofactor, a smaller one is better.</summary>
    private static bool IsBetter(Tuning next, Tuning best) =>
        next.SecondsPerBit < best.SecondsPerBit || (double.IsInfinity(best.SecondsPerBit) && next.TrialBound < best.TrialBound);

    /// <summary>A process that cannot keep its primes' products would make them anew for each item. It must also fit making one.</summary>
    private static bool Allows(StepModel plan, long bound)
    {
        long memory = plan.Capacity.TrialMemoryBytes, kept = PrimeProducts.CachedIntegers(memory) * plan.Capacity.Homes;
        return bound <= PrimeShare.FirstSpan || (bound <= Math.Min(kept, LargestBound) && PrimeProducts.MakingBytes(bound) <= memory / 2);
    }

    /// <summary>Powers of 2, and from two spans of primes on also the numbers halfway between them.</summary>
    private static long BoundAt(int step)
    {
        int halvedFrom = int.Log2((int)PrimeShare.FirstSpan) + 1 - SmallestBoundLog, halves = Math.Max(0, step - halvedFrom);
        long power = 1L << (SmallestBoundLog + Math.Min(step, halvedFrom) + (halves / 2));
        return halves % 2 == 0 ? power : power / 2 * 3;
    }

    /// <summary>Null outside the limits.</summary>
    private Tuning? Evaluate(StepModel plan, int boundStep, int ordersStep)
    {
        double ordersPerTest = Math.Pow(OrdersRatio, ordersStep);
        long bound = boundStep < 0 ? long.MaxValue : BoundAt(boundStep);
        if (!Allows(plan, bound) || ordersPerTest is < 1 / MostOrdersPerTest or > MostOrdersPerTest)
        {
            return null;
        }

        double making =
            Math.Max(0, bound - _largestBound) * PrimeProducts.InstructionsPerInteger * KernelCosts.Current.SecondsPerInstruction;
        int makers = TrialCosts.NeedsHomes(bound, plan.Capacity) ? 1 : plan.Capacity.Homes;
        double extraWork = making * makers / (1 + (FirstStepsPerBit * plan.Bits));
        return plan.Evaluate(bound, ordersPerTest * plan.ExpectedTests(bound), extraWork);
    }
}
