using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Downrun.NumberTheory.Arithmetic.Transforms;

/// <summary>
/// Numbers that lie <paramref name="stride"/> doubles apart. A stride of 0 repeats one; a negative one ends at the first.
/// </summary>
internal readonly ref struct Strided(ReadOnlySpan<double> values, int stride)
{
    private readonly ReadOnlySpan<double> _values = values;

    public int Stride { get; } = stride;

    /// <summary>The number to begin with, after checking that all of them lie within the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double First(int count, int width)
    {
        int reach = Math.Abs(Stride) * (count - 1);
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(_values[..(reach + width)]), Stride < 0 ? reach : 0);
    }
}

/// <summary>Sums and products of integers, each held as its centred residues modulo the primes of some blocks.</summary>
internal static class ResidueVectors
{
    private const int Lanes = ResidueLanes.Count;

    /// <summary>sums[i] += factor·terms[i], for a factor of at most 32 in size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiples(ResidueBlock[] blocks, ReadOnlySpan<double> terms, int factor, Span<double> sums)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(terms);
        Span<Vector512<double>> target = ResidueBlock.Vectors(sums);
        var scale = Vector512.Create((double)factor);
        for (int block = 0; block < blocks.Length; block++)
        {
            ResidueLanes lanes = blocks[block].Lanes;
            for (int i = block; i < source.Length; i += blocks.Length)
            {
                target[i] = lanes.Centre(Vector512.FusedMultiplyAdd(source[i], scale, target[i]));
            }
        }
    }

    /// <summary>sums[i] += a[i]·b[i], for residues below 2^52 in a and b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(ReadOnlySpan<ResidueBlock> blocks, Strided a, Strided b, Span<double> sums, int sumStride, int count)
    {
        if (count <= 0)
        {
            return;
        }

        int width = blocks.Length * Lanes;
        ref double x = ref a.First(count, width), y = ref b.First(count, width), z = ref new Strided(sums, sumStride).First(count, width);
        for (int block = 0; block < blocks.Length; block++)
        {
            ResidueLanes lanes = blocks[block].Lanes;
            nint i = block * Lanes, j = i, k = i;
            for (int left = count; left > 0; left--, i += a.Stride, j += b.Stride, k += sumStride)
            {
                lanes.Centre(lanes.Multiply(Load(ref x, i), Load(ref y, j)) + Load(ref z, k)).StoreUnsafe(ref z, (nuint)k);
            }
        }
    }

    /// <summary>sum += Σ a[i]·b[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddDot(ResidueBlock[] blocks, Strided a, Strided b, int count, Span<double> sum)
    {
        if (count <= 0)
        {
            return;
        }

        int width = blocks.Length * Lanes;
        ref double x = ref a.First(count, width), y = ref b.First(count, width);
        Span<Vector512<double>> target = ResidueBlock.Vectors(sum);
        nint xStride = a.Stride, yStride = b.Stride;
        for (int block = 0; block < blocks.Length; block++)
        {
            ResidueLanes lanes = blocks[block].Lanes;
            nint i = block * Lanes, j = i;
            Vector512<double> total = target[block];
            if (count % 2 == 1)
            {
                total = lanes.Centre(total + lanes.Multiply(Load(ref x, i), Load(ref y, j)));
                i += xStride;
                j += yStride;
            }

            // Two sums side by side hide the latency of each.
            for (int pairs = count / 2; pairs > 0; pairs -= ProductSum.Capacity)
            {
                ProductSum even = new(total), odd = new(Vector512<double>.Zero);
                for (int left = Math.Min(pairs, ProductSum.Capacity); left > 0; left--, i += 2 * xStride, j += 2 * yStride)
                {
                    even.Add(Load(ref x, i), Load(ref y, j));
                    odd.Add(Load(ref x, i + xStride), Load(ref y, j + yStride));
                }

                total = lanes.Centre(even.Centred(lanes) + odd.Centred(lanes));
            }

            target[block] = total;
        }
    }

    /// <summary>Writes the residues of any integer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromInteger(ResidueBlock[] blocks, BigInteger value, Span<double> residues)
    {
        const int DigitBytes = 6;
        BigInteger size = BigInteger.Abs(value);
        int digits = (size.GetByteCount(isUnsigned: true) + DigitBytes - 1) / DigitBytes;
        int length = (digits * DigitBytes) + sizeof(ulong);
        Span<byte> bytes = length <= 256 ? stackalloc byte[256] : new byte[length];
        size.TryWriteBytes(bytes, out _, isUnsigned: true);
        Span<Vector512<double>> target = ResidueBlock.Vectors(residues)[..blocks.Length];
        target.Clear();
        var radix = Vector512.Create((double)(1L << (8 * DigitBytes)));
        for (int i = digits - 1; i >= 0; i--)
        {
            long digit = BinaryPrimitives.ReadInt64LittleEndian(bytes[(i * DigitBytes)..]) & ((1L << (8 * DigitBytes)) - 1);
            var term = Vector512.Create((double)(digit * value.Sign));
            for (int block = 0; block < blocks.Length; block++)
            {
                ResidueLanes lanes = blocks[block].Lanes;
                target[block] = lanes.Centre(lanes.Centre(target[block] * radix) + term);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Load(ref double start, nint offset) => Vector512.LoadUnsafe(ref Unsafe.Add(ref start, offset));
}
