using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>
/// Lehmer's Euclid (1938) in doubles, on eight pairs at once. Any unimodular step is a valid one, so its quotients need not be exact.
/// A quotient that is too large for a double stalls its lane, and soon all; the caller then takes that step and calls again.
/// </summary>
internal sealed class LaneEuclid
{
    public const int Lanes = 8;

    /// <summary>A quotient of up to this many bits never stalls.</summary>
    public const int SafeQuotientBits = 22;

    // Digits stay below 1.15·2^27, so with entries up to 2^24 a row times a column is exact in a double.
    private const int DigitBits = 28;
    private const double Radix = 1 << DigitBits;
    private const double LargestEntry = 1 << 24;
    private const double Rounder = 1.5 * (1L << 52);
    private const int LeadingDigits = 8;

    /// <summary>The pair, and then the two columns of its matrix. Each is a vector of lanes for each digit.</summary>
    private readonly Vector512<double>[][] _numbers = [[], [], [], [], [], []];

    private ulong[] _limbs = [];

    /// <summary>The counted instructions for one pair, to take it from the given number of bits to that many.</summary>
    public static double Instructions(double bits, double goalBits, bool tracksMatrix, int vectorWidth)
    {
        // A round gains 22 bits. It guesses a matrix, whose divisions wait for each other, and applies it to every digit.
        const double BitsPerRound = 22, InstructionsPerGuess = 1000, InstructionsPerDigit = 9, InstructionsPerConvertedDigit = 14;
        double meanBits = tracksMatrix ? ((bits + goalBits) / 2) + (bits - goalBits) : (bits + goalBits) / 2;
        double round = InstructionsPerGuess + (InstructionsPerDigit * meanBits / DigitBits * Lanes / vectorWidth);
        double convertedBits = (2 * (bits + goalBits)) + (tracksMatrix ? 4 * (bits - goalBits) : 0);
        return ((bits - goalBits) / BitsPerRound * round / Lanes) + (InstructionsPerConvertedDigit * convertedBits / DigitBits);
    }

