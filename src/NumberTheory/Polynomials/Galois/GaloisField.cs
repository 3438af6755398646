using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Polynomials.Galois;

/// <summary>
/// F_p[z] modulo a monic polynomial, in any characteristic, for work on single elements; <see cref="Field"/> serves long
/// polynomials. With a reducible modulus, or a composite p and degree 1, it is a ring in which only division can fail.
/// Each element has one encoding, in words that only its kind of field reads.
/// </summary>
internal abstract class GaloisField(BigInteger p, BigInteger[] modulus)
{
    public BigInteger Characteristic => p;

    /// <summary>Lowest coefficient first; z itself for F_p.</summary>
    public BigInteger[] Modulus => modulus;

    public int Degree => modulus.Length - 1;

    public BigInteger Size { get; } = BigInteger.Pow(p, modulus.Length - 1);

    public GaloisElement Z => FromCoordinates([0, 1]);

    public GaloisElement this[BigInteger value] => FromCoordinates([value]);

    public static GaloisField Prime(BigInteger p) => Create(p, [0, 1]);

    /// <summary>The modulus is monic, with coefficients in [0, p).</summary>
    public static GaloisField Create(BigInteger p, BigInteger[] modulus)
    {
        if (p == 2)
        {
            return new BinaryField(modulus);
        }

        return SmallField.Suits(p, modulus.Length - 1) ? new SmallField((int)p, modulus) : new LargeField(p, modulus);
    }

    /// <summary>Some field of p^degree elements.</summary>
    public static GaloisField OfDegree(BigInteger p, int degree, SeededRandom random, CancellationToken cancellation)
    {
        while (true)
        {
            GaloisField candidate = Create(p, [.. Enumerable.Range(0, degree).Select(_ => random.Below(p)), 1]);
            if (candidate.HasIrreducibleModulus(cancellation))
            {
                return candidate;
            }
        }
    }

    /// <summary>Σ coordinates[i]·z^i, for any integers and any number of them.</summary>
    public GaloisElement FromCoordinates(ReadOnlySpan<BigInteger> coordinates)
    {
        int start = Math.Max(coordinates.Length - 1, 0) / Degree * Degree;
        GaloisElement sum = FromFewCoordinates(coordinates[start..]);
        if (start == 0)
        {
            return sum;
        }

        // Horner's rule in z^Degree, which is the negative of the modulus's lower terms.
        GaloisElement lowerTerms = FromFewCoordinates(modulus.AsSpan(0, Degree));
        for (start -= Degree; start >= 0; start -= Degree)
        {
            sum = FromFewCoordinates(coordinates.Slice(start, Degree)) - (lowerTerms * sum);
        }

        return sum;
    }

    /// <summary>For an exponent below the degree.</summary>
    public GaloisElement PowerOfZ(int exponent)
    {
        var coordinates = new BigInteger[exponent + 1];
        coordinates[exponent] = 1;
        return new GaloisElement(this, Encode(coordinates));
    }

    /// <summary>The element whose coordinates are the digits in base p of an index below the size.</summary>
    public GaloisElement ElementAt(BigInteger index)
    {
        var digits = new BigInteger[Degree];
        for (int i = 0; !index.IsZero; i++)
        {
            index = BigInteger.DivRem(index, p, out digits[i]);
        }

        return new GaloisElement(this, Encode(digits));
    }

    public GaloisElement Random(SeededRandom random) => ElementAt(random.Below(Size));

    /// <summary>Ben-Or's test (1981): a factor of degree i divides z^(p^i) − z. For a prime p.</summary>
    public bool HasIrreducibleModulus(CancellationToken cancellation)
    {
        GaloisElement z = Z, power = z, product = this[1];
        for (int i = 1; i <= Degree / 2; i++)
        {
            power = power.Power(p, cancellation);
            product *= power - z;

            // Most polynomials have a small factor, so the expensive test comes early, and then ever more seldom.
            bool isDue = BitOperations.IsPow2(i) || i == Degree / 2;
            if (isDue && product.TryInvert() is null)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>For at most <see cref="Degree"/> coordinates in [0, p).</summary>
    public abstract ulong[] Encode(ReadOnlySpan<BigInteger> coordinates);

    public abstract BigInteger[] Decode(ulong[] a);

    public abstract ulong[] Add(ulong[] a, ulong[] b);

    public abstract ulong[] Subtract(ulong[] a, ulong[] b);

    public abstract ulong[] Multiply(ulong[] a, ulong[] b);

    /// <summary>Null if there is no inverse.</summary>
    public abstract ulong[]? Invert(ulong[] a);

    /// <summary>For at most <see cref="Degree"/> integers.</summary>
    private GaloisElement FromFewCoordinates(ReadOnlySpan<BigInteger> coordinates)
    {
        var reduced = new BigInteger[coordinates.Length];
        for (int i = 0; i < reduced.Length; i++)
        {
            reduced[i] = Big.Mod(coordinates[i], p);
        }

        return new GaloisElement(this, Encode(reduced));
    }
}
