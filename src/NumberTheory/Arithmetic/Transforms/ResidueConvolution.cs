using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Downrun.NumberTheory.Arithmetic.Transforms;

/// <summary>Cyclic products, of a power-of-two size, of sequences whose items have one vector of residues for each block.</summary>
internal sealed class ResidueConvolution(ResidueBlock[] blocks)
{
    private const int Lanes = ResidueLanes.Count;

    [ThreadStatic]
    private static double[]? _scratch;

    /// <summary>The transform of a factor that will be used many times.</summary>
    public double[] Transform(ReadOnlySpan<double> items, int size)
    {
        double[] spectrum = new double[size * Lanes * blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            TransformBlock(items, block, spectrum.AsSpan(block * size * Lanes, size * Lanes));
        }

        return spectrum;
    }

    /// <summary>Fills <paramref name="product"/> with items of a·b mod (x^size − 1), from the one at <paramref name="first"/>.</summary>
    public void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, bool isTransformed, int size, int first, Span<double> product)
    {
        int column = size * Lanes;
        Span<double> scratch = AlignedScratch(2 * column), left = scratch[..column], spare = scratch[column..];
        for (int block = 0; block < blocks.Length; block++)
        {
            TransformBlock(a, block, left);
            ReadOnlySpan<double> right = isTransformed ? b.Slice(block * column, column)
                : a == b ? left
                : TransformBlock(b, block, spare);
            MultiplyInPlace(blocks[block].Lanes, left, right);
            blocks[block].Backward(left);
            Scatter(left[(first * Lanes)..], block, size, product);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyInPlace(ResidueLanes lanes, Span<double> column, ReadOnlySpan<double> factors)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(factors);
        Span<Vector512<double>> target = ResidueBlock.Vectors(column);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = lanes.Centre(lanes.Multiply(target[i], source[i]));
        }
    }

    // Vectors that straddle cache lines would halve the speed of the transforms.
    private static unsafe Span<double> AlignedScratch(int length)
    {
        if (_scratch is null || _scratch.Length < length + Lanes)
        {
            _scratch = GC.AllocateUninitializedArray<double>(length + Lanes, pinned: true);
        }

        return _scratch.AsSpan((int)(-(nint)Unsafe.AsPointer(ref _scratch[0]) & 63) / sizeof(double), length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> TransformBlock(ReadOnlySpan<double> items, int block, Span<double> column)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(items);
        Span<Vector512<double>> target = ResidueBlock.Vectors(column);
        ResidueLanes lanes = blocks[block].Lanes;
        int pitch = blocks.Length, size = target.Length, from = block, to = 0;
        for (; to < size && from < source.Length; to++, from += pitch)
        {
            target[to] = source[from];
        }

        target[to..].Clear();
        for (; from < source.Length; to++, from += pitch)
        {
            target[to % size] = lanes.Centre(target[to % size] + source[from]);
        }

        blocks[block].Forward(column);
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<double> column, int block, int size, Span<double> product)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(column);
        Span<Vector512<double>> target = ResidueBlock.Vectors(product);
        ResidueLanes lanes = blocks[block].Lanes;
        Vector512<double> scale = lanes.InverseOfPowerOfTwo(size);
        for (int from = 0, to = block, pitch = blocks.Length; to < target.Length; from++, to += pitch)
        {
            target[to] = lanes.Centre(lanes.Multiply(source[from], scale));
        }
    }
}
