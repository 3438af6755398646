using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Transforms;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>
/// At each point of the factors' transforms, the coefficients are complex numbers. So a product of polynomials is one short
/// convolution for each point, and a row's points take theirs side by side.
/// </summary>
internal sealed unsafe partial class FourierRing<TVector, TOps, TLayout> : IPolynomialProducts
{
    /// <summary>
    /// Each coefficient gives this many rows at a time, which lets the processor fetch ahead. Every length is a multiple of it.
    /// </summary>
    private const int RowsAtOnce = 8;

    /// <summary>Copying this many coefficients' rows takes about as long as the memory needs to answer.</summary>
    private const int CoefficientsAhead = 3;

    private TVector* _across;
    private int _acrossRows;

    public void Reduce(LaneValue result, LaneValue sum) => ReduceSum(Digits(result), Digits(sum), weight: 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyPolynomials(
        ReadOnlySpan<LaneValue> sums, int first, ReadOnlySpan<LaneValue> a, ReadOnlySpan<LaneValue> b, bool adds)
    {
        FourierPlan plan = FourierPlan.Cheapest(spread: 1, a.Length + b.Length - 1, _ => true)!;
        var transform = new FourierTransform<TVector, TOps, Abreast>(plan, Wrap.One);

        // One more row keeps the sequences from sharing their sets of the cache.
        int pitch = 2 * (plan.Rows + 1);
        if (_acrossRows < plan.Rows)
        {
            _acrossRows = plan.Rows;
            _across = Allocate(2 * RowsAtOnce * pitch);
        }

        TVector* left = _across, right = _across + (RowsAtOnce * pitch);
        for (int row = 0; row < Length; row += RowsAtOnce)
        {
            Gather(left, pitch, a, row);
            if (a != b)
            {
                Gather(right, pitch, b, row);
            }

            for (int offset = 0; offset < RowsAtOnce * pitch; offset += pitch)
            {
                if (a == b)
                {
                    transform.Convolve(left + offset, left + offset, default(Squaring));
                }
                else
                {
                    transform.Evaluate(right + offset, right + offset);
                    transform.Convolve(left + offset, left + offset, new Times(right + offset));
                }
            }

            Scatter(sums, row, left + (2 * first), pitch, -1.0 / plan.Rows, adds);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Gather(TVector* sequences, nint pitch, ReadOnlySpan<LaneValue> coefficients, int firstRow)
    {
        for (int i = 0; i < coefficients.Length; i++)
        {
            FetchAhead(coefficients, i, firstRow);
            TVector* source = Digits(coefficients[i]) + (2 * firstRow), target = sequences + (2 * i);
            for (int row = 0; row < RowsAtOnce; row++, source += 2, target += pitch)
            {
                target[0] = source[0];
                target[1] = source[1];
            }
        }

        for (int row = 0; row < RowsAtOnce; row++)
        {
            new Span<TVector>(sequences + (row * pitch), (int)pitch)[(2 * coefficients.Length)..].Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(ReadOnlySpan<LaneValue> sums, int firstRow, TVector* sequences, nint pitch, double factor, bool adds)
    {
        TVector scale = TOps.Broadcast(factor);
        for (int i = 0; i < sums.Length; i++)
        {
            FetchAhead(sums, i, firstRow);
            TVector* target = Digits(sums[i]) + (2 * firstRow), source = sequences + (2 * i);
            for (int row = 0; row < RowsAtOnce; row++, target += 2, source += pitch)
            {
                target[0] = TOps.MultiplyAdd(source[0], scale, adds ? target[0] : default);
                target[1] = TOps.MultiplyAdd(source[1], scale, adds ? target[1] : default);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FetchAhead(ReadOnlySpan<LaneValue> coefficients, int index, int firstRow)
    {
        if (index + CoefficientsAhead < coefficients.Length)
        {
            Prefetch.Range(Digits(coefficients[index + CoefficientsAhead]) + (2 * firstRow), 2 * RowsAtOnce * sizeof(TVector));
        }
    }
}
