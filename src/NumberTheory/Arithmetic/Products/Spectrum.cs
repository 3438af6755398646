using System.Runtime.InteropServices;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>Aligned room for the transform of one number. It is not pooled, since a pool would keep the peak of every length.</summary>
internal sealed unsafe class Spectrum : IDisposable
{
    private int _length;

    public void* Start { get; private set; }

    /// <summary>Growing loses the content.</summary>
    public Spectrum Fit(int doubles)
    {
        if (_length < doubles)
        {
            Dispose();
            Start = AlignedMemory.Reserve((nuint)doubles * sizeof(double));
            _length = doubles;
        }

        return this;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(Start);
        Start = null;
        _length = 0;
    }
}
