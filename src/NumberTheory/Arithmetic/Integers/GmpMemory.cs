using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>GMP cannot go on after a failed allocation, and aborts. A program may end in its own words instead.</summary>
internal static unsafe class GmpMemory
{
    private static Action<long>? s_end;

    /// <summary>
    /// For programs only, since a library's host may have given GMP an allocator of its own. Ours is C's, as GMP's is, so the two may
    /// mix. On Windows they could be of different C runtimes, and GMP keeps its own.
    /// </summary>
    /// <param name="end">Told the bytes that were refused. It must end the process: no exception can pass through GMP.</param>
    public static void OnShortage(Action<long> end)
    {
        s_end = end;
        if (Gmp.IsAvailable && !OperatingSystem.IsWindows())
        {
            Gmp.SetMemoryFunctions(&Allocate, &Reallocate, null);
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void* Allocate(nuint bytes) => Resize(null, bytes);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void* Reallocate(void* block, nuint oldBytes, nuint bytes) => Resize(block, bytes);

    private static void* Resize(void* block, nuint bytes)
    {
        try
        {
            return NativeMemory.Realloc(block, bytes);
        }
        catch (OutOfMemoryException)
        {
            s_end!((long)bytes);
            throw;
        }
    }
}
