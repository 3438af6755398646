using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Transforms;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Products of limbs modulo 2^Bits + 1 by the floating transform, in one shape. It keeps no state, so threads share it.</summary>
internal abstract class ProductKernel(FourierShape shape)
{
    /// <summary>This many digits fill whole bytes, so each lane's run of digits begins on a byte.</summary>
    public const int RowsInGroup = 8;

    /// <summary>The words that hold a group, of digits of up to 24 bits.</summary>
    protected const int WordsInGroup = 3;

    private static readonly ConcurrentDictionary<FourierShape, ProductKernel> Known = new();

    public int Bits => shape.Bits;

    public int Doubles => 2 * shape.Plan.Points;

    /// <summary>What a buffer for <see cref="Transform"/> or <see cref="Recover"/> must hold.</summary>
    public int BufferLimbs => (Bits / 64) + (((2 * shape.Plan.Spread) + 1) * WordsInGroup);

    public static ProductKernel Of(FourierShape shape) => Known.GetOrAdd(shape, static shape => (LaneKernel)shape.Plan.Spread switch
    {
        LaneKernel.Avx512 => new ProductKernel<Vector512<double>, Vector512Ops>(shape),
        LaneKernel.Avx2 => new ProductKernel<Vector256<double>, Vector256Ops>(shape),
        _ => new ProductKernel<Vector128<double>, Vector128Ops>(shape),
    });

    /// <summary>For a magnitude below 2^(Bits − 1), and a sign of ±1.</summary>
    public abstract void Transform(Spectrum target, ReadOnlySpan<ulong> magnitude, int sign, Span<ulong> buffer);

    public abstract void Multiply(Spectrum sum, Spectrum a, Spectrum b, bool adds);

    /// <summary>
    /// Uses up the sum. Its value is congruent to the buffer's first Bits bits less the carry that is returned.
    /// </summary>
    /// <param name="error">Raised to the largest rounding error.</param>
    public abstract long Recover(Spectrum sum, Span<ulong> buffer, ref double error);
}