    /// <summary>Brings B of each of one to eight pairs down to the goal, or stalls.</summary>
    /// <param name="tracksMatrix">Sets each pair's matrix to that of this descent.</param>
    public void Descend(ReadOnlySpan<EuclidPair> pairs, long goalBits, bool tracksMatrix)
    {
        int length = LeadingDigits;
        foreach (EuclidPair pair in pairs)
        {
            length = Math.Max(length, (int)(pair.BitLength / DigitBits) + 2);
        }

        Fit(length + 2);
        for (int lane = 0; lane < Lanes; lane++)
        {
            Split(lane < pairs.Length ? pairs[lane].A : null, _numbers[0], lane, length);
            Split(lane < pairs.Length ? pairs[lane].B : null, _numbers[1], lane, length);
        }

        (length, int matrixLength) = Run(length, goalBits, tracksMatrix);
        for (int lane = 0; lane < pairs.Length; lane++)
        {
            for (int i = 0; i < (tracksMatrix ? _numbers.Length : 2); i++)
            {
                Join(_numbers[i], lane, i < 2 ? length : matrixLength, pairs[lane].Numbers[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Leading(ReadOnlySpan<Vector512<double>> digits)
    {
        Vector512<double> sum = default;
        for (int i = digits.Length - 1; i >= digits.Length - LeadingDigits; i--)
        {
            sum = Vector512.MultiplyAddEstimate(sum, Vector512.Create(Radix), digits[i]);
        }

        return sum;
    }

    /// <summary>
    /// Euclid with nearest quotients on the leading digits. A lane rests at the floor, or when its entries would grow too large.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Guess(Vector512<double> a, Vector512<double> b, double floor)
    {
        Vector512<double> aFromA = Vector512<double>.One, aFromB = default, bFromA = default, bFromB = Vector512<double>.One;
        Vector512<double> moving = Vector512<double>.AllBitsSet, rounder = Vector512.Create(Rounder);
        while (true)
        {
            Vector512<double> minusQuotient = rounder - ((a / b) + rounder);
            Vector512<double> next = Vector512.MultiplyAddEstimate(minusQuotient, b, a);
            Vector512<double> nextFromA = Vector512.MultiplyAddEstimate(minusQuotient, bFromA, aFromA);
            Vector512<double> nextFromB = Vector512.MultiplyAddEstimate(minusQuotient, bFromB, aFromB);
            Vector512<double> largerEntry = Vector512.MaxNative(Vector512.Abs(nextFromA), Vector512.Abs(nextFromB));
            moving &= Vector512.GreaterThan(Vector512.Abs(b), Vector512.Create(floor))
                & Vector512.LessThanOrEqual(largerEntry, Vector512.Create(LargestEntry));
            if (moving.ExtractMostSignificantBits() == 0)
            {
                return new Matrix(aFromA, aFromB, bFromA, bFromB);
            }

            (a, b) = (b, next);
            aFromA = Vector512.ConditionalSelect(moving, bFromA, aFromA);
            bFromA = Vector512.ConditionalSelect(moving, nextFromA, bFromA);
            aFromB = Vector512.ConditionalSelect(moving, bFromB, aFromB);
            bFromB = Vector512.ConditionalSelect(moving, nextFromB, bFromB);
        }
    }

    /// <summary>False if something is carried out of the top digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Apply(in Matrix matrix, Span<Vector512<double>> a, Span<Vector512<double>> b, int length)
    {
        Vector512<double> aFromA = matrix.AFromA, aFromB = matrix.AFromB, bFromA = matrix.BFromA, bFromB = matrix.BFromB;
        Vector512<double> aCarry = default, bCarry = default;
        ref Vector512<double> x = ref a[..(length + 1)][0], y = ref b[..(length + 1)][0];
        for (int i = 0; i < length; i++, x = ref Unsafe.Add(ref x, 1), y = ref Unsafe.Add(ref y, 1))
        {
            Vector512<double> oldX = x, oldY = y;
            x = Carry(Vector512.MultiplyAddEstimate(aFromA, oldX, aFromB * oldY), ref aCarry);
            y = Carry(Vector512.MultiplyAddEstimate(bFromA, oldX, bFromB * oldY), ref bCarry);
        }

        (x, y) = (aCarry, bCarry);
        return aCarry == Vector512<double>.Zero && bCarry == Vector512<double>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Carry(Vector512<double> sum, ref Vector512<double> carry)
    {
        Vector512<double> rounder = Vector512.Create(Rounder);
        Vector512<double> high = Vector512.MultiplyAddEstimate(sum, Vector512.Create(1 / Radix), rounder) - rounder;
        Vector512<double> digit = Vector512.MultiplyAddEstimate(high, Vector512.Create(-Radix), sum) + carry;
        carry = high;
        return digit;
    }

    /// <summary>Returns the digits of the pairs and of the matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Length, int MatrixLength) Run(int length, long goalBits, bool tracksMatrix)
    {
        Span<Vector512<double>> a = _numbers[0], b = _numbers[1];
        (_numbers[2][0], _numbers[3][0], _numbers[4][0], _numbers[5][0]) = (Vector512<double>.One, default, default, Vector512<double>.One);
        int matrixLength = 1, room = a.Length - 1;

        // A round gains about 22 bits; the bounds only keep a bad case from running on.
        for (int round = 0, rounds = 4 * length; round < rounds && length < room && matrixLength < room; round++)
        {
            while (length > LeadingDigits && a[length - 1] == Vector512<double>.Zero && b[length - 1] == Vector512<double>.Zero)
            {
                length--;
            }

            double goal = Math.ScaleB(1, (int)Math.Clamp(goalBits - (DigitBits * (length - LeadingDigits)), -1, 1000));
            Matrix matrix = Guess(Leading(a[..length]), Leading(b[..length]), Math.Max(goal, length > LeadingDigits ? 16 * Radix : 0));
            if (matrix.AFromB == Vector512<double>.Zero)
            {
                break;
            }

            length += Apply(in matrix, a, b, length) ? 0 : 1;
            if (tracksMatrix)
            {
                bool fits = Apply(in matrix, _numbers[2], _numbers[3], matrixLength);
                matrixLength += Apply(in matrix, _numbers[4], _numbers[5], matrixLength) && fits ? 0 : 1;
            }
        }

        return (length, matrixLength);
    }

    private void Fit(int length)
    {
        for (int i = 0; i < _numbers.Length; i++)
        {
            _numbers[i] = _numbers[i].Length < length ? new Vector512<double>[length] : _numbers[i];
        }

        int limbs = (_numbers[0].Length * DigitBits / 64) + 4;
        _limbs = _limbs.Length < limbs ? new ulong[limbs] : _limbs;
    }

    /// <summary>
    /// Booth's recoding: a digit's top bit counts as negative, and as 1 in the next digit. So no digit waits for a carry.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Split(Mpz? value, Vector512<double>[] digits, int lane, int length)
    {
        ReadOnlySpan<ulong> magnitude = value is null ? [] : value.Magnitude();
        _limbs.AsSpan(0, (length * DigitBits / 64) + 3).Clear();
        magnitude.CopyTo(_limbs.AsSpan(1));
        long sign = value?.Sign ?? 0;
        fixed (ulong* limbs = _limbs)
        fixed (Vector512<double>* first = digits)
        {
            double* digit = (double*)first + lane;
            for (nint bit = 63, end = bit + (length * DigitBits); bit < end; bit += DigitBits, digit += Lanes)
            {
                long window =
                    Unsafe.ReadUnaligned<long>((byte*)limbs + (bit >> 3)) << (63 - DigitBits - (int)(bit & 7)) >> (63 - DigitBits);
                *digit = sign * ((window + 1) >> 1);
            }
        }
    }

    /// <summary>Two digits fill seven bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Join(Vector512<double>[] vectors, int lane, int length, Mpz result)
    {
        const int PairBytes = 2 * DigitBits / 8;
        ReadOnlySpan<double> digits = MemoryMarshal.Cast<Vector512<double>, double>(vectors);
        while (length > 1 && digits[((length - 1) * Lanes) + lane] == 0)
        {
            length--;
        }

        // The lower digits together are less than one unit of the top one.
        long sign = digits[((length - 1) * Lanes) + lane] < 0 ? -1 : 1, carry = 0;
        int pairs = (length + 1) / 2;
        fixed (ulong* limbs = _limbs)
        {
            byte* bytes = (byte*)limbs;
            for (int i = 0; i < length; i += 2, bytes += PairBytes)
            {
                long upper = i + 1 < length ? double.ConvertToIntegerNative<long>(digits[((i + 1) * Lanes) + lane]) : 0;
                carry += sign * (double.ConvertToIntegerNative<long>(digits[(i * Lanes) + lane]) + (upper << DigitBits));
                Unsafe.WriteUnaligned(bytes, carry);
                carry >>= 2 * DigitBits;
            }

            Unsafe.WriteUnaligned(bytes, carry);
        }

        result.Set(_limbs.AsSpan(0, (pairs * PairBytes / sizeof(ulong)) + 1), sign < 0);
    }

    private readonly record struct Matrix(
        Vector512<double> AFromA, Vector512<double> AFromB, Vector512<double> BFromA, Vector512<double> BFromB);
}
