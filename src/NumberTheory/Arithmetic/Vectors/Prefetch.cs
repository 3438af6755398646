using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Downrun.NumberTheory.Arithmetic.Vectors;

/// <summary>For runs of memory too short for the processor to find by itself. Does nothing where .NET has no such instruction.</summary>
internal static unsafe class Prefetch
{
    private const int LineBytes = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Range(void* start, int bytes)
    {
        for (int offset = 0; Sse.IsSupported && offset < bytes; offset += LineBytes)
        {
            Sse.Prefetch0((byte*)start + offset);
        }
    }
}
