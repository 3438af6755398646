using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Arithmetic.Powers;

/// <summary>Base^Exponent modulo an odd Modulus above 1; the exponent is not negative.</summary>
internal sealed record Power(BigInteger Base, BigInteger Exponent, BigInteger Modulus);

/// <summary>
/// Batches of modular exponentiations, one per lane. Neighbours in a batch should be of similar size.
/// Unless asked to be exact they use <see cref="LaneRing.CreateQuick"/>.
/// </summary>
internal static class LanePowers
{
    /// <summary>A base up to this size multiplies in linear time, so that a power costs its squarings only.</summary>
    private const int LargestSmallBase = 1 << 20;

    /// <summary>Base 2 takes three bits at a time, since its seventh power is still small.</summary>
    private const int WindowOfTwo = 3;
    private const int WeightOfTwo = 1 << ((1 << WindowOfTwo) - 1);

    private delegate BigInteger[] Method(LaneRing ring, Power[] batch, CancellationToken cancellation);

    public static BigInteger[] Compute(IReadOnlyList<Power> powers, CancellationToken cancellation, bool exact = false)
    {
        RingMaker maker = exact ? ExactRings.Maker : QuickRings.Maker;
        var results = new List<BigInteger>(powers.Count);
        foreach (Power[] batch in powers.Chunk(LaneRing.Width))
        {
            BigInteger largest = batch.Max(power => BigInteger.Abs(power.Base));
            bool isSmall = largest <= LargestSmallBase;
            int weight = isSmall ? Math.Max(Array.Exists(batch, power => power.Base == 2) ? WeightOfTwo : 2, (int)largest) : 2;
            RingChoice choice = maker.Chooser.ChooseForPowers(Moduli(batch), weight, LongestExponent(batch));
            results.AddRange(choice.Kind == RingKind.LibraryPower
                ? Array.ConvertAll(batch, power => Big.ModPow(power.Base, power.Exponent, power.Modulus))
                : Run(isSmall ? WithSmallBases : WithWindows, batch, maker, choice, weight, cancellation));
        }

        return [.. results];
    }

    /// <summary>The Lucas values V_Exponent(Base, 1), by Montgomery's ladder.</summary>
    public static BigInteger[] LucasV(IReadOnlyList<Power> terms, CancellationToken cancellation, bool exact = false)
    {
        RingMaker maker = exact ? ExactRings.Maker : QuickRings.Maker;
        var results = new List<BigInteger>(terms.Count);
        foreach (Power[] batch in terms.Chunk(LaneRing.Width))
        {
            RingChoice choice = maker.Chooser.Choose(Moduli(batch), weightLimit: 2, products: 2 * LongestExponent(batch));
            results.AddRange(Run(Ladder, batch, maker, choice, weight: 2, cancellation));
        }

        return [.. results];
    }

    private static BigInteger[] Run(
        Method method, Power[] batch, RingMaker maker, RingChoice choice, int weight, CancellationToken cancellation)
    {
        // Numbers that share no lanes go one after the other, so that each has the cache to itself.
        if (!choice.SharesLanes && batch.Length > 1)
        {
            return Array.ConvertAll(batch, power => Run(method, [power], maker, choice, weight, cancellation)[0]);
        }

        if (choice.SharesLanes)
        {
            LaneUsage.Record(Moduli(batch), 1);
        }

        using LaneRing ring = maker.Create(choice.Kind, Moduli(batch), weight);
        BigInteger[] results = method(ring, batch, cancellation);
        return ring.IsInDoubt ? Run(method, batch, QuickRings.WiderThan(maker), choice, weight, cancellation) : results;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BigInteger[] WithSmallBases(LaneRing ring, Power[] batch, CancellationToken cancellation)
    {
        int[] bases = Array.ConvertAll(batch, power => (int)power.Base);
        int window = Array.TrueForAll(bases, small => small == 2) ? WindowOfTwo : 1;
        (BitReader[] exponents, int length) = Exponents(batch);
        LaneValue result = ring.NewConstant(1);
        int[] factors = new int[batch.Length];
        for (int position = Math.Max(length - 1, 0) / window * window; position >= 0; position -= window)
        {
            SafePoint.Reach(cancellation);
            for (int i = 0; i < window; i++)
            {
                ring.Square(result, result);
            }

            int anyBit = 0;
            for (int lane = 0; lane < batch.Length; lane++)
            {
                int digit = exponents[lane].Window(position, window);
                factors[lane] = window == 1 ? 1 + (digit * (bases[lane] - 1)) : 1 << digit;
                anyBit |= digit;
            }

            if (anyBit != 0)
            {
                ring.Scale(result, result, factors);
            }
        }

        return ring.Store(result);
    }

    private static BigInteger[] WithWindows(LaneRing ring, Power[] batch, CancellationToken cancellation)
    {
        (BitReader[] exponents, int length) = Exponents(batch);
        int window = length < 300 ? 4 : length < 1500 ? 5 : 6;
        var table = new LaneValue[1 << window];
        table[0] = ring.NewConstant(1);
        table[1] = ring.New(Array.ConvertAll(batch, power => power.Base));
        for (int i = 2; i < table.Length; i++)
        {
            ring.Multiply(table[i] = ring.New(), table[i - 1], table[1]);
        }

        LaneValue result = ring.NewConstant(1), factor = ring.New();
        var sources = new LaneValue[batch.Length];
        for (int position = Math.Max(length - 1, 0) / window * window; position >= 0; position -= window)
        {
            SafePoint.Reach(cancellation);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                sources[lane] = table[exponents[lane].Window(position, window)];
            }

            ring.Select(factor, sources);
            ring.Multiply(result, result, factor);
            for (int i = 0; i < window && position > 0; i++)
            {
                ring.Square(result, result);
            }
        }

        return ring.Store(result);
    }

    private static BigInteger[] Ladder(LaneRing ring, Power[] batch, CancellationToken cancellation)
    {
        (BitReader[] exponents, int length) = Exponents(batch);
        LaneValue p = ring.New(Array.ConvertAll(batch, term => term.Base)), two = ring.NewConstant(2);

        // The pair (V_k, V_k+1) is kept as its even-indexed and its odd-indexed member; the last bit read tells which is V_k.
        LaneValue even = ring.NewConstant(2), odd = ring.New(), doubled = ring.New();
        ring.Copy(odd, p);
        var sources = new LaneValue[batch.Length];
        for (int position = length - 1; position >= 0; position--)
        {
            SafePoint.Reach(cancellation);
            for (int lane = 0; lane < batch.Length; lane++)
            {
                sources[lane] = exponents[lane][position] == exponents[lane][position + 1] ? even : odd;
            }

            ring.Select(doubled, sources);
            ring.Multiply(odd, even, odd);
            ring.Subtract(odd, odd, p);
            ring.Square(even, doubled);
            ring.Subtract(even, even, two);
        }

        ring.Select(doubled, Array.ConvertAll(batch, term => term.Exponent.IsEven ? even : odd));
        return ring.Store(doubled);
    }

    private static int LongestExponent(Power[] batch) => batch.Max(power => (int)power.Exponent.GetBitLength());

    private static BigInteger[] Moduli(Power[] batch) => Array.ConvertAll(batch, power => power.Modulus);

    private static (BitReader[] Exponents, int Length) Exponents(Power[] batch) =>
        (Array.ConvertAll(batch, power => new BitReader(power.Exponent)), LongestExponent(batch));
}
