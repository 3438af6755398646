using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Downrun.NumberTheory.Polynomials.Galois;

/// <summary>Characteristic 2: a coordinate is a bit, and a product is carry-less, with Barrett's reduction.</summary>
internal sealed class BinaryField : GaloisField
{
    private readonly int _words;
    private readonly ulong[] _modulus;

    // The quotient of z^2n by the modulus.
    private readonly ulong[] _reciprocal;

    public BinaryField(BigInteger[] modulus)
        : base(2, modulus)
    {
        _words = (Degree / 64) + 1;
        _modulus = Encode(modulus);
        _reciprocal = new ulong[_words];
        ulong[] rest = new ulong[(2 * _words) + 1];
        Flip(rest, 2 * Degree);
        for (int shift = Degree; shift >= 0; shift = DegreeOf(rest, Degree + shift) - Degree)
        {
            Flip(_reciprocal, shift);
            AddShifted(rest, _modulus, shift);
        }
    }

    /// <summary>The carry-less product for processors that have no instruction for it.</summary>
    public static (ulong Low, ulong High) MultiplyByShifts(ulong a, ulong b)
    {
        ulong low = 0, high = 0;
        for (int shift = 0; a != 0; a >>= 1, shift++)
        {
            ulong term = b * (a & 1);
            low ^= term << shift;
            high ^= term >> 1 >> (63 - shift);
        }

        return (low, high);
    }

    public override ulong[] Encode(ReadOnlySpan<BigInteger> coordinates)
    {
        ulong[] bits = new ulong[_words];
        for (int i = 0; i < coordinates.Length; i++)
        {
            bits[i / 64] |= coordinates[i].IsZero ? 0 : 1UL << i;
        }

        return bits;
    }

    public override BigInteger[] Decode(ulong[] a)
    {
        var coordinates = new BigInteger[Degree];
        for (int i = 0; i < coordinates.Length; i++)
        {
            coordinates[i] = (int)((a[i / 64] >> i) & 1);
        }

        return coordinates;
    }

    public override ulong[] Add(ulong[] a, ulong[] b)
    {
        ulong[] sum = new ulong[_words];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = a[i] ^ b[i];
        }

        return sum;
    }

    public override ulong[] Subtract(ulong[] a, ulong[] b) => Add(a, b);

    public override ulong[] Multiply(ulong[] a, ulong[] b)
    {
        ulong[] product = Product(a, b);
        ulong[] quotient = HighPart(Product(HighPart(product), _reciprocal));
        return Add(product, Product(quotient, _modulus));
    }

    // Euclid's algorithm, one bit at a time. Throughout, u ≡ a·uFactor and v ≡ a·vFactor.
    public override ulong[]? Invert(ulong[] a)
    {
        ulong[] u = [.. a, 0], v = [.. _modulus, 0], uFactor = new ulong[_words + 1], vFactor = new ulong[_words + 1];
        uFactor[0] = 1;
        int uDegree = DegreeOf(u, Degree), vDegree = Degree;
        while (uDegree > 0)
        {
            if (uDegree < vDegree)
            {
                (u, v, uFactor, vFactor, uDegree, vDegree) = (v, u, vFactor, uFactor, vDegree, uDegree);
            }

            // The degrees of u and vFactor add up to n at most.
            AddShifted(u, v.AsSpan(0, (vDegree / 64) + 1), uDegree - vDegree);
            AddShifted(uFactor, vFactor.AsSpan(0, ((Degree - uDegree) / 64) + 1), uDegree - vDegree);
            uDegree = DegreeOf(u, uDegree - 1);
        }

        return uDegree == 0 ? uFactor[.._words] : null;
    }

    private static void Flip(ulong[] bits, int position) => bits[position / 64] ^= 1UL << position;

    // No bit above the given one is set.
    private static int DegreeOf(ulong[] bits, int atMost)
    {
        int word = atMost >> 6;
        while (word >= 0 && bits[word] == 0)
        {
            word--;
        }

        return word < 0 ? -1 : (word << 6) + BitOperations.Log2(bits[word]);
    }

    private static void AddShifted(ulong[] sum, ReadOnlySpan<ulong> term, int places)
    {
        int word = places >> 6, shift = places & 63;
        ulong carry = 0;
        foreach (ulong bits in term)
        {
            sum[word++] ^= (bits << shift) | carry;
            carry = bits >> 1 >> (63 - shift);
        }

        sum[word] ^= carry;
    }

    private static ulong[] Product(ulong[] a, ulong[] b)
    {
        ulong[] product = new ulong[a.Length + b.Length];
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < b.Length; j++)
            {
                ulong low, high;
                if (Pclmulqdq.IsSupported)
                {
                    Vector128<ulong> both = Pclmulqdq.CarrylessMultiply(Vector128.CreateScalar(a[i]), Vector128.CreateScalar(b[j]), 0);
                    (low, high) = (both.ToScalar(), both.GetElement(1));
                }
                else
                {
                    (low, high) = MultiplyByShifts(a[i], b[j]);
                }

                product[i + j] ^= low;
                product[i + j + 1] ^= high;
            }
        }

        return product;
    }

    // The quotient of a product by z^n.
    private ulong[] HighPart(ulong[] product)
    {
        int word = Degree / 64, shift = Degree % 64;
        ulong[] high = new ulong[_words];
        for (int i = 0; i < high.Length; i++)
        {
            high[i] = (product[word + i] >> shift) | (product[word + i + 1] << 1 << (63 - shift));
        }

        return high;
    }
}
