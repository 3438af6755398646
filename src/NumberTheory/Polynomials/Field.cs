using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Polynomials;

/// <summary>
/// The field F_p, or F_p[z] modulo an irreducible polynomial. With a composite p it is a ring in which only
/// division can fail. Elements are runs of <see cref="Width"/> doubles in a <see cref="ResidueSystem"/>:
/// one number in F_p, and the numbers of a <see cref="ValueForm"/> in an extension.
/// The Add methods take reduced factors and leave their sums unreduced until <see cref="Reduce"/>.
/// </summary>
internal sealed class Field
{
    private readonly ResidueSystem _system;

    // Null in F_p.
    private readonly ValueForm? _form;

    // The system's blocks, once for each number of an element.
    private readonly ResidueBlock[] _blocks;

    // The p-th powers of 1, z, z², …
    private Polynomial? _conjugateBasis;

    public Field(BigInteger p)
    {
        _system = new ResidueSystem(p);
        _blocks = _system.Blocks;
        (PrimeField, Degree, Size, Width) = (this, 1, p, _system.Width);
        Convolution = new ResidueConvolution(_blocks);
    }

    private Field(Field primeField, IReadOnlyList<BigInteger> modulus)
    {
        _form = new ValueForm(primeField.Size, modulus);
        _system = _form.Residues;
        _blocks = [.. Enumerable.Repeat(_system.Blocks, _form.Points).SelectMany(blocks => blocks)];
        (PrimeField, Degree, Width) = (primeField, modulus.Count - 1, _form.Points * _system.Width);
        Size = BigInteger.Pow(primeField.Size, Degree);
        Convolution = new ResidueConvolution(_blocks);
    }

    public BigInteger Characteristic => _system.Modulus;

    public Field PrimeField { get; }

    public int Degree { get; }

    public BigInteger Size { get; }

    public int Width { get; }

    public ResidueConvolution Convolution { get; }

    public Element this[BigInteger value] => FromCoordinates([value]);

    /// <summary>The extension of the prime field by a root of a monic irreducible polynomial.</summary>
    public Field Extend(IReadOnlyList<BigInteger> modulus) => modulus.Count == 2 ? PrimeField : new(PrimeField, modulus);

    /// <summary>The element Σ coordinates[i]·z^i, for at most <see cref="Degree"/> coordinates.</summary>
    public Element FromCoordinates(ReadOnlySpan<BigInteger> coordinates)
    {
        double[] loaded = new double[Degree * _system.Width];
        for (int i = 0; i < coordinates.Length; i++)
        {
            _system.Load(coordinates[i], loaded.AsSpan(i * _system.Width));
        }

        if (_form is null)
        {
            return new Element(this, loaded);
        }

        double[] values = new double[Width];
        _form.ToValues(loaded, values);
        return new Element(this, values);
    }

    public BigInteger[] Coordinates(ReadOnlySpan<double> element)
    {
        ReadOnlySpan<double> residues = _form is null ? element : _form.ToCoordinates(element);
        var coordinates = new BigInteger[Degree];
        for (int i = 0; i < Degree; i++)
        {
            coordinates[i] = _system.Store(residues[(i * _system.Width)..]);
        }

        return coordinates;
    }

    /// <summary>The p-th power of each reduced element.</summary>
    public double[] Conjugates(ReadOnlySpan<double> elements)
    {
        if (_form is null)
        {
            return elements.ToArray();
        }

        _conjugateBasis ??= ConjugateBasis();
        double[] coordinates = _form.ToCoordinates(elements), conjugates = new double[elements.Length];
        int length = Degree * _system.Width;
        for (int i = 0; i * Width < conjugates.Length; i++)
        {
            AddCombination(coordinates.AsSpan(i * length, length), _conjugateBasis.Values, conjugates.AsSpan(i * Width));
        }

        Reduce(conjugates);
        return conjugates;
    }

    /// <summary>Numbers the elements from 0 to Size − 1.</summary>
    public Element ElementAt(BigInteger index)
    {
        var coordinates = new BigInteger[Degree];
        for (int i = 0; i < Degree; i++)
        {
            (index, coordinates[i]) = BigInteger.DivRem(index, Characteristic);
        }

        return FromCoordinates(coordinates);
    }

