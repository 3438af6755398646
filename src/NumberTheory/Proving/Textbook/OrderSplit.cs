using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>Why an order is of no use for a step.</summary>
internal enum OrderFault
{
    None,
    Odd,
    NoCofactor,
    TooSmall,
    Composite,
    TooSmallForFormat,
    LeadsNowhere,
}

/// <summary>A curve's order as S·Q, and whether a step can rest on Q.</summary>
internal sealed record OrderSplit(BigInteger S, BigInteger Q, OrderFault Fault)
{
    /// <summary>A smooth cofactor has no prime above this, so that a learner can find it again.</summary>
    public const int TrialBound = 1000;

    private static readonly int[] TrialPrimes = [.. SmallPrimes.Between(2, TrialBound)];

    public BigInteger Order => S * Q;

    /// <param name="avoided">Numbers that the descent has come back from.</param>
    public static OrderSplit Of(
        BigInteger order, BigInteger n, ProofRequest request, IReadOnlyList<BigInteger> avoided, CancellationToken cancellation)
    {
        bool takesTwo = request.Cofactor == CofactorRule.Two;
        BigInteger q = !takesTwo ? WithoutSmallFactors(order) : order.IsEven ? order / 2 : order, s = order / q;
        OrderFault fault = s.IsOne ? (takesTwo ? OrderFault.Odd : OrderFault.NoCofactor)
            : !CurveConditions.IsLargeEnough(n, q) ? OrderFault.TooSmall
            : Screening.Run(q, cancellation) is not null ? OrderFault.Composite
            : !FileFormat.Of(request.Format).CanCarry(new EllipticStep(n, s, q, 0, 0, 0, 0)) ? OrderFault.TooSmallForFormat
            : avoided.Contains(q) ? OrderFault.LeadsNowhere
            : OrderFault.None;
        return new OrderSplit(s, q, fault);
    }

    // The largest prime factor stays, however small it is.
    private static BigInteger WithoutSmallFactors(BigInteger rest)
    {
        foreach (int prime in TrialPrimes)
        {
            while (rest > prime && (rest % prime).IsZero)
            {
                rest /= prime;
            }
        }

        return rest;
    }
}
