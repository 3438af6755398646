using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Primality;

/// <summary>Division by small primes.</summary>
internal static class TrialDivision
{
    private const int PrimesPerBlock = 64;
    private const int TableBound = 1 << 10;

    private static readonly int[] Table = [.. SmallPrimes.Between(2, TableBound)];

    /// <summary>The primes from <paramref name="from"/> to <paramref name="to"/> that divide the positive n, in order.</summary>
    public static IEnumerable<int> PrimeDivisors(BigInteger n, int from, int to, CancellationToken cancellation)
    {
        using Mpz whole = new(n), product = new(), rest = new();
        IEnumerable<int> primes = from <= 2 && to == TableBound ? Table : SmallPrimes.Between(from, to);
        foreach (int[] block in primes.Chunk(PrimesPerBlock))
        {
            cancellation.ThrowIfCancellationRequested();

            // One long division leaves a short number with the same residues.
            Mpz reduced = whole;
            if (n.GetBitLength() > 32 * PrimesPerBlock)
            {
                product.Set(1);
                Array.ForEach(block, prime => product.Multiply(product, prime));
                reduced = rest.Mod(whole, product);
            }

            foreach (int prime in block)
            {
                if (reduced.Residue((ulong)prime) == 0)
                {
                    yield return prime;
                }
            }
        }
    }
}
