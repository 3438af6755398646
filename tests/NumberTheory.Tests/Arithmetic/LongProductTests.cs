using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Tests.Arithmetic;

public class LongProductTests
{
    private readonly SeededRandom _random = new(5);

    public static TheoryData<int> Lengths { get; } = [100, 3000, 9000, 40_000, 170_000];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Products_of_random_and_of_patterned_numbers_are_exact(int bits)
    {
        BigInteger ones = (BigInteger.One << bits) - 1;
        BigInteger[] numbers = [Draw(bits), -Draw(bits), Draw(bits / 3), ones, ones / 3, ones / 0x7FFF * 0x4000, 0];
        foreach ((BigInteger a, BigInteger b) in numbers.SelectMany(a => numbers.Select(b => (a, b))))
        {
            Assert.Equal(a * b, ProductWatch.Run(mayTransform: true, watch =>
            {
                using var products = new LongProducts(watch);
                using Mpz x = new(a), y = new(b);
                return products.Multiply(x, x, y).ToBigInteger();
            }));
        }
    }

    [Theory]
    [InlineData(2_200_000, 2_000_000)]
    [InlineData(7_000_000, 3_000_000)]
    public void A_product_in_blocks_is_the_whole_one(int bits, int otherBits)
    {
        (BigInteger a, BigInteger b) = (Draw(bits), Draw(otherBits));
        Assert.True(Big.Multiply(a, b) == ProductWatch.Run(mayTransform: true, watch =>
        {
            using var products = new LongProducts(watch);
            using Mpz x = new(a), y = new(b);
            return products.MultiplyInBlocks(x, x, y).ToBigInteger();
        }));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Barretts_reduction_gives_the_residue(int bits)
    {
        foreach (BigInteger modulus in new[] { Draw(bits) + 1, BigInteger.One << bits, (BigInteger.One << bits) - 1 })
        {
            int quotientBits = 1 + (int)(_random.Next() % (ulong)(2 * bits));
            BigInteger quotient = Draw(quotientBits - 1);
            BigInteger[] values = [0, modulus - 1, modulus * quotient, (modulus * quotient) + modulus - 1, Draw(bits + quotientBits - 8)];
            Assert.Equal(values.Select(value => value % modulus), ProductWatch.Run(mayTransform: true, watch =>
            {
                using Mpz m = new(modulus), scratch = new();
                using var divisor = new LongDivisor(m, quotientBits, watch);
                return Array.ConvertAll(values, value => divisor.Reduce(scratch.Set(value)).ToBigInteger());
            }));
        }
    }

    [Theory]
    [InlineData(500, 1 << 20)]
    [InlineData(6000, 1 << 20)]
    [InlineData(6000, 700)]
    [InlineData(40_000, 3000)]
    public void Euclid_finds_the_divisor_past_huge_quotients_in_any_lane(int bits, int laneBits)
    {
        (BigInteger A, BigInteger B)[] pairs =
            [.. Enumerable.Range(0, BatchEuclid.Width).Select(lane => WithQuotient(bits, 20 * lane * lane))];
        pairs[1] = (pairs[1].A, 0);
        Assert.Equal(pairs.Select(pair => BigInteger.GreatestCommonDivisor(pair.A, pair.B)), ProductWatch.Run(mayTransform: true, watch =>
        {
            using var euclid = new BatchEuclid(watch, laneBits);
            foreach ((EuclidPair lane, (BigInteger a, BigInteger b)) in euclid.Pairs.Zip(pairs))
            {
                _ = (lane.A.Set(a), lane.B.Set(b));
            }

            euclid.Gcd(pairs.Length);
            return Array.ConvertAll(euclid.Pairs, lane => lane.A.ToBigInteger());
        }));
    }

    [Theory]
    [InlineData(1, 1, false)]
    [InlineData(1, 3, true)]
    [InlineData(45, 1, true)]
    [InlineData(45, 3, false)]
    [InlineData(300, 2, true)]
    public void The_shares_of_the_primes_together_give_the_smooth_part(int count, int shares, bool mayTransform)
    {
        const int Bound = 5 << 20;
        int[] primes = [2, 3, 17, 257, 65537, 1048573, 1048583, 2097143, 4194319, 5242877, 5242883];
        BigInteger large = (BigInteger.One << 1279) - 1;
        int[][] factors =
            [.. Enumerable.Range(1, count).Select(i => Enumerable.Range(0, i % 9).Select(_ => primes[_random.Next() % 11]).ToArray())];
        BigInteger[] numbers = Array.ConvertAll(factors, some => large * Product(some));
        BigInteger[][] parts =
            [.. Enumerable.Range(0, shares).Select(
                i => SmoothParts.Compute(numbers, new PrimeShare(Bound, i, shares), mayTransform, Cancellation))];
        Assert.Equal(
            factors.Select(some => Product(some.Where(prime => prime <= Bound))),
            numbers.Select((_, i) => parts.Aggregate(BigInteger.One, (product, share) => product * share[i])));

        static BigInteger Product(IEnumerable<int> some) => some.Aggregate(BigInteger.One, (product, prime) => product * prime);
    }

    [Theory]
    [InlineData(2_000_000)]
    [InlineData(9_000_000)]
    [InlineData(1 << 26)]
    public void The_table_of_trial_division_takes_under_half_of_the_memory_that_the_plan_allows(int bits)
    {
        const double BytesPerTransformedBit = 8.0 / 18;
        ResiduePlan plan = LongResidues.Plan(bits, [.. Enumerable.Repeat(4e8, 100)], mayTransform: true);
        double table = BytesPerTransformedBit * (plan.Terms + 2) * (bits + (64.0 * plan.ChunkLimbs));
        Assert.InRange(table / bits, 0, SmoothParts.BytesPerBit / 2);
    }

    [Fact]
    public void A_span_that_is_sieved_in_parts_has_each_prime_once()
    {
        const int Above = 1000, Bound = (1 << 24) + 5000;
        const long Modulus = 1_000_000_007;
        long expected = SmallPrimes.Between(Above + 1, Bound).Aggregate(1L, (product, prime) => product * prime % Modulus);
        ulong[] limbs = PrimeProducts.Multiply(Above, Bound);
        UInt128 residue = Enumerable.Reverse(limbs).Aggregate(UInt128.Zero, (high, limb) => ((high << 64) + limb) % Modulus);
        Assert.Equal(expected, (long)residue);
    }

    [Fact]
    public void Trial_division_reaches_past_2_to_the_32()
    {
        // The primes on both sides of 2^32, and the Mersenne prime 2^521 − 1.
        const long Below = 4_294_967_291, Above = 4_294_967_311;
        BigInteger large = (BigInteger.One << 521) - 1;
        BigInteger[] parts = SmoothParts.Compute([large * Below * Above * Above, large * 3], PrimeShare.Longest(Above, 1000), Cancellation);
        Assert.Equal([(BigInteger)Above * Above, 1], parts);
    }

    private BigInteger Draw(int bits) => _random.Below(BigInteger.One << bits);

    /// <summary>A pair with a common factor, one of whose partial quotients, halfway down, has the given length.</summary>
    private (BigInteger, BigInteger) WithQuotient(int bits, int quotientBits)
    {
        (BigInteger common, BigInteger b) = (Draw(70) + 1, Draw(bits / 2) + 1);
        BigInteger a = common * ((b * (Draw(quotientBits) + 1)) + Draw((bits / 2) - 9));
        b *= common;
        while (a.GetBitLength() < bits + quotientBits)
        {
            (a, b) = ((a * (1 + (int)(_random.Next() % 9))) + b, a);
        }

        return (a, b);
    }
}
