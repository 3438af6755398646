namespace Downrun.NumberTheory.Arithmetic.Vectors;

/// <summary>
/// The instructions that the lane kernels need, so that one source serves every vector width.
/// A vector holds doubles or 64-bit integers; the operations named "Integer" see the latter.
/// </summary>
internal interface IVectorOps<TVector>
    where TVector : unmanaged
{
    static abstract int Width { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector BroadcastInteger(long value);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>a·b + c, rounded once.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>a − b·c, rounded once.</summary>
    static abstract TVector SubtractProduct(TVector a, TVector b, TVector c);

    /// <summary>The larger of a and |b|, for a ≥ 0.</summary>
    static abstract TVector MaxMagnitude(TVector a, TVector b);

    /// <summary>Lane l takes the value of lane l XOR distance, for a constant power of 2 below the width.</summary>
    static abstract TVector Exchange(TVector a, int distance);

    static abstract TVector AddInteger(TVector a, TVector b);

    static abstract TVector SubtractInteger(TVector a, TVector b);

    /// <summary>The floor of a / 2^bits.</summary>
    static abstract TVector ShiftInteger(TVector a, int bits);

    static abstract TVector ShiftLeftInteger(TVector a, int bits);

    /// <summary>(a AND mask) OR bits.</summary>
    static abstract TVector MaskAndSet(TVector a, TVector mask, TVector bits);

    /// <summary>Converts whole numbers of magnitude up to 2^53.</summary>
    static abstract TVector ToInteger(TVector a);
}
