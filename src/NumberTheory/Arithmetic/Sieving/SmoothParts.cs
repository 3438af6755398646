using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>
/// Trial division of many numbers at once: the product of the primes is reduced modulo the product of the numbers, then
/// modulo each (Franke, Kleinjung, Morain and Wirth 2004). The first part costs little more for many numbers than for few.
/// </summary>
internal static class SmoothParts
{
    /// <summary>What one call takes in memory, for each bit of its numbers. Most of it is transforms.</summary>
    public const double BytesPerBit = 32;

    /// <summary>
    /// For each positive number, its largest divisor made of primes up to the bound. A rounding error that goes unnoticed would
    /// yield a smaller divisor.
    /// </summary>
    public static BigInteger[] Compute(IReadOnlyList<BigInteger> numbers, long bound, CancellationToken cancellation = default) =>
        Compute(numbers, new PrimeShare(bound), cancellation);

    /// <summary>The same for a share of the primes.</summary>
    public static BigInteger[] Compute(IReadOnlyList<BigInteger> numbers, PrimeShare primes, CancellationToken cancellation)
    {
        int bits = numbers.Sum(number => (int)number.GetBitLength());
        return bits == 0 ? [] : Compute(numbers, primes, ProductWatch.Pays(bits, BitsOf(primes).Sum() / bits), cancellation);
    }

    /// <summary>The same for at least one number, with the transform or without.</summary>
    public static BigInteger[] Compute(
        IReadOnlyList<BigInteger> numbers, PrimeShare primes, bool mayTransform, CancellationToken cancellation) =>
        ProductWatch.Run(mayTransform, watch =>
        {
            using var tree = new RemainderTree(numbers, watch, cancellation);
            long bits = tree.Product.BitLength;
            ResiduePlan plan = LongResidues.Plan(bits, BitsOf(primes), watch.MayTransform);
            IEnumerable<ulong[]> factors = PrimeProducts.Of(primes, bits, turn: (int)(numbers[0] % int.MaxValue));
            using Mpz residue = LongResidues.Of(factors, tree.Product, plan, watch, cancellation);
            return PartsFrom(residue, tree, watch, cancellation);
        });

    /// <summary>What it takes once the primes' products are made.</summary>
    public static double Seconds(int count, int bitsEach, PrimeShare primes)
    {
        double divisors = Math.Ceiling((double)count / BatchEuclid.Width) * BatchEuclid.Width * BatchEuclid.Seconds(bitsEach, 0);
        return LongResidues.Plan((long)count * bitsEach, BitsOf(primes), mayTransform: true).Seconds
            + RemainderTree.Seconds(count, bitsEach) + divisors;
    }

    private static List<double> BitsOf(PrimeShare primes) =>
        primes.Spans().ConvertAll(span => (span.Bound - span.Above) * PrimeProducts.BitsPerInteger);

    private static BigInteger[] PartsFrom(Mpz residue, RemainderTree tree, ProductWatch watch, CancellationToken cancellation)
    {
        using var euclid = new BatchEuclid(watch);
        var parts = new BigInteger[tree.Numbers.Count];
        tree.Descend(residue, Take, cancellation);
        return parts;

        void Take(int index, Mpz remainder)
        {
            int lane = index % BatchEuclid.Width;
            euclid.Pairs[lane].A.Set(tree.Numbers[index]);
            euclid.Pairs[lane].B.Set(remainder);
            if (lane == BatchEuclid.Width - 1 || index == parts.Length - 1)
            {
                euclid.Gcd(lane + 1);
                for (int i = 0; i <= lane; i++)
                {
                    parts[index - lane + i] = FullPowers(tree.Numbers[index - lane + i], euclid.Pairs[i].A);
                }
            }
        }
    }

    private static BigInteger FullPowers(Mpz number, Mpz common)
    {
        using Mpz rest = new(), part = new(1);
        rest.Set(number);
        while (common.Gcd(common, rest).BitLength > 1)
        {
            part.Multiply(part, common);
            rest.Divide(rest, common);
        }

        return part.ToBigInteger();
    }
}
