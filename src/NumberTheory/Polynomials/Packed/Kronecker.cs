using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Polynomials.Packed;

/// <summary>
/// Kronecker's substitution: a polynomial becomes its value at 2^slot, so that one product of integers multiplies two.
/// A slot holds a sum of as many products of two coefficients as <paramref name="products"/> says.
/// </summary>
internal readonly struct Kronecker(CoefficientRing ring, int products)
{
    // This many bits can be read with one load from the byte that holds the first.
    private const int MostBitsInOneLoad = 57;

    // A short count would otherwise spend a third of its time on fresh memory.
    private const int LargestKeptScratch = 1 << 18;

    [ThreadStatic]
    private static ulong[]? t_scratch;

    private readonly int _slot = (2 * ring.Bits) + Math.ILogB(products) + 1;

    /// <summary>Without the zeros at the top.</summary>
    public static ReadOnlySpan<ulong> Significant(ReadOnlySpan<ulong> number)
    {
        int length = number.Length;
        while (length > 0 && number[length - 1] == 0)
        {
            length--;
        }

        return number[..length];
    }

    /// <summary>The limbs for the given number of slots, and one more.</summary>
    public int PackedLength(int coefficients) => (int)((long)coefficients * _slot / 64) + 2;

    public ulong[] Pack(ReadOnlySpan<ulong> coefficients)
    {
        ulong[] packed = new ulong[PackedLength(coefficients.Length / ring.Width)];
        Pack(coefficients, packed);
        return packed;
    }

    /// <summary>
    /// Fills the result with coefficients of a·b from the power <paramref name="first"/> on. They lie within the product.
    /// </summary>
    public void Multiply(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b, bool isPacked, int first, Span<ulong> result)
    {
        int leftLength = PackedLength(a.Length / ring.Width), rightLength = isPacked ? b.Length : PackedLength(b.Length / ring.Width);
        Span<ulong> scratch = Scratch(2 * (leftLength + rightLength)), product = scratch[(leftLength + rightLength)..];
        ReadOnlySpan<ulong> left = Significant(Pack(a, scratch[..leftLength]));
        ReadOnlySpan<ulong> right = a == b ? left : Significant(isPacked ? b : Pack(b, scratch.Slice(leftLength, rightLength)));
        Limbs.Multiply(left, right, product);
        product[(left.Length + right.Length)..].Clear();
        Unpack(product, first, result);
    }

    /// <summary>
    /// Fills the result with the slots from <paramref name="first"/> on, reduced. The number reaches one limb beyond them.
    /// </summary>
    public void Unpack(ReadOnlySpan<ulong> packed, int first, Span<ulong> result)
    {
        int slot = _slot, bits = ring.IsPowerOfTwo ? ring.Bits : slot;
        long position = (long)first * slot;
        if (bits <= MostBitsInOneLoad)
        {
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(packed);
            ulong mask = (1UL << bits) - 1;
            for (int i = 0; i < result.Length; i++, position += slot)
            {
                result[i] = (BinaryPrimitives.ReadUInt64LittleEndian(bytes.Slice((int)(position >> 3), 8)) >> (int)(position & 7)) & mask;
            }

            if (!ring.IsPowerOfTwo)
            {
                ring.Reduce(result, 1, result);
            }

            return;
        }

        int width = (bits / 64) + 1, resultWidth = ring.Width;
        ulong topMask = (1UL << (bits % 64)) - 1;
        Span<ulong> wide = stackalloc ulong[width], quotient = stackalloc ulong[width];
        for (int at = 0; at < result.Length; at += resultWidth, position += slot)
        {
            Span<ulong> number = ring.IsPowerOfTwo ? result.Slice(at, width) : wide;
            int word = (int)(position >> 6), shift = (int)(position & 63);
            for (int i = 0; i < number.Length; i++)
            {
                number[i] = (packed[word + i] >> shift) | (packed[word + i + 1] << 1 << (63 - shift));
            }

            number[^1] &= topMask;
            if (!ring.IsPowerOfTwo)
            {
                ring.DivRem(number, quotient, result.Slice(at, resultWidth));
            }
        }
    }

    private static Span<ulong> Scratch(int length)
    {
        ulong[] scratch = t_scratch?.Length >= length ? t_scratch : new ulong[length > LargestKeptScratch ? length : 2 * length];
        t_scratch = length > LargestKeptScratch ? t_scratch : scratch;
        return scratch.AsSpan(0, length);
    }

    private Span<ulong> Pack(ReadOnlySpan<ulong> coefficients, Span<ulong> packed)
    {
        packed.Clear();
        int slot = _slot, width = ring.Width;
        if (slot < 64)
        {
            PackWords(coefficients, slot, packed);
            return packed;
        }

        long position = 0;
        for (int at = 0; at < coefficients.Length; at += width, position += slot)
        {
            int word = (int)(position >> 6), shift = (int)(position & 63);
            ulong pending = packed[word];
            foreach (ulong limb in coefficients.Slice(at, width))
            {
                packed[word++] = pending | (limb << shift);
                pending = limb >> 1 >> (63 - shift);
            }

            packed[word] = pending;
        }

        return packed;
    }

    private static void PackWords(ReadOnlySpan<ulong> coefficients, int slot, Span<ulong> packed)
    {
        ulong pending = 0;
        int word = 0, shift = 0;
        foreach (ulong coefficient in coefficients)
        {
            pending |= coefficient << shift;
            shift += slot;
            if (shift >= 64)
            {
                packed[word++] = pending;
                shift -= 64;
                pending = coefficient >> (slot - shift);
            }
        }

        packed[word] = pending;
    }
}
