using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Transforms;

/// <summary>
/// Integers modulo p, held as residues modulo word primes whose product M exceeds 2^26·p². Sums of up to
/// 2^24 products need no carries, and <see cref="Reduce"/> brings them back to about p/2 without leaving
/// the residues, by the explicit Chinese remainder theorem (Montgomery and Silverman 1990; Bernstein 1995).
/// </summary>
internal sealed class ResidueSystem
{
    private const int Lanes = ResidueLanes.Count;
    private const int HeadroomBits = 27;
    private const int FractionBits = 110;
    private const double QuotientSplit = 4096;
    private const int Interleave = 4;
    private const double BitsPerPrime = ResidueBlock.PrimeBits - 0.01;

    // Rounding at exactly one half would give 1/2 mod p, a common value, two forms.
    private const double RoundingOffset = 0.0123456789;

    private readonly int _primeCount;
    private readonly int _rows;

    // With M_i = M/m_i: M_i mod p for each prime, then −M mod p, −4096p and −p.
    private readonly BigInteger[] _terms;
    private readonly double[] _termResidues;

    // Per block, four vectors: 1/M_i mod m_i, 1/m_i, and the high and low parts of (M_i mod p)/p.
    private readonly double[] _weights;
    private readonly double _wrapFraction;

    /// <summary>With <paramref name="extraBits"/>, sums may be that many bits longer.</summary>
    public ResidueSystem(BigInteger modulus, int extraBits = 0)
    {
        Modulus = modulus;
        _primeCount = PrimesFor(SumBits(modulus) + extraBits);
        _rows = _primeCount + 3;
        Blocks = new ResidueBlock[(_primeCount + Lanes - 1) / Lanes];
        BigInteger product = BigInteger.One;
        for (int i = 0; i < _primeCount; i++)
        {
            Blocks[i / Lanes] = ResidueBlock.At(i / Lanes);
            product *= Blocks[i / Lanes].Primes[i % Lanes];
        }

        Width = Blocks.Length * Lanes;
        _weights = new double[4 * Width];
        _terms = new BigInteger[_rows];
        for (int i = 0; i < _primeCount; i++)
        {
            SetWeights(i, product);
        }

        _terms[^3] = Centre(-product);
        _terms[^2] = -modulus * (int)QuotientSplit;
        _terms[^1] = -modulus;
        _wrapFraction = Fraction(_terms[^3]).High;
        _termResidues = TermResiduesByBlock();
    }

    public BigInteger Modulus { get; }

    public ResidueBlock[] Blocks { get; }

    /// <summary>The doubles that one number takes.</summary>
    public int Width { get; }

    /// <summary>The extra bits that the idle lanes of the last block can give.</summary>
    public static int SpareBits(BigInteger modulus)
    {
        int lanes = (PrimesFor(SumBits(modulus)) + Lanes - 1) / Lanes * Lanes;
        return (int)Math.Ceiling(lanes * BitsPerPrime) - 1 - SumBits(modulus);
    }

    public void Load(BigInteger value, Span<double> residues) => ResidueVectors.FromInteger(Blocks, Centre(value), residues);

    /// <summary>The value in [0, p).</summary>
    public BigInteger Store(ReadOnlySpan<double> residues)
    {
        Span<double> digits = stackalloc double[Width + Lanes];
        Decompose(residues, digits);
        BigInteger sum = BigInteger.Zero;
        for (int row = 0; row <= _primeCount; row++)
        {
            sum += _terms[row] * (long)digits[row];
        }

        return Big.Mod(sum, Modulus);
    }

    /// <summary>
    /// Reduces each number to at most 0.52p in size. A multiple of p becomes all zeros; any other class
    /// has one reduced form, except with a probability near 2^−38.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce(Span<double> numbers)
    {
        int pitch = Width + Lanes;
        Span<double> digits = stackalloc double[Interleave * pitch];
        for (; numbers.Length >= Interleave * Width; numbers = numbers[(Interleave * Width)..])
        {
            for (int i = 0; i < Interleave; i++)
            {
                Decompose(numbers[(i * Width)..], digits[(i * pitch)..]);
            }

            CombineFour(digits, pitch, ResidueBlock.Vectors(numbers));
        }

        for (; !numbers.IsEmpty; numbers = numbers[Width..])
        {
            Decompose(numbers, digits);
            CombineOne(digits, ResidueBlock.Vectors(numbers));
        }
    }

    private static int SumBits(BigInteger modulus) => (2 * (int)modulus.GetBitLength()) + HeadroomBits;

    private static int PrimesFor(int bits) => (int)(bits / BitsPerPrime) + 1;

