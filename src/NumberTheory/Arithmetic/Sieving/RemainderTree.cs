using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>
/// The product of some positive numbers, and the way back from a residue modulo it to one modulo each. That way holds each residue as
/// a fraction of its modulus, and so only multiplies (Bernstein's scaled remainder tree, 2004).
/// </summary>
internal sealed class RemainderTree : IDisposable
{
    /// <summary>The error of a fraction doubles at each level.</summary>
    private const int GuardBits = 64;

    private readonly List<Mpz[]> _levels;
    private readonly LongProducts _products;

    public RemainderTree(IEnumerable<BigInteger> numbers, ProductWatch watch, CancellationToken cancellation)
    {
        _products = new LongProducts(watch);
        _levels = [[.. numbers.Select(number => new Mpz(number))]];
        while (_levels[^1] is { Length: > 1 } below)
        {
            SafePoint.Reach(cancellation);
            _levels.Add(
                [.. below.Chunk(2).Select(pair => pair is [var a, var b] ? _products.Multiply(new(), a, b) : new Mpz().Set(pair[0]))]);
        }
    }

    public Mpz Product => _levels[^1][0];

    public IReadOnlyList<Mpz> Numbers => _levels[0];

    /// <summary>Both ways. At each node the way up takes three transforms, and the way down five.</summary>
    public static double Seconds(int count, int bitsEach)
    {
        long bits = (long)count * bitsEach;
        double seconds = count == 1 ? 0 : LongDivisor.SetUpSeconds(bits) + ((count + 1) * ProductShapes.Seconds(2L * bitsEach, 1, 3));
        for (long nodeBits = 2L * bitsEach; nodeBits < 2 * bits; nodeBits *= 2)
        {
            seconds += (double)bits / Math.Min(nodeBits, bits) * ProductShapes.Seconds(
                Math.Min(nodeBits, bits), products: 5, transforms: 8);
        }

        return seconds;
    }

    /// <summary>Hands each number's index and residue to the caller, in order. The residue lasts only for the call.</summary>
    public void Descend(Mpz residue, Action<int, Mpz> take, CancellationToken cancellation)
    {
        if (_levels.Count == 1)
        {
            take(0, residue);
            return;
        }

        using var fraction = new Mpz();
        LongDivisor.Reciprocal(fraction, Product, PrecisionOf(Product), _products);
        _products.Multiply(fraction, fraction, residue).ShiftRight(fraction, (int)Product.BitLength);
        Descend(_levels.Count - 1, 0, fraction, take, cancellation);
    }

    public void Dispose()
    {
        _products.Dispose();
        _levels.ForEach(level => Array.ForEach(level, node => node.Dispose()));
    }

    private static int PrecisionOf(Mpz node) => (int)node.BitLength + GuardBits;

    private void Descend(int level, int index, Mpz fraction, Action<int, Mpz> take, CancellationToken cancellation)
    {
        Mpz node = _levels[level][index];
        int precision = PrecisionOf(node);
        fraction.LowBits(fraction, precision);
        if (level == 0)
        {
            // The nearest whole number to the fraction times its modulus.
            using var one = new Mpz(1);
            _products.Multiply(fraction, fraction, node).ShiftRight(fraction, precision - 1);
            take(index, fraction.Add(fraction, one).ShiftRight(fraction, 1));
            return;
        }

        Mpz[] below = _levels[level - 1];
        if ((2 * index) + 1 == below.Length)
        {
            Descend(level - 1, 2 * index, fraction, take, cancellation);
            return;
        }

        // A child's fraction is the parent's times the other child, less the whole part, which may therefore wrap.
        SafePoint.Reach(cancellation);
        using Mpz left = new(), right = new();
        _products.Begin(precision, transformsPerProduct: 1.25);
        _products.Set(0, fraction);
        foreach ((Mpz child, int own) in (ReadOnlySpan<(Mpz, int)>)[(left, 0), (right, 1)])
        {
            _products.Set(1, below[(2 * index) + 1 - own]);
            _products.Add(0, 1);
            _products.Take(child).ShiftRight(child, precision - PrecisionOf(below[(2 * index) + own]));
        }

        Descend(level - 1, 2 * index, left, take, cancellation);
        Descend(level - 1, (2 * index) + 1, right, take, cancellation);
    }
}
