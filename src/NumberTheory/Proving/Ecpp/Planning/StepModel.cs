using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The choices that are left to make for one step.</summary>
/// <param name="TrialBound">B: orders are freed of the primes up to this.</param>
/// <param name="Orders">How many a round seeks.</param>
/// <param name="TowerCost">What the winner's tower is expected to cost, in powers.</param>
/// <param name="SecondsPerBit">What the proof is expected to pay for each bit that this step removes.</param>
internal sealed record Tuning(long TrialBound, double Orders, int TestBatch, double TowerCost, double SecondsPerBit)
{
    public StepForecast Forecast { get; init; }
}

/// <summary>What a step is expected to gain and to take, with its curve.</summary>
/// <param name="SupplySeconds">The part of its seconds that goes into square roots and Cornacchia.</param>
internal readonly record struct StepForecast(
    double Bits, double Seconds, double CoreSeconds, double CurveCoreSeconds, double SupplySeconds);

/// <summary>A round that the search could begin.</summary>
/// <param name="LeastGain">Candidates in hand that gain this many bits are tested first.</param>
internal sealed record NextRound(Region Region, int Slices, double LeastGain);

/// <summary>
/// The cost model of one step, for its N and this many cores. It weighs the whole proof: the time of all stages, the curve and
/// its check, over the bits gained. <see cref="SearchPlanner"/> finds the tuning at which that is least.
/// </summary>
internal sealed class StepModel
{
    /// <summary>The first round takes the cheapest discriminants, so a later one's orders cost about this many times as much.</summary>
    private const double LaterRoundFactor = 1.3;

    /// <summary>Expensive curves lose points, so the winner's tower costs about this share of the mean.</summary>
    private const double WinnersTowerShare = 0.7;

    /// <summary>A certificate is verified again by others, so each step is charged this many further checks.</summary>
    private const double LaterChecks = 2;

    /// <summary>Work this short costs less than handing it out.</summary>
    private const double BriefSeconds = 3e-4;

    /// <summary>The last block of a round is sent again in the next, and each block is one more operand for an item to name.</summary>
    private const int RootBlockBytes = 4 << 20;

    private readonly double _surcharge;
    private readonly Capacity _withoutLine;

    /// <param name="surcharge">What each step costs beyond its search, its curve and its check, in powers.</param>
    public StepModel(BigInteger n, Capacity capacity, CurveLimits limits, double surcharge)
    {
        N = n;
        Bits = (int)n.GetBitLength();
        Costs = StepCosts.For(Bits, limits);
        IsBrief = Costs.BatchSeconds(LaneRing.Width) < BriefSeconds && surcharge == 0;
        MostCores = IsBrief ? 1 : (int)Math.Clamp(Costs.BatchSeconds(1) / (2 * capacity.SecondsPerItem), 2, int.MaxValue);
        Capacity = capacity with { Cores = Math.Min(capacity.Cores, MostCores), IsRemote = capacity.IsRemote && !IsBrief };
        _withoutLine = Capacity with { Line = default };
        RootsInBlock = Math.Max(LaneRing.Width, 8 * RootBlockBytes / Bits);
        Primes = new SignedPrimes(n);
        Supply = new SupplyPlan(new SupplyModel(Primes, Costs), Costs, Capacity, SquareRoots.ExtraLanes(n), WinnersTowerShare);
        _surcharge = surcharge + (LaterChecks * Costs.CheckCost);
    }

    public BigInteger N { get; }

    public int Bits { get; }

    public StepCosts Costs { get; }

    /// <summary>Whether the step's items are so short that the driver runs them itself.</summary>
    public bool IsBrief { get; }

    /// <summary>How many the driver can keep busy with single powers. More would only make it slower.</summary>
    public int MostCores { get; }

    public Capacity Capacity { get; }

    public int Cores => Capacity.Cores;

    /// <summary>How many square roots travel together.</summary>
    public int RootsInBlock { get; init; }

    public SignedPrimes Primes { get; }

    public SupplyPlan Supply { get; }

    /// <summary>The most that a step may gain: it keeps q above 2√N, which is safely above (N^(1/4) + 1)².</summary>
    public int LargestGain => Bits - (Bits / 2) - 4;

    /// <summary>Candidates for each prime among them.</summary>
    public double ExpectedTests(long trialBound) => Bits * Math.Log(2) / (StepCosts.MertensFactor * Math.Log(trialBound));

    /// <summary>The bits that the time for a curve of this cost would buy.</summary>
    public double BitsFor(double curveCost, Tuning tuning) => curveCost * Costs.PowerSeconds / Cores / tuning.SecondsPerBit;