    public Element Random(SeededRandom random) => ElementAt(random.Below(Size));

    public static bool IsZero(ReadOnlySpan<double> reduced)
    {
        foreach (double residue in reduced)
        {
            if (residue != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A hash of an element that has been through <see cref="Reduce"/>.</summary>
    public ulong Hash(ReadOnlySpan<double> reduced)
    {
        ulong hash = 0;
        for (int i = 0; i < Degree; i++)
        {
            hash = (BitOperations.RotateLeft(hash, 29) + (ulong)(long)reduced[i * _system.Width]) * 0x9E3779B97F4A7C15;
        }

        return hash;
    }

    /// <summary>sums[i] += factor·terms[i], for a factor of at most 32 in size. The terms may be unreduced.</summary>
    public void AddMultiples(ReadOnlySpan<double> terms, int factor, Span<double> sums) =>
        ResidueVectors.AddMultiples(_blocks, terms, factor, sums);

    /// <summary>sums[i] += a[i]·b[i], where b has as many elements as a, or only one.</summary>
    public void AddProducts(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sums) =>
        ResidueVectors.AddProducts(_blocks, new(a, Width), new(b, b.Length == Width ? 0 : Width), sums, Width, a.Length / Width);

    /// <summary>sum += Σ a[i]·b[i].</summary>
    public void AddDot(Strided a, Strided b, int count, Span<double> sum) => ResidueVectors.AddDot(_blocks, a, b, count, sum);

    /// <summary>sum += Σ scalars[i]·elements[i], over all the scalars, which are elements of <see cref="PrimeField"/>.</summary>
    public void AddCombination(ReadOnlySpan<double> scalars, ReadOnlySpan<double> elements, Span<double> sum)
    {
        int part = _system.Width;
        for (int at = 0; at < Width && !scalars.IsEmpty; at += part)
        {
            ResidueVectors.AddDot(_system.Blocks, new(scalars, part), new(elements[at..], Width), scalars.Length / part, sum[at..]);
        }
    }

    /// <summary>Σ a[i]·b[count − 1 − i], a coefficient of a product.</summary>
    public Element Convolve(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int count)
    {
        double[] sum = new double[Width];
        AddDot(new(a, Width), new(b, -Width), count, sum);
        return Element.Reducing(this, sum);
    }

    /// <summary>products[i] = a[i]·b[i], reduced. The products must not overlap the factors.</summary>
    public void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> products)
    {
        products = products[..a.Length];
        products.Clear();
        AddProducts(a, b, products);
        Reduce(products);
    }

    public void Reduce(Span<double> elements)
    {
        if (_form is null)
        {
            _system.Reduce(elements);
        }
        else
        {
            _form.Reduce(elements);
        }
    }

    /// <summary>Inverts non-zero elements in place, by Montgomery's trick on a tree. The scratch is twice as long.</summary>
    public void InvertAll(Span<double> elements, Span<double> scratch)
    {
        int half = elements.Length / Width / 2 * Width;
        if (half == 0)
        {
            new Element(this, elements.ToArray()).Inverse().Value.CopyTo(elements);
            return;
        }

        Span<double> low = elements[..half], high = elements.Slice(half, half), odd = elements[(2 * half)..];
        Span<double> products = scratch[..(half + odd.Length)], rest = scratch[products.Length..];
        Multiply(low, high, products);
        odd.CopyTo(products[half..]);
        InvertAll(products, rest);
        products[half..].CopyTo(odd);
        Multiply(high, products[..half], rest);
        Multiply(low, products[..half], high);
        rest[..half].CopyTo(low);
    }

    private Polynomial ConjugateBasis()
    {
        Element image = FromCoordinates([0, 1]).Power(Characteristic);
        var powers = new Element[Degree];
        for (int i = 0; i < Degree; i++)
        {
            powers[i] = i == 0 ? this[1] : powers[i - 1] * image;
        }

        return Polynomial.Of(this, powers);
    }
}
