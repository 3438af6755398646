using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Downrun.NumberTheory.Arithmetic.Vectors;

/// <summary>AVX-512.</summary>
internal readonly struct Vector512Ops : IVectorOps<Vector512<double>>
{
    public static int Width => 8;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> BroadcastInteger(long value) => Vector512.Create(value).AsDouble();

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Subtract(Vector512<double> a, Vector512<double> b) => a - b;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.FusedMultiplyAdd(a, b, c);

    // The compiler would spend an instruction on the sign.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> SubtractProduct(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(b, c, a) : Vector512.FusedMultiplyAdd(-b, c, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MaxMagnitude(Vector512<double> a, Vector512<double> b) => Vector512.MaxNative(a, Vector512.Abs(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Exchange(Vector512<double> a, int distance) =>
        distance == 4 ? Vector512.Shuffle(a, Vector512.Create(4, 5, 6, 7, 0, 1, 2, 3))
        : distance == 2 ? Vector512.Shuffle(a, Vector512.Create(2, 3, 0, 1, 6, 7, 4, 5))
        : Vector512.Shuffle(a, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6));

    public static Vector512<double> AddInteger(Vector512<double> a, Vector512<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    public static Vector512<double> SubtractInteger(Vector512<double> a, Vector512<double> b) => (a.AsInt64() - b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> ShiftInteger(Vector512<double> a, int bits) => (a.AsInt64() >> bits).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> ShiftLeftInteger(Vector512<double> a, int bits) => (a.AsInt64() << bits).AsDouble();

    public static Vector512<double> MaskAndSet(Vector512<double> a, Vector512<double> mask, Vector512<double> bits) => (a & mask) | bits;

    public static Vector512<double> ToInteger(Vector512<double> a) => Vector512.ConvertToInt64Native(a).AsDouble();
}

/// <summary>AVX2 with FMA.</summary>
internal readonly struct Vector256Ops : IVectorOps<Vector256<double>>
{
    public static int Width => 4;

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> BroadcastInteger(long value) => Vector256.Create(value).AsDouble();

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Subtract(Vector256<double> a, Vector256<double> b) => a - b;

    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.FusedMultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> SubtractProduct(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(b, c, a) : Vector256.FusedMultiplyAdd(-b, c, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MaxMagnitude(Vector256<double> a, Vector256<double> b) => Vector256.MaxNative(a, Vector256.Abs(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exchange(Vector256<double> a, int distance) =>
        !Avx.IsSupported ? Vector256.Shuffle(a, Vector256.Create(0, 1, 2, 3) ^ Vector256.Create((long)distance))
        : distance == 2 ? Avx.Permute2x128(a, a, 1)
        : Avx.Permute(a, 0b0101);

    public static Vector256<double> AddInteger(Vector256<double> a, Vector256<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    public static Vector256<double> SubtractInteger(Vector256<double> a, Vector256<double> b) => (a.AsInt64() - b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> ShiftInteger(Vector256<double> a, int bits) => (a.AsInt64() >> bits).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> ShiftLeftInteger(Vector256<double> a, int bits) => (a.AsInt64() << bits).AsDouble();

    public static Vector256<double> MaskAndSet(Vector256<double> a, Vector256<double> mask, Vector256<double> bits) => (a & mask) | bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> ToInteger(Vector256<double> a)
    {
        // AVX2 has no such conversion. Adding 1.5·2^(52+k) leaves round(a / 2^k) in the mantissa; take two parts that way.
        Vector256<double> upperBias = Vector256.Create(1.5 * (1L << 60)), lowerBias = Vector256.Create(1.5 * (1L << 52));
        Vector256<double> upper = a + upperBias;
        Vector256<double> lower = a - (upper - upperBias) + lowerBias;
        return (((upper.AsInt64() - upperBias.AsInt64()) << 8) + (lower.AsInt64() - lowerBias.AsInt64())).AsDouble();
    }
}

/// <summary>Arm's Advanced SIMD.</summary>
internal readonly struct Vector128Ops : IVectorOps<Vector128<double>>
{
    public static int Width => 2;

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> BroadcastInteger(long value) => Vector128.Create(value).AsDouble();

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Subtract(Vector128<double> a, Vector128<double> b) => a - b;

    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.FusedMultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> SubtractProduct(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplySubtract(a, b, c) : Vector128.FusedMultiplyAdd(-b, c, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> MaxMagnitude(Vector128<double> a, Vector128<double> b) => Vector128.MaxNative(a, Vector128.Abs(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Exchange(Vector128<double> a, int distance) =>
        Vector128.Shuffle(a, Vector128.Create(1, 0));

    public static Vector128<double> AddInteger(Vector128<double> a, Vector128<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    public static Vector128<double> SubtractInteger(Vector128<double> a, Vector128<double> b) => (a.AsInt64() - b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> ShiftInteger(Vector128<double> a, int bits) => (a.AsInt64() >> bits).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> ShiftLeftInteger(Vector128<double> a, int bits) => (a.AsInt64() << bits).AsDouble();

    public static Vector128<double> MaskAndSet(Vector128<double> a, Vector128<double> mask, Vector128<double> bits) => (a & mask) | bits;

    public static Vector128<double> ToInteger(Vector128<double> a) => Vector128.ConvertToInt64Native(a).AsDouble();
}
