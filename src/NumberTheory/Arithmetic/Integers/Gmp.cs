using System.Reflection;
using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>
/// The system's GMP, if it has one with 64-bit limbs. <c>DOWNRUN_GMP</c> names another library, or is <c>off</c>.
/// GMP aborts the process on a zero divisor, so callers check first. For a failed allocation see <see cref="GmpMemory"/>.
/// </summary>
internal static unsafe partial class Gmp
{
    private const string Library = "gmp";

    private static readonly nint Handle = Load();

    public static readonly bool IsAvailable = Handle != 0;

    /// <summary>Such as "6.2.1"; null without GMP.</summary>
    public static string? Version => IsAvailable ? Marshal.PtrToStringUTF8(*(nint*)NativeLibrary.GetExport(Handle, "__gmp_version")) : null;

    /// <summary>What a user is told who runs without GMP.</summary>
    public static string Absence => Environment.GetEnvironmentVariable("DOWNRUN_GMP") == "off"
        ? "GMP is turned off, so large numbers are slower."
        : "GMP was not found, so large numbers are slower. Install libgmp10 (Homebrew: gmp), or set DOWNRUN_GMP to its path.";

    private static nint Load()
    {
        string? setting = Environment.GetEnvironmentVariable("DOWNRUN_GMP");
        if (setting == "off" || !Environment.Is64BitProcess || !BitConverter.IsLittleEndian)
        {
            return 0;
        }

        string[] names =
            !string.IsNullOrEmpty(setting) ? [setting]
            : OperatingSystem.IsWindows() ? ["libgmp-10.dll", "gmp-10.dll", "gmp.dll"]
            : OperatingSystem.IsMacOS() ? ["libgmp.10.dylib", "/opt/homebrew/lib/libgmp.10.dylib", "/usr/local/lib/libgmp.10.dylib"]
            : ["libgmp.so.10"];
        Assembly assembly = typeof(Gmp).Assembly;
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, assembly, null, out nint handle)
                && NativeLibrary.TryGetExport(handle, "__gmp_bits_per_limb", out nint limbBits) && *(int*)limbBits == 64
                && NativeLibrary.TryGetExport(handle, "__gmpz_limbs_write", out _))
            {
                NativeLibrary.SetDllImportResolver(assembly, (library, _, _) => library == Library ? handle : 0);
                return handle;
            }
        }

        return 0;
    }

    /// <summary>GMP's <c>mpz_t</c>; the sign of <see cref="Size"/> is the number's.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Integer
    {
        public int Allocated;
        public int Size;
        public ulong* Limbs;
    }

    [LibraryImport(Library, EntryPoint = "__gmp_set_memory_functions")]
    public static partial void SetMemoryFunctions(
        delegate* unmanaged[Cdecl]<nuint, void*> allocate, delegate* unmanaged[Cdecl]<void*, nuint, nuint, void*> reallocate, void* free);

    // C's long travels as a native word. Its values stay within 32 bits, which is all that Windows reads.
    [LibraryImport(Library, EntryPoint = "__gmpz_init")]
    public static partial void Init(Integer* x);

    [LibraryImport(Library, EntryPoint = "__gmpz_clear")]
    public static partial void Clear(Integer* x);

    [LibraryImport(Library, EntryPoint = "__gmpz_limbs_write")]
    public static partial ulong* LimbsWrite(Integer* x, nint limbs);

    [LibraryImport(Library, EntryPoint = "__gmpz_limbs_finish")]
    public static partial void LimbsFinish(Integer* x, nint signedSize);

    [LibraryImport(Library, EntryPoint = "__gmpz_set")]
    public static partial void Set(Integer* r, Integer* a);

    [LibraryImport(Library, EntryPoint = "__gmpz_add")]
    public static partial void Add(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_sub")]
    public static partial void Subtract(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_mul")]
    public static partial void Multiply(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_addmul")]
    public static partial void AddProduct(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_submul")]
    public static partial void SubtractProduct(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_mod")]
    public static partial void Mod(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_tdiv_q")]
    public static partial void Divide(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpn_mod_1")]
    public static partial ulong ModLimb(ulong* limbs, nint count, ulong modulus);

    [LibraryImport(Library, EntryPoint = "__gmpz_gcd")]
    public static partial void Gcd(Integer* r, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_tdiv_qr")]
    public static partial void DivRem(Integer* quotient, Integer* remainder, Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_mul_si")]
    public static partial void MultiplySmall(Integer* r, Integer* a, nint b);

    [LibraryImport(Library, EntryPoint = "__gmpz_tdiv_q_ui")]
    public static partial void DivideSmall(Integer* r, Integer* a, nuint b);

    [LibraryImport(Library, EntryPoint = "__gmpz_mul_2exp")]
    public static partial void ShiftLeft(Integer* r, Integer* a, nuint bits);

    [LibraryImport(Library, EntryPoint = "__gmpz_fdiv_q_2exp")]
    public static partial void ShiftRight(Integer* r, Integer* a, nuint bits);

    [LibraryImport(Library, EntryPoint = "__gmpz_fdiv_r_2exp")]
    public static partial void LowBits(Integer* r, Integer* a, nuint bits);

    [LibraryImport(Library, EntryPoint = "__gmpz_powm")]
    public static partial void ModPow(Integer* r, Integer* a, Integer* exponent, Integer* modulus);

    [LibraryImport(Library, EntryPoint = "__gmpz_invert")]
    public static partial int Invert(Integer* r, Integer* a, Integer* modulus);

    [LibraryImport(Library, EntryPoint = "__gmpz_jacobi")]
    public static partial int Jacobi(Integer* a, Integer* n);

    [LibraryImport(Library, EntryPoint = "__gmpz_root")]
    public static partial void Root(Integer* r, Integer* a, nuint degree);

    [LibraryImport(Library, EntryPoint = "__gmpz_perfect_square_p")]
    public static partial int IsSquare(Integer* a);

    [LibraryImport(Library, EntryPoint = "__gmpz_cmp")]
    public static partial int Compare(Integer* a, Integer* b);

    [LibraryImport(Library, EntryPoint = "__gmpz_get_str")]
    public static partial byte* ToText(byte* text, int radix, Integer* a);

    [LibraryImport(Library, EntryPoint = "__gmpz_set_str")]
    public static partial int FromText(Integer* r, byte* text, int radix);

    [LibraryImport(Library, EntryPoint = "__gmpn_mul")]
    public static partial ulong MultiplyLimbs(ulong* r, ulong* a, nint aLength, ulong* b, nint bLength);

    [LibraryImport(Library, EntryPoint = "__gmpn_sqr")]
    public static partial void SquareLimbs(ulong* r, ulong* a, nint length);

    [LibraryImport(Library, EntryPoint = "__gmpn_tdiv_qr")]
    public static partial void DivRemLimbs(
        ulong* quotient, ulong* remainder, nint fraction, ulong* a, nint aLength, ulong* b, nint bLength);
}
