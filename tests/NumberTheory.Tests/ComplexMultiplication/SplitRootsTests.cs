using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Tests.ComplexMultiplication;

public class SplitRootsTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("2^64+13", 61)]
    [InlineData("2*3^54+1", 9)]
    [InlineData("2^1279-1", 13)]
    [InlineData("10^499+153", 7)]
    public void Every_degree_yields_one_of_its_roots(string prime, int mostDegree)
    {
        BigInteger n = NumberExpression.Parse(prime);
        var random = new SeededRandom(21);
        BigInteger[][] roots = [.. Enumerable.Range(1, mostDegree).Select(degree => Draw(degree, n, random))];
        BigInteger?[] found = SplitRoots.Find(Array.ConvertAll(roots, own => new SplitPolynomial(FromRoots(own, n), n)), Cancellation);
        Assert.All(roots.Zip(found), pair => Assert.Contains(pair.Second.Value, pair.First));
    }

    [Theory]
    [InlineData("2^127-1", 1)]
    [InlineData("(2^61-1)*(2^89-1)", 0)]
    public void A_spoiled_polynomial_or_a_composite_modulus_yields_no_false_root(string modulus, int error)
    {
        BigInteger n = NumberExpression.Parse(modulus);
        BigInteger[] f = FromRoots(Draw(11, n, new SeededRandom(22)), n);
        f[0] += error;
        BigInteger? root = SplitRoots.Find([new SplitPolynomial(f, n)], Cancellation)[0];
        Assert.True(root is null || f.Reverse().Aggregate((value, coefficient) => ((value * root.Value) + coefficient) % n).IsZero);
    }

    [Theory]
    [InlineData(2, 3000)]
    [InlineData(17, 3000)]
    [InlineData(32, 1500)]
    [InlineData(101, 5000)]
    [InlineData(7, 60_000)]
    public void Both_ways_to_square_modulo_a_polynomial_give_the_power_at_its_roots(int degree, int bits)
    {
        const int Squarings = 24;
        var random = new SeededRandom(24);
        BigInteger n = random.Below(BigInteger.One << bits) | 1, exponent = n >> ((int)n.GetBitLength() - 1 - Squarings);
        BigInteger[] roots = Draw(degree, n, random), f = FromRoots(roots, n);
        foreach (bool isFast in new[] { false, true })
        {
            BigInteger[] power = CharacterPower.Advance(CharacterPower.Start(degree), ..10, f, n, 0, Cancellation, isFast);
            power = CharacterPower.Advance(power, 10..Squarings, f, n, 0, Cancellation, isFast);
            Assert.All(roots[..2], root => Assert.Equal(
                BigInteger.ModPow(root, exponent, n),
                power.Reverse().Aggregate((value, next) => Big.Mod(Big.Multiply(value, root) + next, n))));
        }
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(3400)]
    [InlineData(20_000)]
    public void Sums_of_products_are_those_of_integers(int bits)
    {
        var random = new SeededRandom(23);
        BigInteger n = random.Below(BigInteger.One << bits) | 1;
        RingKind[] kinds = LaneRing.Kernel == LaneKernel.Scalar ? [RingKind.Scalar] : [RingKind.Scalar, RingKind.FourierSpread];
        foreach (RingKind kind in kinds)
        {
            using LaneRing ring = new QuickRings(1).Create(kind, [n], weightLimit: 4);
            var sums = (IProductSums)ring;
            BigInteger[] values = Draw(16, n, random);
            LaneValue[] factors = Array.ConvertAll(values, _ => sums.NewFactor());
            Array.ForEach([.. values.Index()], value => sums.SetFactor(factors[value.Index], ring.New([value.Item])));
            FactorPair[] pairs = [.. factors.Chunk(2).Select(pair => new FactorPair(pair[0], pair[1]))];
            BigInteger[] products = [.. values.Chunk(2).Select(pair => pair[0] * pair[1])];
            LaneValue result = ring.New();
            for (int counts = 24; counts >= 0; counts--)
            {
                (int doubled, int plain) = Math.DivRem(counts, 5);
                sums.SumProducts(result, pairs.AsSpan(0, doubled), pairs.AsSpan(4, plain));
                BigInteger[] terms = [.. products[..doubled], .. products[..doubled], .. products[4..(4 + plain)]];
                Assert.Equal(terms.Aggregate(BigInteger.Zero, BigInteger.Add) % n, ring.Store(result)[0]);
            }
        }
    }

    private static BigInteger[] Draw(int count, BigInteger n, SeededRandom random) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Below(n))];

    private static BigInteger[] FromRoots(BigInteger[] roots, BigInteger n) => roots.Aggregate<BigInteger, BigInteger[]>(
        [1], (f, root) => [.. f.Prepend(0).Zip(f.Append(0), (lower, same) => Big.Mod(lower - (root * same), n))]);
}
