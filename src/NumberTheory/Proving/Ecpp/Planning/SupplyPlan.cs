using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// How to get more orders: from more square roots, or from more expensive discriminants, whichever is cheaper on these cores.
/// </summary>
/// <param name="extraLanes">What a batch of roots spends on a non-residue.</param>
/// <param name="towerShare">Of the mean cost of the orders' towers, what the step pays.</param>
internal sealed class SupplyPlan(SupplyModel model, StepCosts costs, Capacity capacity, int extraLanes, double towerShare)
{
    private const double PrimesRatio = 1.15;

    /// <summary>Up to a price of about 30 powers an order. Only a search that has run dry goes further.</summary>
    private const int PriceSteps = 15;

    /// <summary>By then three times as many primes add a fifth to the orders.</summary>
    private const int MostPrimes = 1 << 16, MostPrimesInRound = 1 << 13;

    /// <summary>Beside long powers a slice may last longer: a quarter of one.</summary>
    private const double ShortestSliceSeconds = 1e-3, LongestSliceSeconds = 2, LongestSliceCost = 0.25;

    /// <summary>Slices are of uneven length, and the stage waits for the longest.</summary>
    private const double SliceUnevenness = 1.3;

    private readonly Dictionary<Region, Supply> _supplies = [];
    private readonly int _cores = capacity.Cores;
    private readonly int _mostPrimes = (int)Math.Clamp(8 * costs.Limits.Bytes / costs.Bits, 1, MostPrimes);

    /// <summary>All that the limits leave this N.</summary>
    public double AllOrders => SupplyOf(new Region(_mostPrimes, StepCosts.LastPriceStep)).Orders;

    /// <summary>
    /// The cheapest region that adds the given number of orders to the one before, what it adds, and the time for its roots and Cornacchia.
    /// Where the given number of are out of reach it adds fewer, and at last none.
    /// </summary>
    public (Supply Added, StageTime Time) Cheapest(Region before, double orders, int pricedUpTo = PriceSteps)
    {
        Supply had = SupplyOf(before);
        (Supply Added, StageTime Time)? best = null;
        double leastCost = double.PositiveInfinity;
        int leastStep = Math.Max(before.PriceStep, 0), step = Math.Min(Math.Max(leastStep + 1, pricedUpTo), StepCosts.LastPriceStep);
        int mostPrimes = Math.Max(before.Primes, Math.Min(_mostPrimes, before.Primes + MostPrimesInRound));
        double inReach = 0;
        for (int primes = Math.Max(before.Primes, 1); primes <= mostPrimes; primes = MorePrimes(primes, before.Primes))
        {
            StageTime roots = Roots(primes - before.Primes).Time;
            if (roots.Cost(_cores) >= leastCost)
            {
                break;
            }

            inReach = SupplyOf(new Region(primes, step)).Orders - had.Orders;
            bool isEnough = inReach >= orders;

            // More primes reach the same yield at a lower price.
            while (isEnough && step > leastStep && SupplyOf(new Region(primes, step - 1)).Orders - had.Orders >= orders)
            {
                step--;
            }

            Supply all = SupplyOf(new Region(primes, step));
            Supply added = all with { Orders = all.Orders - had.Orders, Work = all.Work - had.Work };
            StageTime time = roots + Cornacchia(added.Work).Time;
            double cost = time.Cost(_cores) + (towerShare * added.TowerCost * costs.PowerSeconds / _cores);
            if (isEnough && cost < leastCost)
            {
                (best, leastCost) = ((added, time), cost);
            }

            // Where even many primes are not enough, the price must rise.
            step += best is null && step < StepCosts.LastPriceStep && primes - before.Primes > orders + LaneRing.Width + _cores ? 1 : 0;
        }

        return best ?? (inReach >= 1 ? Cheapest(before, Math.Min(orders, inReach) / 2, step)
            : step < StepCosts.LastPriceStep ? Cheapest(before, orders, step + PriceSteps)
            : (new Supply(before, 0, 0, 0), default));
    }

    /// <summary>How many roots go into one item. With fewer roots than cores, each core takes one.</summary>
    public (int Batch, StageTime Time) Roots(int count)
    {
        int full = Math.Max(1, costs.LargestBatch - extraLanes);
        var single = StageTime.Of(count, costs.BatchSeconds(1 + extraLanes), capacity);
        var batched = StageTime.Of(Math.Ceiling((double)count / full), costs.BatchSeconds(full + extraLanes), capacity);
        return single.Cost(_cores) < batched.Cost(_cores) ? (1, single) : (full, batched);
    }

    /// <summary>Into how many slices so much work, in powers, is cut.</summary>
    public (int Slices, StageTime Time) Cornacchia(double work)
    {
        double seconds = work * costs.PowerSeconds;
        int waves = (int)(seconds / _cores / Math.Max(LongestSliceSeconds, LongestSliceCost * costs.PowerSeconds)) + 1;
        int slices = (int)Math.Clamp(seconds / ShortestSliceSeconds, 1, waves * _cores);
        var even = StageTime.Of(slices, seconds / slices, capacity);
        return (slices, even with { Wall = even.Wall + (slices > 1 ? (SliceUnevenness - 1) * seconds / slices : 0) });
    }

    /// <summary>The next number of primes worth trying: one that fills its lanes, and past one wave its waves.</summary>
    private int MorePrimes(int primes, int known)
    {
        int more = Math.Max(primes + 1, (int)(primes * PrimesRatio)) - known, batch = Roots(more).Batch;
        int unit = more > _cores * batch / PrimesRatio && _cores > LaneRing.Width ? _cores * batch : batch;
        return known + ((more + unit - 1) / unit * unit);
    }

    public Supply SupplyOf(Region region) =>
        _supplies.TryGetValue(region, out Supply? known) ? known : _supplies[region] = model.Of(region);
}
