using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Barrett's reduction (1986) by one positive modulus, with its reciprocal and both their transforms made once.</summary>
internal sealed class LongDivisor : IDisposable
{
    private const int Fixed = 0, Varying = 1;

    /// <summary>Newton's iteration begins with a division by the library of about this length.</summary>
    private const int SeedBits = 2048;

    /// <summary>Each round of it keeps this many bits beyond half, which absorbs the errors of truncating.</summary>
    private const int GuardBits = 16;

    private readonly Mpz _modulus;
    private readonly int _quotientBits;
    private readonly LongProducts _estimating;
    private readonly LongProducts _subtracting;
    private readonly Mpz _scratch = new();
    private readonly bool _transforms;

    /// <param name="modulus">It must not change while this is in use.</param>
    /// <param name="quotientBits">By this many bits at most a number to be reduced is longer than the modulus.</param>
    public LongDivisor(Mpz modulus, int quotientBits, ProductWatch watch)
    {
        (_modulus, _quotientBits) = (modulus, quotientBits + 2);
        (_estimating, _subtracting) = (new LongProducts(watch), new LongProducts(watch));
        _transforms = watch.MayTransform && Transforms(modulus.BitLength, quotientBits);
        if (_transforms)
        {
            Reciprocal(_scratch, modulus, _quotientBits, _estimating);
            _estimating.Begin((2L * _quotientBits) + 4, transformsPerProduct: 2);
            _estimating.Set(Fixed, _scratch);
            _subtracting.Begin(Math.Max(modulus.BitLength, _quotientBits) + 4, transformsPerProduct: 1);
            _subtracting.Set(Fixed, modulus);
        }
    }

    /// <summary>What one reduction takes.</summary>
    public static double Seconds(long modulusBits, long quotientBits) =>
        Math.Min(TransformSeconds(modulusBits, quotientBits), LibrarySeconds(modulusBits, quotientBits));

    /// <summary>
    /// What making one takes: the last round of Newton's iteration has three transforms of each size, and the others as many.
    /// </summary>
    public static double SetUpSeconds(long bits) => ProductShapes.Seconds(bits, products: 4, transforms: 16);

    /// <summary>2^(length of the modulus + bits) / modulus, to within a few units.</summary>
    public static Mpz Reciprocal(Mpz result, Mpz modulus, int bits, LongProducts products)
    {
        // The modulus's leading bits, as a fraction in [½, 1).
        int kept = (int)Math.Min(modulus.BitLength, bits + GuardBits);
        using Mpz top = new(), one = new(1);
        top.ShiftRight(modulus, (int)modulus.BitLength - kept);
        if (Math.Min(bits, kept) <= SeedBits)
        {
            return result.Divide(one.ShiftLeft(one, kept + bits), top);
        }

        // With y for half as many bits, 1/x = y + y·(1 − xy). The error 1 − xy is short, so its product may wrap.
        int half = (bits / 2) + GuardBits;
        Reciprocal(result, top, half, products);
        products.Begin(Math.Max(kept, half) + GuardBits, transformsPerProduct: 1.5);
        products.Set(0, top);
        products.Set(1, result);
        products.Add(0, 1);
        products.Wrap(top.Subtract(one.ShiftLeft(one, kept + half), products.Take(top)));
        int dropped = Math.Max(0, kept - half);
        products.Multiply(top, top.ShiftRight(top, dropped), result);
        return result.ShiftLeft(result, bits - half).Add(result, top.ShiftRight(top, kept + (2 * half) - bits - dropped));
    }

    /// <summary>Takes a natural number to its residue.</summary>
    public Mpz Reduce(Mpz value)
    {
        long excess = value.BitLength - _modulus.BitLength;
        Debug.Assert(value.Sign >= 0 && excess <= _quotientBits - 2);
        if (_transforms && excess > SeedBits / 2)
        {
            _estimating.Set(Varying, _scratch.ShiftRight(value, (int)_modulus.BitLength - 2));
            _estimating.Add(Fixed, Varying);
            _subtracting.Set(Varying, _scratch.ShiftRight(_estimating.Take(_scratch), _quotientBits + 2));
            _subtracting.Add(Fixed, Varying);
            _subtracting.Wrap(value.Subtract(value, _subtracting.Take(_scratch)));
        }

        // After an estimate the quotient that is left has a few bits.
        return value.Mod(value, _modulus);
    }

    public void Dispose()
    {
        _estimating.Dispose();
        _subtracting.Dispose();
        _scratch.Dispose();
    }

    private static bool Transforms(long modulusBits, long quotientBits) =>
        TransformSeconds(modulusBits, quotientBits) < LibrarySeconds(modulusBits, quotientBits);

    private static double TransformSeconds(long modulusBits, long quotientBits) =>
        2 * (ProductShapes.TransformSeconds((2 * quotientBits) + 8) + ProductShapes.TransformSeconds(
            Math.Max(modulusBits, quotientBits) + 8));

    /// <summary>A division costs two products for each piece of the quotient that is as long as the modulus.</summary>
    private static double LibrarySeconds(long modulusBits, long quotientBits) =>
        2 * ProductShapes.LibrarySeconds(2 * modulusBits) * quotientBits / modulusBits;
}
