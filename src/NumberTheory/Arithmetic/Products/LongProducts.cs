using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>
/// Sums of products of integers, for one thread. Each factor stands in a numbered slot, and is transformed once however often it is used.
/// Short ones are left to the library. No result is proved right: a <see cref="ProductWatch"/> says whether they may be trusted.
/// </summary>
internal sealed class LongProducts(ProductWatch watch) : IDisposable
{
    private readonly List<Spectrum> _spectra = [];
    private readonly List<Mpz> _factors = [];
    private readonly Spectrum _spectrumSum = new();
    private readonly Mpz _sum = new();
    private readonly Mpz _one = new(1);
    private ProductKernel? _kernel;
    private ulong[] _buffer = [];
    private bool _hasTerms;

    /// <summary>
    /// Empties the slots. From here on factors have at most the given number of bits, and sums are taken modulo some 2^n + 1 with n above
    /// that.
    /// So a sum that fits is exact, and a longer one has its top taken from its bottom.
    /// </summary>
    /// <param name="terms">The most in one sum.</param>
    /// <param name="transformsPerProduct">Tells whether the transform repays itself.</param>
    public void Begin(long bits, int terms = 1, double transformsPerProduct = 3)
    {
        bits += 2;
        bool pays = watch.MayTransform
            && transformsPerProduct * ProductShapes.TransformSeconds(bits, terms) < ProductShapes.LibrarySeconds(bits);
        _kernel = pays ? ProductKernel.Of(ProductShapes.For(bits, terms)!) : null;
        if (_buffer.Length < _kernel?.BufferLimbs)
        {
            ArrayPool<ulong>.Shared.Return(_buffer);
            _buffer = ArrayPool<ulong>.Shared.Rent(_kernel.BufferLimbs);
        }
    }

    public void Set(int slot, Mpz value)
    {
        Set(slot, value.Magnitude(), value.Sign);
        GC.KeepAlive(value);
    }

    public void Set(int slot, ReadOnlySpan<ulong> magnitude, int sign = 1)
    {
        while (_factors.Count <= slot)
        {
            _factors.Add(new Mpz());
            _spectra.Add(new Spectrum());
        }

        if (_kernel is null)
        {
            _factors[slot].Set(magnitude, sign < 0);
        }
        else
        {
            _kernel.Transform(_spectra[slot].Fit(_kernel.Doubles), magnitude, sign, _buffer);
        }
    }

    /// <summary>Adds the product of two slots to the sum.</summary>
    public void Add(int left, int right)
    {
        if (_kernel is not null)
        {
            _kernel.Multiply(_spectrumSum.Fit(_kernel.Doubles), _spectra[left], _spectra[right], _hasTerms);
        }
        else
        {
            _ = _hasTerms ? _sum.AddProduct(_factors[left], _factors[right]) : _sum.Multiply(_factors[left], _factors[right]);
        }

        _hasTerms = true;
    }

    /// <summary>Moves the sum to the result, and begins a new one.</summary>
    public Mpz Take(Mpz result)
    {
        Debug.Assert(_hasTerms);
        _hasTerms = false;
        if (_kernel is null)
        {
            return result.Set(_sum);
        }

        double error = 0;
        long carry = _kernel.Recover(_spectrumSum, _buffer, ref error);
        watch.Note(error);
        return Centre(result, carry);
    }

    /// <summary>Reduces a value of up to twice their length as the sums are reduced.</summary>
    public Mpz Wrap(Mpz value)
    {
        // With the nearest quotient by 2^n, two rounds leave a value below 2^(2n) centred.
        for (int round = 0; round < 2 && value.BitLength >= _kernel?.Bits; round++)
        {
            _sum.ShiftRight(value, _kernel.Bits - 1).Add(_sum, _one).ShiftRight(_sum, 1);
            value.Subtract(value, _sum).Subtract(value, _sum.ShiftLeft(_sum, _kernel.Bits));
        }

        return value;
    }

