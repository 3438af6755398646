using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>Times each kernel on this machine, in about a third of a second in all.</summary>
internal static class KernelTiming
{
    /// <summary>Other threads disturb most timings, this many short ones are taken and the least counts.</summary>
    private const int Turns = 6;

    private const double TrialSeconds = 1e-4;

    /// <summary>A kernel that takes longer for one trial has lost at that size, and keeps the pace of the size before.</summary>
    private const double LongestTrialSeconds = 3e-3;

    /// <summary>Enough that the library's preparation of a modulus does not count for much.</summary>
    private const int FewestExponentBits = 32;

    private const int Weight = 2;

    /// <summary>
    /// Null if the clock gave nonsense. The kernels take turns, so that a change in the machine's speed touches all alike.
    /// </summary>
    public static KernelCosts? Measure()
    {
        double[] paces = KernelCosts.Current.Paces.ToArray();
        var probes = new Probe?[paces.Length];
        for (int i = 0; i < probes.Length; i++)
        {
            (int kind, int size) = Math.DivRem(i, KernelCosts.SizeCount);
            probes[i] = Probe.For((RingKind)kind, KernelCosts.BitsOfSize(size));
        }

        for (int turn = 0; turn < Turns; turn++)
        {
            for (int i = 0; i < paces.Length; i++)
            {
                double untimed = paces[i % KernelCosts.SizeCount == 0 ? i : i - 1];
                paces[i] = probes[i]?.Pace() is not double pace ? untimed : turn == 0 ? pace : Math.Min(paces[i], pace);
            }
        }

        Array.ForEach(probes, probe => probe?.Ring?.Dispose());
        return KernelCosts.From(paces);
    }

    /// <summary>The least time of one call, over several runs of that many.</summary>
    public static double LeastSeconds(Action action, int calls, int trials)
    {
        double least = double.PositiveInfinity;
        for (int trial = 0; trial < trials; trial++)
        {
            long start = Stopwatch.GetTimestamp();
            for (int call = 0; call < calls; call++)
            {
                action();
            }

            least = Math.Min(least, (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / calls);
        }

        return least;
    }

    /// <param name="Instructions">Of one call of the work.</param>
    private sealed record Probe(Action Work, int Calls, double Instructions, LaneRing? Ring)
    {
        /// <summary>Null for a kernel that is not there, or is too slow to be worth timing.</summary>
        public static Probe? For(RingKind kind, int bits)
        {
            if (kind > RingKind.LibraryPower && LaneRing.Kernel == LaneKernel.Scalar)
            {
                return null;
            }

            int spread = kind == RingKind.FourierLanes ? 1 : LaneRing.Width;
            FourierPlan? plan = kind < RingKind.FourierLanes ? null : FourierShape.Exact(bits, spread)?.Plan;
            double expected = KernelCosts.Current.Seconds(kind, bits, plan), instructions = KernelCosts.Instructions(kind, bits, plan);
            int squarings = Math.Max(kind == RingKind.LibraryPower ? FewestExponentBits : 1, (int)(TrialSeconds / expected));
            if (expected * squarings > LongestTrialSeconds)
            {
                return null;
            }

            // The time does not depend on the digits, and this modulus is inverted at once.
            BigInteger modulus = (BigInteger.One << (bits - LaneRing.Headroom(Weight) - 1)) + 3;
            BigInteger value = new SeededRandom(0).Below(modulus);
            if (kind == RingKind.LibraryPower)
            {
                return new Probe(() => Big.ModPow(value, BigInteger.One << squarings, modulus), 1, squarings * instructions, null);
            }

            LaneRing ring = ExactRings.Maker.Create(kind, [modulus], Weight);
            LaneValue x = ring.New([value]);
            return new Probe(() => ring.Square(x, x), squarings, instructions, ring);
        }

        /// <summary>Of two trials, the first fills the caches.</summary>
        public double Pace() => LeastSeconds(Work, Calls, trials: 2) / Instructions;
    }
}
