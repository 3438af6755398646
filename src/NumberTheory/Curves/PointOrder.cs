using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Curves;

/// <summary>The claim that S·(X, Y) is finite and Q times that is not, on the curve through (X, Y) with this A, modulo N.</summary>
internal sealed record OrderClaim(BigInteger N, BigInteger A, BigInteger X, BigInteger Y, BigInteger S, BigInteger Q);

internal enum OrderVerdict
{
    Holds,
    CofactorMultipleNotFinite,
    OrderMultipleNotInfinity,
}

/// <summary>
/// How far the check of a claim has come: the multiple in Jacobian coordinates, and the bits of the scalar that are left.
/// </summary>
internal sealed record OrderProgress(int BitsLeft, BigInteger X, BigInteger Y, BigInteger Z);

/// <summary>Decides order claims modulo every prime factor of N at once, so that a composite N cannot fool it.</summary>
internal static class PointOrder
{
    /// <summary>A scalar multiplication takes about twelve products a bit, most of them costlier than a square.</summary>
    private const double SquaringsPerBit = 13.5;

    /// <summary>A first piece must hold the top window.</summary>
    private const int FewestPieceBits = 16;

    /// <summary>For the given number of claims that share the lanes.</summary>
    public static double Seconds(int bits, int count) => ExactRings.Maker.Chooser.Seconds(bits, count, SquaringsPerBit * bits);

    /// <summary>Needs odd N &gt; 1, S ≥ 1 and Q ≥ 2. Neighbours share lanes, so they should be of similar size.</summary>
    public static OrderVerdict[] Check(IReadOnlyList<OrderClaim> claims, CancellationToken cancellation) =>
        [.. claims.Chunk(LaneRing.Width).SelectMany(batch => CheckBatch(batch, cancellation))];

    /// <summary>Takes the check of one claim on by the given number of bits: to its verdict, or else to a later progress.</summary>
    /// <param name="from">Null at the start.</param>
    public static (OrderVerdict? Verdict, OrderProgress? Progress) Advance(
        OrderClaim claim, OrderProgress? from, int bits, CancellationToken cancellation)
    {
        int above = from?.BitsLeft ?? (int)claim.Q.GetBitLength(), lowest = Math.Max(0, above - Math.Max(bits, FewestPieceBits));
        using LaneRing ring = ExactRings.Maker.Create([claim.N], LaneRing.DefaultWeightLimit, SquaringsPerBit * bits);
        LanePoint? sum = from is null ? null : new LanePoint(ring.New([from.X]), ring.New([from.Y]), ring.New([from.Z]));
        (LaneCurves curves, LanePoint u, LanePoint v) = Multiply([claim], ring, new LaneStretch(above, lowest, sum), cancellation);
        return lowest > 0
            ? (null, new OrderProgress(lowest, ring.Store(v.X)[0], ring.Store(v.Y)[0], ring.Store(v.Z)[0]))
            : (Judge([claim], ring, curves, u, v, cancellation)[0], null);
    }

    private static OrderVerdict[] CheckBatch(OrderClaim[] claims, CancellationToken cancellation)
    {
        BigInteger[] moduli = Array.ConvertAll(claims, claim => claim.N);
        RingChoice choice =
            ExactRings.Maker.Chooser.Choose(moduli, LaneRing.DefaultWeightLimit, SquaringsPerBit * LaneRing.LargestBits(moduli));
        if (choice.SharesLanes)
        {
            LaneUsage.Record(moduli, (int)SquaringsPerBit);
        }
        else if (claims.Length > 1)
        {
            return Array.ConvertAll(claims, claim => CheckBatch([claim], cancellation)[0]);
        }

        using LaneRing ring = ExactRings.Maker.Create(choice.Kind, moduli, LaneRing.DefaultWeightLimit);
        (LaneCurves curves, LanePoint u, LanePoint v) = Multiply(claims, ring, stretch: null, cancellation);
        return Judge(claims, ring, curves, u, v, cancellation);
    }

    /// <summary>U = S·P, and V = (Q − 1)·U or a stretch of it.</summary>
    private static (LaneCurves Curves, LanePoint U, LanePoint V) Multiply(
        OrderClaim[] claims, LaneRing ring, LaneStretch? stretch, CancellationToken cancellation)
    {
        var curves = new LaneCurves(ring, ring.New(Each(claim => claim.A)));
        var point = new LanePoint(ring.New(Each(claim => claim.X)), ring.New(Each(claim => claim.Y)), ring.NewConstant(1));
        LanePoint u = curves.Multiply(point, Each(claim => claim.S), cancellation);
        return (curves, u, curves.Multiply(u, Each(claim => claim.Q - 1), cancellation, stretch));

        BigInteger[] Each(Converter<OrderClaim, BigInteger> field) => Array.ConvertAll(claims, field);
    }

    /// <summary>Q·U = O is tested as V = −U, because Z = 0 is also what a collapsed formula yields.</summary>
    private static OrderVerdict[] Judge(
        OrderClaim[] claims, LaneRing ring, LaneCurves curves, LanePoint u, LanePoint v, CancellationToken cancellation)
    {
        (LaneValue ux, LaneValue uy, LaneValue vx, LaneValue vy) = (ring.New(), ring.New(), ring.New(), ring.New());
        curves.Rescale(ux, uy, u, v.Z);
        curves.Rescale(vx, vy, v, u.Z);
        ring.Subtract(ux, ux, vx);
        ring.Add(uy, uy, vy);
        (BigInteger[] xGaps, BigInteger[] ySums, BigInteger[] zs) = (ring.Store(ux), ring.Store(uy), ring.Store(v.Z));
        return [.. claims.Select((claim, lane) =>
            !Big.Gcd(zs[lane], claim.N).IsOne ? AffineOrderCheck.Check(claim, cancellation)
            : xGaps[lane].IsZero && ySums[lane].IsZero ? OrderVerdict.Holds
            : OrderVerdict.OrderMultipleNotInfinity)];
    }
}