/// <inheritdoc cref="ProductKernel"/>
internal sealed unsafe class ProductKernel<TVector, TOps>(FourierShape shape) : ProductKernel(shape)
    where TVector : unmanaged
    where TOps : struct, IVectorOps<TVector>
{
    /// <summary>Digits pass between limbs and lanes in blocks of rows that stay in the first-level cache.</summary>
    private const int RowsInBlock = 64;

    private const double TwoTo52 = 1L << 52;

    private readonly FourierTransform<TVector, TOps, Spread> _transform = new(shape.Plan, Wrap.RootOfMinusOne);
    private readonly int _rows = shape.Plan.Rows;
    private readonly int _digitBits = shape.DigitBits;
    private readonly int _runBytes = shape.Plan.Rows / RowsInGroup * shape.DigitBits;

    /// <summary>A number's digits run down the real parts of each lane, and then down the imaginary parts.</summary>
    private static int Runs => 2 * TOps.Width;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Transform(Spectrum target, ReadOnlySpan<ulong> magnitude, int sign, Span<ulong> buffer)
    {
        Debug.Assert(_rows % RowsInGroup == 0 && magnitude.Length * 64L <= Bits + 63);
        int usedRuns = Math.Min(Runs, (magnitude.Length * sizeof(ulong) / _runBytes) + 1);
        magnitude.CopyTo(buffer);
        buffer[magnitude.Length..((usedRuns * _runBytes / sizeof(ulong)) + 2)].Clear();
        var rows = (TVector*)target.Start;
        TVector* tops = stackalloc TVector[2];
        fixed (ulong* limbs = buffer)
        {
            byte* bytes = (byte*)limbs;
            for (int run = 0; run < Runs; run++)
            {
                ((double*)tops)[run] = run == 0 || run > usedRuns ? 0 : (bytes[(run * _runBytes) - 1] >> 7) << (_digitBits - 1);
            }

            for (int row = 0; row < _rows; row += RowsInBlock)
            {
                int count = Math.Min(RowsInBlock, _rows - row);
                Gather((long*)(rows + (2 * row)), bytes + (row / RowsInGroup * _digitBits), count, usedRuns);
                Balance(rows + (2 * row), count, tops, sign);
                Balance(rows + (2 * row) + 1, count, tops + 1, sign);
            }
        }

        _transform.Evaluate(rows, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(Spectrum sum, Spectrum a, Spectrum b, bool adds)
    {
        // The sum is kept negated, which spares an instruction.
        var total = (ComplexVector<TVector, TOps>*)sum.Start;
        ComplexVector<TVector, TOps>* left = (ComplexVector<TVector, TOps>*)a.Start, right = (ComplexVector<TVector, TOps>*)b.Start;
        for (ComplexVector<TVector, TOps>* end = total + _rows; total < end; total++, left++, right++)
        {
            ComplexVector<TVector, TOps> before = adds ? new(total->Re, total->Im) : default;
            var after = before.MinusProduct(new(left->Re, left->Im), new(right->Re, right->Im));
            ((TVector*)total)[0] = after.Re;
            ((TVector*)total)[1] = after.Im;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override long Recover(Spectrum sum, Span<ulong> buffer, ref double error)
    {
        var rows = (TVector*)sum.Start;
        _transform.Interpolate(rows);
        TVector* carries = stackalloc TVector[2];
        carries[0] = carries[1] = default;
        TVector errors = default;

        // A group's last word reaches beyond it, so the runs are first written apart.
        int pitch = _runBytes + (WordsInGroup * sizeof(ulong));
        fixed (ulong* limbs = buffer)
        {
            byte* bytes = (byte*)limbs;
            for (int row = 0; row < _rows; row += RowsInBlock)
            {
                int count = Math.Min(RowsInBlock, _rows - row);
                errors = Pack(rows + (2 * row), count, carries, errors);
                errors = Pack(rows + (2 * row) + 1, count, carries + 1, errors);
                Scatter((long*)(rows + (2 * row)), bytes + (row / RowsInGroup * _digitBits), count, pitch);
            }

            error = Math.Max(error, DigitCarry<TVector, TOps>.LargestLane(errors));
            long carry = 0;
            for (int run = 0; run < Runs; run++)
            {
                var joined = new Span<byte>(bytes + (run * _runBytes), _runBytes);
                new Span<byte>(bytes + (run * pitch), _runBytes).CopyTo(joined);
                carry = AddTo(joined, carry) + ((long*)carries)[run];
            }

            return carry;
        }
    }

    /// <summary>Returns what leaves the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long AddTo(Span<byte> bytes, long carry)
    {
        for (int i = 0; i < bytes.Length && carry != 0; i++, carry >>= 8)
        {
            carry += bytes[i];
            bytes[i] = (byte)carry;
        }

        return carry;
    }

    /// <summary>Puts into every second row the word that holds its digit and the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Gather(long* words, byte* bytes, int rows, int usedRuns)
    {
        nint groupBytes = _digitBits, second = 2 * groupBytes / 8, third = 4 * groupBytes / 8, fourth = 6 * groupBytes / 8;
        for (int run = 0; run < Runs; run++)
        {
            byte* source = bytes + ((nint)run * _runBytes);
            for (long* word = words + run, end = word + (rows * Runs); word < end; word += RowsInGroup * Runs, source += groupBytes)
            {
                if (run < usedRuns)
                {
                    word[0] = Unsafe.ReadUnaligned<long>(source);
                    word[2 * Runs] = Unsafe.ReadUnaligned<long>(source + second);
                    word[4 * Runs] = Unsafe.ReadUnaligned<long>(source + third);
                    word[6 * Runs] = Unsafe.ReadUnaligned<long>(source + fourth);
                }
                else
                {
                    word[0] = word[2 * Runs] = word[4 * Runs] = word[6 * Runs] = 0;
                }
            }
        }
    }

    /// <summary>Booth's recoding: a digit's top bit counts as negative, and as 1 in the next digit.</summary>
    /// <param name="top">The value of the top bit of the digit before; left as that of the last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Balance(TVector* digits, int rows, TVector* top, int sign)
    {
        int digitBits = _digitBits;
        TVector mask = TOps.BroadcastInteger((1L << digitBits) - 1), half = TOps.BroadcastInteger(1L << (digitBits - 1));
        TVector offset = TOps.Broadcast(TwoTo52), inverseHalf = TOps.Broadcast(1.0 / (1L << (digitBits - 1)));
        TVector two = TOps.Broadcast(2), signs = TOps.Broadcast(sign), before = *top;
        for (int row = 0; row < rows; row += 2, digits += 4)
        {
            TVector word = TOps.ShiftInteger(digits[0], (row * digitBits) & 7);
            digits[0] = Next(word, ref before);
            digits[2] = Next(TOps.ShiftInteger(word, digitBits), ref before);
        }

        *top = before;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TVector Next(TVector word, ref TVector before)
        {
            TVector digit = TOps.MultiplyAdd(before, inverseHalf, TOps.Subtract(TOps.MaskAndSet(word, mask, offset), offset));
            before = TOps.Subtract(TOps.MaskAndSet(word, half, offset), offset);
            return TOps.Multiply(TOps.SubtractProduct(digit, before, two), signs);
        }
    }

    /// <summary>Rounds and carries, and leaves each group's words in its first rows. Returns the larger errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TVector Pack(TVector* columns, int rows, TVector* carries, TVector errors)
    {
        int digitBits = _digitBits;
        TVector scale = TOps.Broadcast(1.0 / (_rows * TOps.Width)), rounder = TOps.Broadcast(DigitCarry<TVector, TOps>.Rounder);
        TVector mask = TOps.BroadcastInteger((1L << digitBits) - 1), carry = *carries;
        for (TVector* end = columns + (2 * rows); columns < end; columns += 2 * RowsInGroup)
        {
            TVector* words = columns;
            TVector word = default;
            for (int row = 0, filled = 0; row < RowsInGroup; row++)
            {
                TVector rounded = DigitCarry<TVector, TOps>.Round(columns[2 * row], scale, rounder);
                errors = TOps.MaxMagnitude(errors, DigitCarry<TVector, TOps>.Error(columns[2 * row], scale, rounded, rounder));
                TVector total = TOps.AddInteger(carry, TOps.SubtractInteger(rounded, rounder));
                TVector digit = TOps.MaskAndSet(total, mask, default);
                carry = TOps.ShiftInteger(total, digitBits);
                word = TOps.AddInteger(word, TOps.ShiftLeftInteger(digit, filled));
                filled += digitBits;
                if (filled >= 64)
                {
                    filled -= 64;
                    *words = word;
                    words += 2;
                    word = TOps.ShiftInteger(digit, digitBits - filled);
                }
            }

            *words = word;
        }

        *carries = carry;
        return errors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Scatter(long* words, byte* bytes, int rows, nint pitch)
    {
        nint groupBytes = _digitBits;
        for (int run = 0; run < Runs; run++)
        {
            byte* target = bytes + (run * pitch);
            for (long* word = words + run, end = word + (rows * Runs); word < end; word += RowsInGroup * Runs, target += groupBytes)
            {
                Unsafe.WriteUnaligned(target, word[0]);
                Unsafe.WriteUnaligned(target + sizeof(long), word[Runs]);
                Unsafe.WriteUnaligned(target + (2 * sizeof(long)), word[2 * Runs]);
            }
        }
    }
}
