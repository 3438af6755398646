using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Tests.Arithmetic;

public class BatchTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(20, 19)]
    [InlineData(299, 8)]
    [InlineData(301, 3)]
    [InlineData(1501, 1)]
    public void Powers_match_BigInteger(int bits, int count)
    {
        var random = new SeededRandom((ulong)bits);
        BigInteger top = BigInteger.One << bits;
        foreach (BigInteger largestBase in new[] { 3, 1 << 20, top })
        {
            Power Draw(int i)
            {
                BigInteger value = i == 0 ? -largestBase : random.Below(largestBase);
                BigInteger exponent = i switch
                {
                    0 => top - 1,
                    2 => BigInteger.Zero,
                    _ => random.Below(top >> i),
                };
                return new Power(value, exponent, random.Below(top >> i) | 3);
            }

            Power[] powers = [.. Enumerable.Range(0, count).Select(Draw)];
            Assert.Equal(
                powers.Select(p => (BigInteger.ModPow(p.Base, p.Exponent, p.Modulus) + p.Modulus) % p.Modulus),
                LanePowers.Compute(powers, Cancellation));
        }
    }

    [Fact]
    public void Lucas_values_follow_their_recurrence()
    {
        BigInteger modulus = (BigInteger.One << 200) - 1, p = BigInteger.Pow(7, 70);
        List<BigInteger> expected = [2, p];
        while (expected.Count < 70)
        {
            expected.Add(((p * expected[^1]) + modulus - expected[^2]) % modulus);
        }

        Assert.Equal(expected, LanePowers.LucasV([.. expected.Select((_, k) => new Power(p, k, modulus))], Cancellation));
    }

    [Fact]
    public void Square_roots_exist_exactly_for_residues_whatever_power_of_two_divides_p_minus_one()
    {
        var random = new SeededRandom(3);
        var squares = new List<(BigInteger Value, BigInteger Modulus)>();
        foreach (int twos in new[] { 1, 2, 3, 4, 8, 9, 11, 12, 13, 96, 200 })
        {
            BigInteger p = ((random.Below(BigInteger.One << (260 - twos)) | 1) << twos) + 1;
            while (Screening.Run(p, Cancellation) is not null)
            {
                p += BigInteger.One << (twos + 1);
            }

            squares.AddRange(Enumerable.Range(-4, 14).Select(i => (i < 5 ? i : random.Below(p), p)));
        }

        var smallModuli = SmallPrimes.Between(3, 100).Append(7681);
        squares.AddRange(smallModuli.SelectMany(p => Enumerable.Range(0, 100).Select(a => ((BigInteger)a, (BigInteger)p))));
        foreach (var ((value, p), root) in squares.Zip(SquareRoots.Compute(squares, Cancellation)))
        {
            Assert.Equal(BigInteger.ModPow(value + p, p / 2, p) <= 1, root.HasValue);
            Assert.True(root is null || ((root * root) - value) % p == 0, $"root of {value} modulo {p}");
        }
    }

    [Fact]
    public void Square_roots_modulo_composites_end_and_are_never_wrong()
    {
        BigInteger[] moduli = [9, 561, 1093 * 1093, 1729, (BigInteger.One << 128) + 1, BigInteger.Pow((BigInteger.One << 127) - 1, 2)];
        (BigInteger Value, BigInteger Modulus)[] squares =
            [.. moduli.SelectMany(n => Enumerable.Range(1, 9).Select(a => ((BigInteger)a, n)))];
        Assert.All(squares.Zip(SquareRoots.Compute(squares, Cancellation)), pair =>
            Assert.True(pair.Second is null || ((pair.Second * pair.Second) - pair.First.Value) % pair.First.Modulus == 0));
    }

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(4096, 37)]
    public void Smooth_parts_match_trial_division(int bound, int count)
    {
        var random = new SeededRandom((ulong)count);
        BigInteger Draw(int i) => (random.Below(BigInteger.One << 400) + 1) * BigInteger.Pow(997, i % 4);
        BigInteger[] numbers = [.. Enumerable.Range(0, count).Select(Draw)];
        Assert.Equal(numbers.Select(ByTrialDivision), SmoothParts.Compute(numbers, bound, Cancellation));

        BigInteger ByTrialDivision(BigInteger number)
        {
            BigInteger part = 1;
            for (int divisor = 2; divisor <= bound; divisor++)
            {
                for (; number % divisor == 0; number /= divisor)
                {
                    part *= divisor;
                }
            }

            return part;
        }
    }
}
