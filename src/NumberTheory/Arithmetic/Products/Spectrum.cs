using System.Buffers;
using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Aligned room for the transform of one number.</summary>
internal sealed unsafe class Spectrum : IDisposable
{
    private const int CacheLineBytes = 64;

    /// <summary>The pool keeps all that it gets back, so longer room goes back to the system, and pays for fresh pages instead.</summary>
    private const int MostPooledDoubles = 1 << 18;

    private double[] _pooled = [];
    private MemoryHandle _pin;
    private void* _native;
    private int _length;

    public void* Start => (void*)(((nint)(_native is null ? _pin.Pointer : _native) + CacheLineBytes - 1) & -CacheLineBytes);

    /// <summary>Growing loses the content.</summary>
    public Spectrum Fit(int doubles)
    {
        int length = doubles + (CacheLineBytes / sizeof(double));
        if (_length < length)
        {
            Dispose();
            if (length > MostPooledDoubles)
            {
                _native = NativeMemory.Alloc((nuint)length, sizeof(double));
            }
            else
            {
                _pooled = ArrayPool<double>.Shared.Rent(length);
                _pin = _pooled.AsMemory().Pin();
            }

            _length = Math.Max(length, _pooled.Length);
        }

        return this;
    }

    public void Dispose()
    {
        _pin.Dispose();
        ArrayPool<double>.Shared.Return(_pooled);
        NativeMemory.Free(_native);
        _native = null;
        (_pooled, _length) = ([], 0);
    }
}
