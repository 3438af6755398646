using Downrun.NumberTheory.Arithmetic.Integers;
using LimbMath = Downrun.NumberTheory.Arithmetic.Integers.Limbs;

namespace Downrun.NumberTheory.Polynomials.Packed;

/// <summary>
/// An immutable polynomial over the integers modulo any m, lowest coefficient first; the highest may be 0.
/// Unlike <see cref="Polynomial"/> it needs no tables for its modulus, so it suits work that changes the modulus often.
/// </summary>
internal sealed class PackedPolynomial(CoefficientRing ring, ulong[] limbs)
{
    public CoefficientRing Ring => ring;

    /// <summary>Not to be changed.</summary>
    public ulong[] Limbs => limbs;

    public int Length { get; } = limbs.Length / ring.Width;

    public BigInteger this[int power] => power < Length ? LimbMath.ToBigInteger(limbs.AsSpan(power * ring.Width, ring.Width)) : 0;

    public static PackedPolynomial Of(CoefficientRing ring, params ReadOnlySpan<BigInteger> coefficients)
    {
        ulong[] limbs = new ulong[coefficients.Length * ring.Width];
        for (int i = 0; i < coefficients.Length; i++)
        {
            LimbMath.FromBigInteger(Big.Mod(coefficients[i], ring.Modulus), limbs.AsSpan(i * ring.Width, ring.Width));
        }

        return new PackedPolynomial(ring, limbs);
    }

    public static PackedPolynomial operator +(PackedPolynomial a, PackedPolynomial b)
    {
        PackedPolynomial sum = a.Slice(0, Math.Max(a.Length, b.Length));
        a.Ring.Add(sum.Limbs, b.Limbs);
        return sum;
    }

    public static PackedPolynomial operator -(PackedPolynomial a, PackedPolynomial b)
    {
        PackedPolynomial difference = a.Slice(0, Math.Max(a.Length, b.Length));
        a.Ring.Subtract(difference.Limbs, b.Limbs);
        return difference;
    }

    public static PackedPolynomial operator -(PackedPolynomial a) => Of(a.Ring) - a;

    public static PackedPolynomial operator *(PackedPolynomial a, PackedPolynomial b) => a.Times(b, 0, a.Length + b.Length - 1);

    public static PackedPolynomial operator *(BigInteger a, PackedPolynomial b) => Of(b.Ring, a) * b;

    /// <summary>For each row of weights, Σ row[i]·terms[i].</summary>
    public static PackedPolynomial[] Combine(IReadOnlyList<PackedPolynomial> terms, params ReadOnlySpan<PackedPolynomial> rows)
    {
        CoefficientRing ring = terms[0].Ring;
        var kronecker = new Kronecker(ring, terms.Count);
        int length = 0;
        ulong[][] packed = new ulong[terms.Count][];
        for (int i = 0; i < packed.Length; i++)
        {
            length = Math.Max(length, terms[i].Length);
            packed[i] = kronecker.Pack(terms[i].Limbs);
        }

        var sums = new PackedPolynomial[rows.Length];
        ulong[] product = new ulong[kronecker.PackedLength(length) + ring.Width], sum = new ulong[product.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            Array.Clear(sum);
            for (int i = 0; i < Math.Min(packed.Length, rows[row].Length); i++)
            {
                LimbMath.Multiply(packed[i], rows[row].Limbs.AsSpan(i * ring.Width, ring.Width), product);
                CoefficientRing.AddLimbs(sum, product.AsSpan(0, packed[i].Length));
            }

            sums[row] = new PackedPolynomial(ring, new ulong[length * ring.Width]);
            kronecker.Unpack(sum, 0, sums[row].Limbs);
        }

        return sums;
    }

    public BigInteger[] Coefficients()
    {
        var coefficients = new BigInteger[Length];
        for (int i = 0; i < coefficients.Length; i++)
        {
            coefficients[i] = this[i];
        }

        return coefficients;
    }

