using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Polynomials;

/// <summary>
/// Holds an element of F_p[z]/(modulus), of degree n ≥ 2, as the values of its polynomial at z = 0, …, 2n − 2 (Toom 1963).
/// Those determine a product too, so sums and products go value by value, as in F_p, and only a reduction needs coordinates.
/// </summary>
internal sealed class ValueForm
{
    // The residue system reduces four numbers at a time, and the coordinates of this many elements stay in the first cache.
    private const int Batch = 4;

    private readonly int _degree;
    private readonly ResidueMatrix _toValues;
    private readonly ResidueMatrix _toCoordinates;

    // Null where the residues have room for the terms from z^n on to be folded unreduced, which _toCoordinates then does.
    private readonly (ResidueMatrix ToTerms, ResidueMatrix Fold)? _overflow;

    public ValueForm(BigInteger p, IReadOnlyList<BigInteger> modulus)
    {
        int n = _degree = modulus.Count - 1;
        BigInteger[][] highPowers = HighPowers(p, modulus);
        int growthBits = (int)(n * highPowers.Max(power => power.Max(BigInteger.Abs))).GetBitLength();
        bool foldsUnreduced = growthBits <= ResidueSystem.SpareBits(p);
        Residues = new ResidueSystem(p, foldsUnreduced ? growthBits : 0);
        ResidueBlock[] blocks = Residues.Blocks;
        BigInteger[][] lagrange = LagrangeBasis(Points, Big.Product([.. blocks.SelectMany(block => block.Primes)]));
        BigInteger Coordinate(int i, int point)
        {
            BigInteger sum = lagrange[point][i];
            for (int h = 0; foldsUnreduced && h < n - 1; h++)
            {
                sum += lagrange[point][n + h] * highPowers[h][i];
            }

            return sum;
        }

        _toValues = new(blocks, Points, n, (point, i) => BigInteger.Pow(point, i));
        _toCoordinates = new(blocks, n, Points, Coordinate);
        if (!foldsUnreduced)
        {
            var toTerms = new ResidueMatrix(blocks, n - 1, Points, (h, point) => lagrange[point][n + h]);
            _overflow = (toTerms, new(blocks, n, n - 1, (i, h) => highPowers[h][i]));
        }
    }

    /// <summary>The system that holds each value and each coordinate. It has the same blocks as that of F_p.</summary>
    public ResidueSystem Residues { get; }

    public int Points => (2 * _degree) - 1;

    public void ToValues(ReadOnlySpan<double> coordinates, Span<double> elements)
    {
        elements.Clear();
        _toValues.AddProducts(coordinates, elements);
    }

    /// <summary>For reduced elements.</summary>
    public double[] ToCoordinates(ReadOnlySpan<double> elements)
    {
        double[] coordinates = new double[elements.Length / Points * _degree];
        _toCoordinates.AddProducts(elements, coordinates);
        return coordinates;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Span<double> elements)
    {
        int part = Residues.Width, width = Points * part;
        Span<double> scratch = stackalloc double[Batch * width];
        for (int left = elements.Length / width; left > 0; left -= Batch)
        {
            int count = Math.Min(left, Batch);
            Span<double> batch = elements[..(count * width)], coordinates = scratch[..(count * _degree * part)];
            scratch[..(_overflow is null ? coordinates.Length : batch.Length)].Clear();
            _toCoordinates.AddProducts(batch, coordinates);
            if (_overflow is var (toTerms, fold))
            {
                Span<double> terms = scratch[coordinates.Length..batch.Length];
                toTerms.AddProducts(batch, terms);
                Residues.Reduce(terms);
                fold.AddProducts(terms, coordinates);
            }

            Residues.Reduce(coordinates);
            ToValues(coordinates, batch);
            elements = elements[batch.Length..];
        }
    }

    // Row h holds the coordinates of z^(n + h), each at most p/2 in size.
    private static BigInteger[][] HighPowers(BigInteger p, IReadOnlyList<BigInteger> modulus)
    {
        int n = modulus.Count - 1;
        var rows = new BigInteger[n - 1][];
        var power = new BigInteger[n];
        power[^1] = BigInteger.One;
        for (int h = 0; h < rows.Length; h++)
        {
            rows[h] = new BigInteger[n];
            for (int i = 0; i < n; i++)
            {
                BigInteger shifted = i == 0 ? 0 : power[i - 1];
                rows[h][i] = Big.Mod(shifted - (power[^1] * modulus[i]) + (p / 2), p) - (p / 2);
            }

            power = rows[h];
        }

        return rows;
    }

    // Row k holds the polynomial that is 1 at z = k and 0 at the other points, modulo a product of large primes.
    private static BigInteger[][] LagrangeBasis(int points, BigInteger product)
    {
        var vanishing = new BigInteger[points + 1];
        vanishing[0] = BigInteger.One;
        for (int point = 0; point < points; point++)
        {
            for (int i = point + 1; i >= 0; i--)
            {
                vanishing[i] = (i == 0 ? 0 : vanishing[i - 1]) - (point * vanishing[i]);
            }
        }

        var rows = new BigInteger[points][];
        for (int point = 0; point < points; point++)
        {
            var quotient = new BigInteger[points];
            BigInteger carry = 0, value = 0;
            for (int i = points - 1; i >= 0; i--)
            {
                quotient[i] = carry = (carry * point) + vanishing[i + 1];
                value = (value * point) + carry;
            }

            BigInteger scale = Big.Invert(Big.Mod(value, product), product)!.Value;
            rows[point] = Array.ConvertAll(quotient, coefficient => coefficient * scale);
        }

        return rows;
    }
}
