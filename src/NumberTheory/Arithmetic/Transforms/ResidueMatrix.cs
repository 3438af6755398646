using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Downrun.NumberTheory.Arithmetic.Transforms;

/// <summary>A small matrix of integers, for columns of numbers held as centred residues modulo the primes of some blocks.</summary>
internal sealed class ResidueMatrix
{
    private readonly ResidueBlock[] _blocks;
    private readonly int _rows;
    private readonly int _columns;

    // By block, then by pair of rows, then by column. An odd number of rows ends with a row of zeros.
    private readonly Vector512<double>[] _entries;

    public ResidueMatrix(ResidueBlock[] blocks, int rows, int columns, Func<int, int, BigInteger> entry)
    {
        (_blocks, _rows, _columns) = (blocks, rows, columns);
        int pairs = (rows + 1) / 2;
        _entries = new Vector512<double>[blocks.Length * pairs * columns * 2];
        double[] residues = new double[blocks.Length * ResidueLanes.Count];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                ResidueVectors.FromInteger(blocks, entry(row, column), residues);
                for (int block = 0; block < blocks.Length; block++)
                {
                    int pair = (block * pairs) + (row / 2);
                    _entries[(((pair * columns) + column) * 2) + (row % 2)] = ResidueBlock.Vectors(residues.AsSpan())[block];
                }
            }
        }
    }

    /// <summary>Adds the product with each column in <paramref name="inputs"/> to the column in that place of the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProducts(ReadOnlySpan<double> inputs, Span<double> sums)
    {
        ReadOnlySpan<Vector512<double>> source = ResidueBlock.Vectors(inputs);
        Span<Vector512<double>> target = ResidueBlock.Vectors(sums);
        int blocks = _blocks.Length, inputLength = _columns * blocks, sumLength = _rows * blocks;
        for (; !source.IsEmpty; source = source[inputLength..], target = target[sumLength..])
        {
            ref Vector512<double> entry = ref MemoryMarshal.GetArrayDataReference(_entries);
            for (int block = 0; block < blocks; block++)
            {
                ResidueLanes lanes = _blocks[block].Lanes;
                ref Vector512<double> first = ref MemoryMarshal.GetReference(source[block..inputLength]);

                // Two rows side by side hide the latency of each.
                for (int upper = block, lower = block + blocks; upper < sumLength; upper += 2 * blocks, lower += 2 * blocks)
                {
                    Vector512<double> upperTotal = target[upper], lowerTotal = lower < sumLength ? target[lower] : default;
                    nint at = 0;
                    for (int columns = _columns; columns > 0; columns -= ProductSum.Capacity)
                    {
                        ProductSum upperSum = new(upperTotal), lowerSum = new(lowerTotal);
                        for (int left = Math.Min(columns, ProductSum.Capacity); left > 0; left--, at += blocks)
                        {
                            Vector512<double> input = Unsafe.Add(ref first, at);
                            upperSum.Add(input, entry);
                            lowerSum.Add(input, Unsafe.Add(ref entry, 1));
                            entry = ref Unsafe.Add(ref entry, 2);
                        }

                        upperTotal = upperSum.Centred(lanes);
                        lowerTotal = lowerSum.Centred(lanes);
                    }

                    target[upper] = upperTotal;
                    if (lower < sumLength)
                    {
                        target[lower] = lowerTotal;
                    }
                }
            }
        }
    }
}