    /// <summary>
    /// The given number of coefficients of the product, from the power <paramref name="first"/> on. They must lie within it.
    /// </summary>
    public PackedPolynomial Times(PackedPolynomial other, int first, int count)
    {
        if (Length == 0 || other.Length == 0)
        {
            return Of(ring);
        }

        ulong[] product = new ulong[count * ring.Width];
        new Kronecker(ring, Math.Min(Length, other.Length)).Multiply(limbs, other.Limbs, isPacked: false, first, product);
        return new PackedPolynomial(ring, product);
    }

    /// <summary>
    /// A copy of the given number of coefficients, with zeros where there are none. A negative start multiplies by a power of z.
    /// </summary>
    public PackedPolynomial Slice(int first, int count)
    {
        ulong[] slice = new ulong[count * ring.Width];
        int start = Math.Max(first, 0), end = Math.Min(first + count, Length);
        if (start < end)
        {
            Array.Copy(limbs, start * ring.Width, slice, (start - first) * ring.Width, (end - start) * ring.Width);
        }

        return new PackedPolynomial(ring, slice);
    }

    /// <summary>The coefficients at first, first + step, and so on, all within the polynomial. The step may be negative.</summary>
    public PackedPolynomial Gather(int first, int step, int count)
    {
        int width = ring.Width;
        ulong[] gathered = new ulong[count * width];
        for (int to = 0, from = first * width; to < gathered.Length; to += width, from += step * width)
        {
            for (int i = 0; i < width; i++)
            {
                gathered[to + i] = limbs[from + i];
            }
        }

        return new PackedPolynomial(ring, gathered);
    }

    /// <summary>f(z^step), for a polynomial with at least one coefficient.</summary>
    public PackedPolynomial Spread(int step)
    {
        int width = ring.Width;
        ulong[] spread = new ulong[(((Length - 1) * step) + 1) * width];
        for (int from = 0; from < limbs.Length; from += width)
        {
            for (int i = 0; i < width; i++)
            {
                spread[(from * step) + i] = limbs[from + i];
            }
        }

        return new PackedPolynomial(ring, spread);
    }

    /// <summary>Without the zeros at the top.</summary>
    public PackedPolynomial Trim() => Slice(0, (Kronecker.Significant(limbs).Length + ring.Width - 1) / ring.Width);

    public PackedPolynomial Reverse() => Gather(Length - 1, -1, Length);

    /// <summary>The same integer coefficients, modulo another number.</summary>
    public PackedPolynomial In(CoefficientRing other) => other == ring ? this : Reduced(limbs, other);

    /// <summary>The coefficients divided by one ring's modulus, rounded down, in another ring.</summary>
    public PackedPolynomial DividedBy(CoefficientRing divisor, CoefficientRing target) =>
        Reduced(divisor.Divide(limbs, ring.Width), target);

    /// <summary>The coefficients times one ring's modulus, in a ring whose modulus is the product of that and this one's.</summary>
    public PackedPolynomial MultipliedBy(CoefficientRing factor, CoefficientRing target)
    {
        if (target.Width > 1)
        {
            return factor.Modulus * In(target);
        }

        ulong scale = (ulong)factor.Modulus;
        ulong[] products = new ulong[limbs.Length];
        for (int i = 0; i < products.Length; i++)
        {
            products[i] = limbs[i] * scale;
        }

        return new PackedPolynomial(target, products);
    }

    /// <summary>The first terms of 1/f, by Newton's iteration, for a series that begins with 1.</summary>
    public PackedPolynomial InverseSeries(int length)
    {
        if (length == 1)
        {
            return Of(ring, 1);
        }

        int half = (length + 1) / 2;
        PackedPolynomial inverse = InverseSeries(half);
        PackedPolynomial error = Slice(0, length).Times(inverse, half, length - half);
        return inverse - inverse.Times(error, 0, length - half).Slice(-half, length);
    }

    // Numbers in this polynomial's layout, as coefficients in another ring.
    private PackedPolynomial Reduced(ulong[] numbers, CoefficientRing target)
    {
        ulong[] residues = new ulong[Length * target.Width];
        target.Reduce(numbers, ring.Width, residues);
        return new PackedPolynomial(target, residues);
    }
}