    // Finds digits with x ≡ Σ digit·term (mod p) and a sum near 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decompose(ReadOnlySpan<double> residues, Span<double> digits)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(residues);
        Span<Vector512<double>> target = ResidueBlock.Vectors(digits);
        ref Vector512<double> weights = ref MemoryMarshal.GetReference(ResidueBlock.Vectors(_weights.AsSpan()));
        Vector512<double> wraps = default, quotientHigh = default, quotientLow = default;
        ResidueBlock[] blocks = Blocks;
        for (int block = 0; block < blocks.Length; block++, weights = ref Unsafe.Add(ref weights, 4))
        {
            Vector512<double> digit = blocks[block].Lanes.Multiply(source[block], weights), fraction = Unsafe.Add(ref weights, 2);
            target[block] = digit;
            wraps = Vector512.FusedMultiplyAdd(digit, Unsafe.Add(ref weights, 1), wraps);
            Vector512<double> high = Vector512.Round(digit * (fraction * (1 / QuotientSplit)));
            quotientHigh += high;
            Vector512<double> low = Vector512.FusedMultiplyAdd(digit, fraction, high * -QuotientSplit);
            quotientLow += Vector512.FusedMultiplyAdd(digit, Unsafe.Add(ref weights, 3), low);
        }

        double wrapCount = Math.Round(Vector512.Sum(wraps));
        digits[_primeCount] = wrapCount;
        digits[_primeCount + 1] = Vector512.Sum(quotientHigh);
        digits[_primeCount + 2] = Math.Round(Vector512.Sum(quotientLow) + RoundingOffset + (wrapCount * _wrapFraction));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CombineOne(ReadOnlySpan<double> digits, Span<Vector512<double>> target)
    {
        ref Vector512<double> term = ref MemoryMarshal.GetReference(ResidueBlock.Vectors(_termResidues.AsSpan()));
        for (int block = 0; block < Blocks.Length; block++)
        {
            Vector512<double> total = default;
            for (int row = 0; row < _rows;)
            {
                ProductSum sum = new(total);
                for (int end = Math.Min(_rows, row + ProductSum.Capacity); row < end; row++, term = ref Unsafe.Add(ref term, 1))
                {
                    sum.Add(Vector512.Create(digits[row]), term);
                }

                total = sum.Centred(Blocks[block].Lanes);
            }

            target[block] = total;
        }
    }

    // Four numbers share each load of the table, which outgrows the caches at a few thousand bits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CombineFour(ReadOnlySpan<double> digits, nint pitch, Span<Vector512<double>> target)
    {
        ref Vector512<double> term = ref MemoryMarshal.GetReference(ResidueBlock.Vectors(_termResidues.AsSpan()));
        int blocks = Blocks.Length;
        for (int block = 0; block < blocks; block++)
        {
            ResidueLanes lanes = Blocks[block].Lanes;
            Vector512<double> total0 = default, total1 = default, total2 = default, total3 = default;
            ref double digit = ref MemoryMarshal.GetReference(digits);
            for (int rows = _rows; rows > 0; rows -= ProductSum.Capacity)
            {
                ProductSum sum0 = new(total0), sum1 = new(total1), sum2 = new(total2), sum3 = new(total3);
                for (int left = Math.Min(rows, ProductSum.Capacity); left > 0; left--)
                {
                    Vector512<double> factor = term;
                    sum0.Add(Vector512.Create(digit), factor);
                    sum1.Add(Vector512.Create(Unsafe.Add(ref digit, pitch)), factor);
                    sum2.Add(Vector512.Create(Unsafe.Add(ref digit, 2 * pitch)), factor);
                    sum3.Add(Vector512.Create(Unsafe.Add(ref digit, 3 * pitch)), factor);
                    term = ref Unsafe.Add(ref term, 1);
                    digit = ref Unsafe.Add(ref digit, 1);
                }

                total0 = sum0.Centred(lanes);
                total1 = sum1.Centred(lanes);
                total2 = sum2.Centred(lanes);
                total3 = sum3.Centred(lanes);
            }

            target[block] = total0;
            target[block + blocks] = total1;
            target[block + (2 * blocks)] = total2;
            target[block + (3 * blocks)] = total3;
        }
    }

    private void SetWeights(int index, BigInteger product)
    {
        ulong prime = Blocks[index / Lanes].Primes[index % Lanes];
        BigInteger others = product / prime;
        _terms[index] = Centre(others);
        int at = (index / Lanes * 4 * Lanes) + (index % Lanes);
        _weights[at] = ResidueBlock.Centre(Words.ModPow((ulong)(others % prime), prime - 2, prime), prime);
        _weights[at + Lanes] = 1.0 / prime;
        (_weights[at + (2 * Lanes)], _weights[at + (3 * Lanes)]) = Fraction(_terms[index]);
    }

    private double[] TermResiduesByBlock()
    {
        double[] table = new double[_rows * Width], residues = new double[Width];
        for (int row = 0; row < _rows; row++)
        {
            ResidueVectors.FromInteger(Blocks, _terms[row], residues);
            for (int block = 0; block < Blocks.Length; block++)
            {
                Array.Copy(residues, block * Lanes, table, ((block * _rows) + row) * Lanes, Lanes);
            }
        }

        return table;
    }

    private (double High, double Low) Fraction(BigInteger numerator)
    {
        BigInteger scaled = (numerator << FractionBits) / Modulus;
        double high = (double)scaled;
        return (Math.ScaleB(high, -FractionBits), Math.ScaleB((double)(scaled - new BigInteger(high)), -FractionBits));
    }

    private BigInteger Centre(BigInteger value)
    {
        value = Big.Mod(value, Modulus);
        return value << 1 > Modulus ? value - Modulus : value;
    }
}
