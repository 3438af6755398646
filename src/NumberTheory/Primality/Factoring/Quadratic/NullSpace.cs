using System.Collections;
using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Primality;

/// <summary>Solves homogeneous linear equations modulo 2, by Gauss's elimination.</summary>
internal static class NullSpace
{
    /// <summary>64 random solutions, one in each bit of the unknowns' words. It changes the equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong[] Sample(IEnumerable<BitArray> equations, int unknowns, CancellationToken cancellation)
    {
        List<BitArray> rows = [];
        List<int> pivots = [];
        uint[] words = new uint[(unknowns + 31) / 32];
        foreach (BitArray equation in equations)
        {
            SafePoint.Reach(cancellation);
            for (int row = 0; row < rows.Count; row++)
            {
                if (equation[pivots[row]])
                {
                    equation.Xor(rows[row]);
                }
            }

            equation.CopyTo(words, 0);
            if (words.IndexOfAnyExcept(0u) is >= 0 and int word)
            {
                rows.Add(equation);
                pivots.Add((32 * word) + BitOperations.TrailingZeroCount(words[word]));
            }
        }

        var random = new SeededRandom(0);
        ulong[] values = Array.ConvertAll(new ulong[unknowns], _ => random.Next());
        for (int row = rows.Count - 1; row >= 0; row--)
        {
            // A row has no earlier row's pivot, so mending it leaves the later ones true.
            rows[row].CopyTo(words, 0);
            values[pivots[row]] ^= Sum(words, values);
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Sum(uint[] row, ulong[] values)
    {
        ulong sum = 0;
        for (int word = 0; word < row.Length; word++)
        {
            for (uint bits = row[word]; bits != 0; bits &= bits - 1)
            {
                sum ^= values[(32 * word) + BitOperations.TrailingZeroCount(bits)];
            }
        }

        return sum;
    }
}
