using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>How long numbers are cut for <see cref="LongResidues"/>, and what all of them then take.</summary>
/// <param name="ChunkLimbs">0 to leave the divisions to the library.</param>
/// <param name="Terms">The chunks in one sum, at least two.</param>
internal readonly record struct ResiduePlan(int ChunkLimbs, int Terms, double Seconds);

/// <summary>
/// The product of some very long numbers modulo M. Each is a polynomial in X = 2^(chunk's bits), and a table holds the transforms of the
/// first powers of X modulo M (Paterson and Stockmeyer 1973). So a sum costs one transform for each chunk: the lowest is added as it is,
/// and the way back takes its place.
/// </summary>
internal sealed class LongResidues : IDisposable
{
    /// <summary>A sum is below 2^(chunk + modulus + this), and so fills two chunks.</summary>
    private const int SumBits = 8;

    /// <summary>More terms would save little, and take the table out of the caches.</summary>
    private const int MostTerms = 14;

    /// <summary>The table may be this many times as long as the modulus, which bounds a thread's memory.</summary>
    private const int MostTableRatio = 24;

    /// <summary>Any thread has room for a table of this length, which takes 15 MB.</summary>
    private const long HarmlessTableBits = 1 << 25;

    /// <summary>A shorter transform is mostly calls.</summary>
    private const int ShortestTransformBits = 1 << 14;

    /// <summary>Adding a product to a sum, in transforms.</summary>
    private const double ProductShare = 0.25;

    /// <summary>The slot of X^0, which needs none.</summary>
    private const int ChunkSlot = 0;

    private readonly ResiduePlan _plan;
    private readonly LongProducts _sums;
    private readonly LongProducts _products;
    private readonly LongDivisor _divisor;
    private readonly Mpz _sum = new();
    private readonly Mpz _lowest = new();

    private LongResidues(Mpz modulus, ResiduePlan plan, ProductWatch watch)
    {
        int chunkBits = 64 * plan.ChunkLimbs;
        (_plan, _sums, _products) = (plan, new LongProducts(watch), new LongProducts(watch));
        _divisor = new LongDivisor(modulus, chunkBits + SumBits, watch);
        _sums.Begin(chunkBits + modulus.BitLength + SumBits, Slots, transformsPerProduct: 0);
        _sum.Set(1);
        for (int power = 1; power < Slots; power++)
        {
            _sums.Set(power, _divisor.Reduce(_sum.ShiftLeft(_sum, chunkBits)));
        }
    }

    /// <summary>The last sum goes into the next as two more chunks.</summary>
    private int Slots => _plan.Terms + 2;

    /// <summary>The cheapest way for factors of these lengths.</summary>
    public static ResiduePlan Plan(long modulusBits, IReadOnlyCollection<double> factorBits, bool mayTransform)
    {
        double totalBits = factorBits.Sum(), products = Math.Min(factorBits.Count - 1, totalBits / modulusBits);
        double libraryProduct = ProductShapes.LibrarySeconds(2 * modulusBits);
        var best = new ResiduePlan(0, 0, ((2 * totalBits / modulusBits) + (3 * products)) * libraryProduct);
        double product = ProductShapes.Seconds(2 * modulusBits, 1, 3), longest = factorBits.DefaultIfEmpty().Max();
        long bits = Math.Max(ShortestTransformBits, (2 * modulusBits) + 256);
        for (long mostBits = 4 * bits; mayTransform && bits <= mostBits
            && ProductShapes.For(bits, MostTerms) is { } shape; bits = shape.Bits + 1)
        {
            long chunk = (shape.Bits - modulusBits - SumBits - 2) / 64 * 64;
            double transform = ProductShapes.TransformSeconds(bits, MostTerms), reduction = LongDivisor.Seconds(modulusBits, chunk);
            double chunks = factorBits.Sum(length => length > chunk ? Math.Ceiling(length / chunk) : 0);
            double sums = factorBits.Count(length => length > chunk);
            double fixedPart = LongDivisor.SetUpSeconds(chunk) + (products * (product + reduction)) + (sums * reduction);
            long mostSlots = Math.Min(MostTerms, Math.Max(HarmlessTableBits, MostTableRatio * modulusBits) / shape.Bits);
            for (int terms = 2; terms <= Math.Min(mostSlots - 2, Math.Max(2, Math.Ceiling(longest / chunk))); terms++)
            {
                double laterSums = Math.Max(0, (chunks / terms) - (sums / 2));
                double transforms = ((chunks + laterSums - sums) * (1 + ProductShare)) + laterSums + sums;
                double seconds = fixedPart + (transforms * transform) + ((terms + 1) * (reduction + transform));
                best = seconds < best.Seconds ? new ResiduePlan((int)(chunk / 64), terms, seconds) : best;
            }
        }

        return best;
    }

    /// <summary>The residue of the factors' product.</summary>
    public static Mpz Of(IEnumerable<ulong[]> factors, Mpz modulus, ResiduePlan plan, ProductWatch watch, CancellationToken cancellation)
    {
        using LongResidues? residues = plan.ChunkLimbs == 0 ? null : new LongResidues(modulus, plan, watch);
        using var factor = new Mpz();
        var product = new Mpz(1);
        foreach (ulong[] limbs in factors)
        {
            SafePoint.Reach(cancellation);
            _ = residues is null
                ? product.Multiply(product, factor.Set(limbs).Mod(factor, modulus)).Mod(product, modulus)
                : residues.MultiplyBy(product, limbs, cancellation);
        }

        return product;
    }

    public void Dispose()
    {
        _sums.Dispose();
        _products.Dispose();
        _divisor.Dispose();
        _sum.Dispose();
        _lowest.Dispose();
    }

    private Mpz MultiplyBy(Mpz product, ReadOnlySpan<ulong> factor, CancellationToken cancellation)
    {
        // Horner's rule, from the top.
        int sumLimbs = _plan.Terms * _plan.ChunkLimbs, start = Math.Max(0, factor.Length - _plan.ChunkLimbs - 1) / sumLimbs * sumLimbs;
        _sum.Set(factor.Length <= _plan.ChunkLimbs ? factor : []);
        for (int end = factor.Length; factor.Length > _plan.ChunkLimbs && end > 0; end = start, start -= sumLimbs)
        {
            SafePoint.Reach(cancellation);
            AddChunks(_sum.Magnitude(), firstPower: _plan.Terms);
            AddChunks(factor[(start + _plan.ChunkLimbs)..end], firstPower: 1);
            _sums.Take(_sum).Add(_sum, _lowest.Set(factor.Slice(start, _plan.ChunkLimbs)));
        }

        return _divisor.Reduce(_products.Multiply(product, product, _divisor.Reduce(_sum)));
    }

    private void AddChunks(ReadOnlySpan<ulong> limbs, int firstPower)
    {
        for (int start = 0, power = firstPower; start < limbs.Length; start += _plan.ChunkLimbs, power++)
        {
            _sums.Set(ChunkSlot, limbs.Slice(start, Math.Min(_plan.ChunkLimbs, limbs.Length - start)));
            _sums.Add(power, ChunkSlot);
        }
    }
}
