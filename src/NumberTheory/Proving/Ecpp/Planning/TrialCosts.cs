using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>Trial division cut into groups of orders and shares of the primes. Each share repeats the trees of its group.</summary>
internal readonly record struct TrialShape(int Groups, int Shares, StageTime Time);

/// <summary>The best way to cut the trial division of orders of one size.</summary>
/// <param name="batchSeconds">What the step's other items take.</param>
internal sealed class TrialCosts(int bits, double batchSeconds)
{
    /// <summary>A longer product of orders does not fit the longest transform.</summary>
    private const int MostGroupBits = 1 << 26;

    /// <summary>An item is also the most work that a crash or a slow silo can hold up.</summary>
    private const double UsualItemSeconds = 10;

    private const double GroupSizesPerOctave = 2;
    private const double GroupsRatio = 1.3;

    private readonly Dictionary<(int Size, long Bound, int Shares), double> _seconds = [];

    /// <summary>Whether the primes' products are too long for one process, so that each keeps only its own shares.</summary>
    public static bool NeedsHomes(long bound, Capacity capacity) =>
        capacity.Homes > 1 && bound > PrimeProducts.CachedIntegers(capacity.TrialMemoryBytes);

    public TrialShape Best(double orders, long bound, Capacity capacity)
    {
        TrialShape best = default;
        double leastCost = double.PositiveInfinity;
        double mostGroupBits = Math.Min(MostGroupBits, capacity.BytesPerCore / 2 / SmoothParts.BytesPerBit);
        int fewest = (int)Math.Clamp(Math.Ceiling(orders * bits / mostGroupBits), 1, Math.Max(1, orders)), cores = capacity.Cores;
        int unit = NeedsHomes(bound, capacity) ? capacity.Homes : 1, mostShares = PrimeShare.MostShares(bound);
        for (int groups = fewest; groups <= Math.Max(fewest, orders); groups = MoreGroups(groups, cores))
        {
            int fewestShares = (int)(Seconds(orders / groups, bound, 1) / Math.Max(UsualItemSeconds, batchSeconds)) + 1;
            foreach (int wanted in (ReadOnlySpan<int>)[fewestShares, Math.Max(fewestShares, cores / groups)])
            {
                int shares = Math.Max(1, Math.Min(wanted, mostShares) / unit) * unit;
                var time = StageTime.Of((double)groups * shares, Seconds(orders / groups, bound, shares), capacity);
                if (time.Cost(cores) < leastCost)
                {
                    (best, leastCost) = (new TrialShape(groups, shares, time), time.Cost(cores));
                }
            }

            if (groups > cores && groups > 2 * best.Groups)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The next number of groups worth trying: one that divides the cores, or fills whole waves of them.</summary>
    private static int MoreGroups(int groups, int cores)
    {
        int more = (int)(groups * GroupsRatio) + 1;
        return more < cores ? cores / (cores / more) : (more + cores - 1) / cores * cores;
    }

    private static int OrdersAt(int size) => (int)Math.Round(double.Exp2(size / GroupSizesPerOctave));

    /// <summary>For the longest share, between two sizes of group that are remembered.</summary>
    private double Seconds(double groupOrders, long bound, int shares)
    {
        int size = (int)(GroupSizesPerOctave * Math.Log2(Math.Max(1, groupOrders)));
        double upperWeight = Math.Clamp((groupOrders - OrdersAt(size)) / Math.Max(1, OrdersAt(size + 1) - OrdersAt(size)), 0, 1);
        return double.Lerp(SecondsAt(size), SecondsAt(size + 1), upperWeight);

        double SecondsAt(int at)
        {
            lock (_seconds)
            {
                return _seconds.TryGetValue((at, bound, shares), out double known)
                    ? known
                    : _seconds[(at, bound, shares)] = SmoothParts.Seconds(OrdersAt(at), bits, PrimeShare.Longest(bound, shares));
            }
        }
    }
}
