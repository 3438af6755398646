using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Vectors;

/// <summary>Zeroed blocks that start on a cache line, and are freed together.</summary>
internal sealed unsafe class AlignedMemory : IDisposable
{
    private const int CacheLineBytes = 64;

    /// <summary>A long transform strides over more small pages than the processor can track. Linux gives these on request.</summary>
    private const int HugePageBytes = 2 << 20;

    private const int HugePageAdvice = 14;

    private readonly List<nint> _blocks = [];

    ~AlignedMemory() => Free();

    public T* Allocate<T>(int count)
        where T : unmanaged
    {
        nuint bytes = (nuint)count * (nuint)sizeof(T);
        void* block = Reserve(bytes);
        NativeMemory.Clear(block, bytes);
        _blocks.Add((nint)block);
        return (T*)block;
    }

    /// <summary>A block that is not zeroed, and that the caller frees with <see cref="NativeMemory.AlignedFree"/>.</summary>
    public static void* Reserve(nuint bytes)
    {
        bool isHuge = bytes >= HugePageBytes && OperatingSystem.IsLinux();
        void* block = NativeMemory.AlignedAlloc(bytes, isHuge ? HugePageBytes : (nuint)CacheLineBytes);
        if (isHuge)
        {
            _ = Advise(block, bytes, HugePageAdvice);
        }

        return block;
    }

    /// <summary>For a table that is shared, and so left to the garbage collector. It lives as long as the array.</summary>
    public static double* AllocatePinned(int count, out double[] array)
    {
        array = GC.AllocateArray<double>(count + (CacheLineBytes / sizeof(double)), pinned: true);
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        return (double*)((start + CacheLineBytes - 1) & -CacheLineBytes);
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(void* start, nuint bytes, int advice);

    private void Free()
    {
        foreach (nint block in _blocks)
        {
            NativeMemory.AlignedFree((void*)block);
        }

        _blocks.Clear();
    }
}
