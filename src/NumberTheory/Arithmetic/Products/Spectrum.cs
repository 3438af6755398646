using System.Buffers;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Aligned room for a transform. It comes from a pool, since fresh pages would cost more than the transform does.</summary>
internal sealed unsafe class Spectrum : IDisposable
{
    private const int CacheLineBytes = 64;

    private double[] _array = [];
    private MemoryHandle _pin;

    public void* Start => (void*)(((nint)_pin.Pointer + CacheLineBytes - 1) & -CacheLineBytes);

    /// <summary>Growing loses the content.</summary>
    public Spectrum Fit(int doubles)
    {
        int length = doubles + (CacheLineBytes / sizeof(double));
        if (_array.Length < length)
        {
            Dispose();
            _array = ArrayPool<double>.Shared.Rent(length);
            _pin = _array.AsMemory().Pin();
        }

        return this;
    }

    public void Dispose()
    {
        _pin.Dispose();
        ArrayPool<double>.Shared.Return(_array);
        _array = [];
    }
}
