using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Tests.Arithmetic;

public class FourierRingTests
{
    private const int Weight = 32;

    // .NET builds a width that the processor lacks from narrower ones, so every kernel is tested wherever there is SIMD.
    public static TheoryData<int, bool, bool> Kernels { get; } = new(
        from kernel in new[] { 2, 4, 8 }
        from isSpread in new[] { false, true }
        from isExact in new[] { false, true }
        select (kernel, isSpread, isExact));

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Products_match_BigInteger_on_both_sides_of_every_change_of_shape(int kernel, bool isSpread, bool isExact)
    {
        SkipWithoutSimd();
        var random = new SeededRandom(5);
        int spread = isSpread ? kernel : 1, fewestBits = 300;
        foreach (FourierShape shape in Shapes(isExact ? ExactRings.Maker : QuickRings.Maker, spread, 24_000))
        {
            foreach (int bits in new[] { fewestBits, shape.Bits })
            {
                BigInteger top = BigInteger.One << (bits - LaneRing.Headroom(Weight));
                BigInteger[] candidates = [top - 1, (top >> 1) + 1, .. Enumerable.Range(0, 6).Select(_ => random.Below(top) | 1)];
                int first = (int)(random.Next() % 3), count = isSpread ? 1 : 1 + (int)(random.Next() % (ulong)kernel);
                BigInteger[] moduli = [.. Enumerable.Range(first, count).Select(i => Coprime(candidates[i % 8], shape))];
                using LaneRing ring = VectorRings.TryFourier((LaneKernel)kernel, shape, moduli);
                Assert.True(ring.IsExact || !isExact);
                AssertArithmetic(ring, moduli, [.. moduli.Select(random.Below)], [.. moduli.Select(random.Below)]);
                AssertArithmetic(ring, moduli, [.. moduli.Select(n => n - 1)], [.. moduli.Select(_ => (top >> 2) - 1)]);
                AssertArithmetic(ring, moduli, [.. moduli.Select(_ => top >> 3)], [.. moduli.Select(_ => BigInteger.Zero)]);
            }

            fewestBits = shape.Bits + 1;
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    [Trait("Category", "Thorough")]
    public void The_worst_digits_stay_within_the_proved_bound_at_the_longest_length_of_each_width(int kernel)
    {
        SkipWithoutSimd();
        var random = new SeededRandom(7);
        foreach (FourierShape shape in LongestOfEachWidth(ExactRings.Maker, kernel))
        {
            // Digits of the largest magnitude: all alike, alternating, and of random sign.
            // The first two put all their weight on few values.
            foreach (Func<int, bool> isPositive in new Func<int, bool>[] { _ => true, i => i % 2 == 0, _ => random.Next() % 2 == 0 })
            {
                BigInteger worst = BigInteger.Abs(WorstDigits(0, (2 * shape.Plan.Points) - 2)), radix = (BigInteger.One << shape.Bits) + 1;
                BigInteger modulus = Coprime((BigInteger.One << (shape.Bits - LaneRing.Headroom(2) - 1)) + (worst | 1), shape);
                using LaneRing ring = VectorRings.TryFourier((LaneKernel)kernel, shape, [modulus]);

                // Loading worst / R puts exactly these digits into the ring.
                LaneValue x = ring.New(), y = ring.New();
                ring.Load(x, [Big.MulMod(worst, Big.Invert(radix, modulus).Value, modulus)]);
                ring.Multiply(y, x, x);
                ring.Square(x, x);
                Assert.Equal(ring.Store(x), ring.Store(y));
                Assert.Equal(Big.MulMod(worst, worst, modulus), Big.MulMod(ring.Store(x)[0], Big.Multiply(radix, radix), modulus));
                Assert.InRange(ring.RoundingError, double.Epsilon, RoundingBound.Of(shape.Plan, shape.DigitBits));

                BigInteger WorstDigits(int first, int count)
                {
                    if (count == 1)
                    {
                        return (isPositive(first) ? 1 : -1) * ((1L << (shape.DigitBits - 1)) - 1);
                    }

                    int half = count / 2;
                    BigInteger low = WorstDigits(first, half);
                    BigInteger high = WorstDigits(first + half, count - half);
                    return low + (high << (half * shape.DigitBits));
                }
            }
        }
    }

    [Fact]
    public void Random_digits_raise_no_doubt_at_the_longest_quick_length_of_each_width()
    {
        SkipWithoutSimd();
        var random = new SeededRandom(8);
        foreach (FourierShape shape in LongestOfEachWidth(QuickRings.Maker, LaneRing.Width))
        {
            BigInteger modulus = Coprime(random.Below(BigInteger.One << (shape.Bits - LaneRing.Headroom(2))) | 1, shape);
            BigInteger start = random.Below(modulus);
            using LaneRing ring = VectorRings.TryFourier(LaneRing.Kernel, shape, [modulus]);
            LaneValue x = ring.New([start]);
            int rounds = 2 + (40_000 / shape.Plan.Points);
            for (int round = 0; round < rounds; round++)
            {
                ring.Square(x, x);
            }

            Assert.Equal([Big.ModPow(start, BigInteger.One << rounds, modulus)], ring.Store(x));
            Assert.False(ring.IsInDoubt, $"{ring.RoundingError} at {shape.Plan.Points} points");
        }
    }

    [Fact]
    public void Digits_that_are_too_wide_raise_doubt()
    {
        SkipWithoutSimd();
        var random = new SeededRandom(9);
        var shape = new FourierShape(FourierPlan.Of(256, LaneRing.Width), 23);
        BigInteger modulus = Coprime(random.Below(BigInteger.One << (shape.Bits - 8)) | 1, shape);
        using LaneRing ring = VectorRings.TryFourier(LaneRing.Kernel, shape, [modulus]);
        ring.New([random.Below(modulus)]);
        Assert.True(ring.IsInDoubt);
    }

    [Fact]
    public void An_inverse_just_below_half_of_the_radix_keeps_its_top_carry()
    {
        SkipWithoutSimd();
        FourierShape shape = FourierShape.Exact(2000, LaneRing.Width);
        BigInteger radix = (BigInteger.One << shape.Bits) + 1;

        // Some small offset below R/2 has an inverse that is short enough for a modulus.
        BigInteger modulus = Enumerable.Range(1000, 1_000_000).Select(offset => Big.Invert((radix >> 1) - offset, radix) ?? 0)
            .First(n => !n.IsEven && n.GetBitLength() <= shape.Bits - LaneRing.Headroom(2));
        using LaneRing ring = VectorRings.TryFourier(LaneRing.Kernel, shape, [modulus]);
        LaneValue x = ring.New([modulus / 3]);
        ring.Square(x, x);
        Assert.Equal([BigInteger.ModPow(modulus / 3, 2, modulus)], ring.Store(x));
    }

    [Fact]
    public void A_modulus_that_shares_a_factor_with_the_radix_gets_another_ring()
    {
        FourierShape shape = FourierShape.Quick(4000, LaneRing.Width);
        BigInteger factor = (BigInteger.One << (1 << int.TrailingZeroCount(shape.Bits))) + 1;
        BigInteger modulus = factor * ((BigInteger.One << (3950 - (int)factor.GetBitLength())) + 1);
        Assert.Null(VectorRings.TryFourier(LaneRing.Kernel, shape, [modulus]));
        SkipWithoutSimd();
        using LaneRing ring = QuickRings.Maker.Create(RingKind.FourierSpread, [modulus], Weight);
        AssertArithmetic(ring, [modulus], [modulus - 3], [5]);
    }

    [Fact]
    public void A_batch_can_run_one_number_after_the_other()
    {
        SkipWithoutSimd();
        var random = new SeededRandom(10);
        var sizes = Enumerable.Range(0, LaneRing.Width).Select(lane => 3000 + (400 * lane));
        BigInteger[] moduli = [.. sizes.Select(bits => random.Below(BigInteger.One << bits) | 1)];
        using LaneRing ring = ExactRings.Maker.Create(RingKind.FourierSpread, moduli, Weight);
        AssertArithmetic(ring, moduli, [.. moduli.Select(random.Below)], [.. moduli.Select(random.Below)]);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(1, 7680)]
    [InlineData(3, 1_048_576)]
    public void Precise_numbers_agree_with_PARI(int numerator, int denominator)
    {
        PreciseNumber fraction = PreciseNumber.Ratio(numerator, 2L * denominator);
        (PreciseNumber cos, PreciseNumber sin) = PreciseNumber.CosSin(PreciseNumber.Pi * fraction);
        string f = $"({numerator}/{2L * denominator})";
        PreciseNumber power = PreciseNumber.Exp(PreciseNumber.LogOfTwo * fraction);
        string[] errors = [Error(cos, $"cos(Pi*{f})"), Error(sin, $"sin(Pi*{f})"), Error(power, $"2.^{f}")];
        Assert.Equal("1", Pari.Run($"default(realprecision, 80); print(vecmax([{string.Join(',', errors)}]) < 2^-98)").Single());

        static string Error(PreciseNumber value, string expected) =>
            $"abs({new BigInteger(Math.ScaleB(value.High, 300)) + new BigInteger(Math.ScaleB(value.Low, 300))}/2^300-{expected})";
    }

    internal static void AssertArithmetic(LaneRing ring, BigInteger[] moduli, BigInteger[] a, BigInteger[] b)
    {
        LaneValue x = ring.New(a), y = ring.New(b), z = ring.New();
        ring.Combine(x, 9, x, -7, y);
        ring.Scale(x, x, [.. moduli.Select(_ => -2)]);
        ring.Square(z, x);
        ring.Multiply(z, z, y);
        ring.Select(x, [.. moduli.Select(_ => z)]);
        ring.Multiply(x, x, y);
        ring.Multiply(y, x, y);
        Assert.Equal(moduli.Select((n, i) => Big.Mod(BigInteger.Pow(((18 * a[i]) - (14 * b[i])) * b[i], 2) * b[i], n)), ring.Store(y));
    }

    private static IEnumerable<FourierShape> Shapes(RingMaker maker, int spread, int mostBits)
    {
        for (FourierShape shape = maker.ShapeFor(300, spread); shape.Bits <= mostBits; shape = maker.ShapeFor(shape.Bits + 1, spread))
        {
            yield return shape;
        }
    }

    /// <summary>Up to a million digits in the machine's own width; others are emulated, and without GMP the check is slow.</summary>
    private static IEnumerable<FourierShape> LongestOfEachWidth(RingMaker maker, int spread) =>
        Shapes(maker, spread, !Gmp.IsAvailable ? 60_000 : spread == LaneRing.Width ? 3_500_000 : 300_000)
            .GroupBy(shape => shape.DigitBits, (_, shapes) => shapes.Last());

    private static BigInteger Coprime(BigInteger n, FourierShape shape) =>
        RadixInverses.Of([n], shape.Bits) is null ? Coprime(n - 2, shape) : n;

    private static void SkipWithoutSimd() =>
        Assert.SkipWhen(LaneRing.Kernel == LaneKernel.Scalar, "Without SIMD the Fourier lanes are not used.");
}
