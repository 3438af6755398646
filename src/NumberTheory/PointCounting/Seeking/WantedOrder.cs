using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.PointCounting.Seeking;

/// <summary>What a curve over F_p is sought for.</summary>
internal enum WantedOrder
{
    /// <summary>Any order may have a large prime factor, so each curve is counted.</summary>
    Any,
    TwicePrime,

    /// <summary>Other than p.</summary>
    Prime,

    /// <summary>The quadratic twist's order is such a prime as well.</summary>
    PrimeWithTwist,
}

internal static class WantedOrders
{
    /// <summary>By Hasse's bound an order passes 2l where p passes this multiple of l, so a factor l is then a proper one.</summary>
    private const int LeastFieldPerPrime = 8;

    /// <summary>By Mertens's theorem, a number with no factor below about 100 is prime with the probability 12 / bits.</summary>
    private const double BitsPerCount = 12;

    /// <summary>Whether the residue of the trace shows that the curve is of no use.</summary>
    public static bool IsRuledOut(this WantedOrder wanted, BigInteger p, TraceResidue residue)
    {
        if (wanted == WantedOrder.Any || !residue.IsExact || p <= LeastFieldPerPrime * residue.Prime)
        {
            return false;
        }

        bool hasFactor = Orders(wanted, p, residue.Candidates[0]).Any(order => (order % residue.Prime).IsZero);
        bool needsFactor = wanted == WantedOrder.TwicePrime && residue.Prime == 2;
        return hasFactor != needsFactor;
    }

    /// <summary>Whether a curve with this trace has such an order, by Baillie–PSW.</summary>
    public static bool IsMet(this WantedOrder wanted, BigInteger p, BigInteger trace, CancellationToken cancellation)
    {
        bool IsPrime(BigInteger number) => number >= 2 && Screening.Run(number, cancellation) is null;
        return Orders(wanted, p, trace).All(order => wanted switch
        {
            WantedOrder.Any => true,
            WantedOrder.TwicePrime => order.IsEven && IsPrime(order / 2),
            _ => order != p && IsPrime(order),
        });
    }

    /// <summary>About how many curves are counted to the end for one that is kept.</summary>
    public static double CountsPerFind(this WantedOrder wanted, BigInteger p) => wanted switch
    {
        WantedOrder.Any => 1,
        WantedOrder.PrimeWithTwist => Math.Pow(p.GetBitLength() / BitsPerCount, 2),
        _ => p.GetBitLength() / BitsPerCount,
    };

    /// <summary>About how many curves the <see cref="CurveSieveWork"/> takes for one that it leaves.</summary>
    public static int CurvesPerSurvivor(this WantedOrder wanted) => wanted switch
    {
        WantedOrder.Any => 1,
        WantedOrder.TwicePrime => 2,
        WantedOrder.Prime => 8,
        _ => 32,
    };

    private static BigInteger[] Orders(WantedOrder wanted, BigInteger p, BigInteger trace) =>
        wanted == WantedOrder.PrimeWithTwist ? [p + 1 - trace, p + 1 + trace] : [p + 1 - trace];
}