    /// <summary>One whole product, which takes the first two slots. The result may be an operand.</summary>
    public Mpz Multiply(Mpz result, Mpz a, Mpz b)
    {
        // The library is quick where one factor is short.
        const int LongestUnevenness = 16;
        (long shorter, long longer) = (Math.Min(a.BitLength, b.BitLength), Math.Max(a.BitLength, b.BitLength));
        Begin(shorter * LongestUnevenness < longer ? 0 : shorter + longer);
        if (_kernel is null)
        {
            return result.Multiply(a, b);
        }

        Set(0, a);
        Set(1, b);
        Add(0, 1);
        return Take(result);
    }

    /// <summary>
    /// The same for natural numbers that are multiplied once. A transform keeps its twiddles for good, so the longest are spared:
    /// the factors are cut into blocks, and each block of the product is one sum.
    /// </summary>
    public Mpz MultiplyInBlocks(Mpz result, Mpz a, Mpz b)
    {
        const int ShortestBlockLimbs = 1 << 15, MostBlocks = 8;
        int longer = Math.Max(a.Magnitude().Length, b.Magnitude().Length);
        if (longer <= ShortestBlockLimbs)
        {
            return Multiply(result, a, b);
        }

        int limbs = Math.Max(ShortestBlockLimbs, (int)BitOperations.RoundUpToPowerOf2((uint)(longer / MostBlocks) + 1));
        int blocks = (longer + limbs - 1) / limbs;
        Begin((2L * 64 * limbs) + MostBlocks, blocks);
        for (int block = 0; block < blocks; block++)
        {
            Set(block, Block(a.Magnitude(), block));
            Set(blocks + block, Block(b.Magnitude(), block));
        }

        using Mpz column = new();
        result.Set(0);
        for (int place = 2 * (blocks - 1); place >= 0; place--)
        {
            for (int left = Math.Max(0, place - blocks + 1); left <= Math.Min(place, blocks - 1); left++)
            {
                Add(left, blocks + place - left);
            }

            result.ShiftLeft(result, 64 * limbs).Add(result, Take(column));
        }

        return result;

        ReadOnlySpan<ulong> Block(ReadOnlySpan<ulong> all, int index) =>
            all[Math.Min(all.Length, index * limbs)..Math.Min(all.Length, (index + 1) * limbs)];
    }

    public void Dispose()
    {
        _spectra.ForEach(spectrum => spectrum.Dispose());
        _factors.ForEach(factor => factor.Dispose());
        _spectrumSum.Dispose();
        _sum.Dispose();
        _one.Dispose();
        ArrayPool<ulong>.Shared.Return(_buffer);
        _buffer = [];
    }

    /// <summary>The buffer's bits are read as a signed number, so a top bit that is set adds 1 to the carry.</summary>
    private Mpz Centre(Mpz result, long carry)
    {
        (int whole, int rest) = Math.DivRem(_kernel!.Bits - 1, 64);
        Span<ulong> limbs = _buffer.AsSpan(0, whole + 1);
        long top = (long)limbs[^1] << (63 - rest) >> (63 - rest);
        limbs[^1] = (ulong)top;
        if (top < 0)
        {
            Complement(limbs);
        }

        // The complement is the magnitude less 1.
        result.Set(limbs, isNegative: top < 0);
        long correction = top < 0 ? carry + 2 : carry;
        return correction == 0 ? result : result.Subtract(result, _sum.Set(correction));
    }

    private static void Complement(Span<ulong> limbs)
    {
        Span<Vector<ulong>> vectors = MemoryMarshal.Cast<ulong, Vector<ulong>>(limbs);
        foreach (ref Vector<ulong> vector in vectors)
        {
            vector = ~vector;
        }

        foreach (ref ulong limb in limbs[(vectors.Length * Vector<ulong>.Count)..])
        {
            limb = ~limb;
        }
    }
}