    /// <summary>The best tuning with this bound and about the given number of orders in a round.</summary>
    /// <param name="extraWork">Processor time that this bound adds to the step.</param>
    public Tuning Evaluate(long trialBound, double wantedOrders, double extraWork)
    {
        (Supply supply, StageTime supplyTime) = Supply.Cheapest(Region.Empty, wantedOrders);
        StageTime trial = Costs.Trials.Best(supply.Orders, trialBound, Capacity).Time;
        double towerCost = WinnersTowerShare * supply.TowerCost;
        double curve = (Costs.PlainCurveCost + towerCost) * Costs.PowerSeconds;
        double background = curve + (_surcharge * Costs.PowerSeconds) + extraWork;
        double expected = ExpectedTests(trialBound);
        var best = new Tuning(trialBound, wantedOrders, 1, towerCost, double.PositiveInfinity);

        // The candidates are tested best first, so going down their gains passes every threshold.
        double candidates = 0, unlucky = 1, gain = 0;
        for (int step = SmoothShares.ByStep.Length - 1; step >= 0; step--)
        {
            candidates += supply.Orders * UsableShare(step, trialBound);
            double stillUnlucky = Math.Exp(-candidates / expected), success = 1 - stillUnlucky;
            gain += (unlucky - stillUnlucky) * SmoothShares.Bits(step + 0.5, trialBound);
            unlucky = stillUnlucky;
            if (candidates < 1)
            {
                continue;
            }

            double rounds = 1 / success;
            StageTime supplies = (1 + (LaterRoundFactor * (rounds - 1))) * supplyTime;
            foreach (int batch in (ReadOnlySpan<int>)[1, Costs.LargestBatch])
            {
                StageTime search = supplies + (rounds * (trial + Tests(candidates, expected, batch)));
                double secondsPerBit = Seconds(search, background) / (gain / success);
                if (secondsPerBit < best.SecondsPerBit)
                {
                    var forecast =
                        new StepForecast(gain / success, Seconds(search, curve), search.Work + curve, curve, supplies.Cost(Cores));
                    best = best with { TestBatch = batch, SecondsPerBit = secondsPerBit, Forecast = forecast };
                }
            }
        }

        return best;
    }

    /// <summary>
    /// The round that follows a region; null if no orders are left. The costlier it is, the less the search asks of the candidates in hand.
    /// </summary>
    public NextRound? RoundAfter(Region before, Tuning tuning)
    {
        (Supply added, StageTime supplyTime) = Supply.Cheapest(before, tuning.Orders);
        if (added.Orders == 0)
        {
            return null;
        }

        StageTime time = supplyTime + Costs.Trials.Best(added.Orders, tuning.TrialBound, Capacity).Time;
        double gain = GainWorthBeating(added.Orders, tuning.TrialBound, time.Cost(Cores) / tuning.SecondsPerBit);
        double costlierTower = BitsFor((WinnersTowerShare * added.TowerCost) - tuning.TowerCost, tuning);
        return new NextRound(added.Region, Supply.Cornacchia(added.Work).Slices, gain - costlierTower);
    }

    /// <summary>
    /// The gain that the best prime among the given number of orders is expected to beat by just the bits that they cost. That is the
    /// reservation
    /// price of Weitzman (1979), whose rule is the best for a search among boxes of known cost.
    /// </summary>
    public double GainWorthBeating(double orders, long trialBound, double costInBits)
    {
        double bitsPerStep = SmoothShares.Bits(1, trialBound) - SmoothShares.Bits(0, trialBound);
        double primes = 0, success = 0, excess = 0;
        int step = SmoothShares.ByStep.Length;
        while (step > 0 && excess <= costInBits)
        {
            step--;
            primes += orders * UsableShare(step, trialBound) / ExpectedTests(trialBound);
            double successAbove = success;
            success = 1 - Math.Exp(-primes);
            excess += bitsPerStep * (successAbove + success) / 2;
        }

        return success > 0 ? SmoothShares.Bits(step, trialBound) + ((excess - costInBits) / success) : double.NegativeInfinity;
    }

    private double UsableShare(int step, long trialBound) =>
        SmoothShares.Bits(step + 0.5, trialBound) <= LargestGain ? SmoothShares.ByStep[step] : 0;

    /// <summary>One round's tests, which go in waves over all cores until a wave holds a prime.</summary>
    private StageTime Tests(double candidates, double expected, int batch)
    {
        double items = Math.Min(Math.Ceiling(candidates / batch), Cores), wave = Math.Min(candidates, items * batch);
        double waves = (1 - Math.Exp(-candidates / expected)) / (1 - Math.Exp(-wave / expected));
        StageTime tests = waves * StageTime.Of(items, Costs.BatchSeconds(batch), _withoutLine);

        // A line is paid once, since the next tests are on their way. Meanwhile only the near cores test.
        double start = Math.Min(Capacity.Line.Seconds, tests.Work / Capacity.NearCores);
        return tests with { Wall = tests.Wall + (start * (Cores - Capacity.NearCores) / Cores) };
    }

    /// <summary>Curves fill the cores that the search leaves idle, so the larger of the two counts, and the smaller a little.</summary>
    private double Seconds(StageTime search, double background)
    {
        double busy = search.Work / Cores;
        return busy + double.Hypot(search.Wall - busy, background / Cores);
    }
}
