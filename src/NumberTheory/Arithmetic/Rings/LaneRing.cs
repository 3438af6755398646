using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>One residue per lane. It belongs to the ring that made it, and lives as long.</summary>
internal readonly record struct LaneValue(nint Handle);

/// <summary>The ways to run the lanes; the value is how many there are.</summary>
internal enum LaneKernel
{
    Scalar = 1,
    Neon = 2,
    Avx2 = 4,
    Avx512 = 8,
}

/// <summary>
/// Arithmetic modulo several odd numbers at once, one per SIMD lane, for one thread. A result may be an operand.
/// Only products are reduced. Give a loaded value or a product the weight 1, and a sum or multiple the sum or
/// multiple of the weights: no weight may pass the ring's limit.
/// </summary>
internal abstract class LaneRing(ReadOnlySpan<BigInteger> moduli) : IDisposable
{
    public const int DefaultWeightLimit = 32;

    /// <summary>A column this far from a whole number may have been nearer to the wrong one.</summary>
    public const double DoubtfulError = 0.44;

    public static LaneKernel Kernel { get; } =
        Avx512DQ.IsSupported ? LaneKernel.Avx512
        : Avx2.IsSupported && Fma.IsSupported ? LaneKernel.Avx2
        : AdvSimd.Arm64.IsSupported ? LaneKernel.Neon
        : LaneKernel.Scalar;

    /// <summary>The most moduli that one ring takes.</summary>
    public static int Width => (int)Kernel;

    public static string KernelName => Kernel switch
    {
        LaneKernel.Avx512 => "AVX-512, 8 lanes",
        LaneKernel.Avx2 => "AVX2, 4 lanes",
        LaneKernel.Neon => "Arm NEON, 2 lanes",
        _ => "scalar",
    };

    public int Count => Moduli.Length;

    /// <summary>Whether every product is proved right.</summary>
    public virtual bool IsExact => true;

    /// <summary>The largest rounding error that a ring which watches them has seen so far.</summary>
    public virtual double RoundingError => 0;

    /// <summary>Whether a result so far may be wrong, so that the work should be done again with narrower digits.</summary>
    public bool IsInDoubt => !IsExact && !(RoundingError < DoubtfulError);

    protected BigInteger[] Moduli { get; } = moduli.ToArray();

    /// <summary>The fastest exact ring for 1 to <see cref="Width"/> odd moduli above 1. It costs as much as its largest.</summary>
    public static LaneRing Create(ReadOnlySpan<BigInteger> moduli, int weightLimit = DefaultWeightLimit) =>
        ExactRings.Maker.Create(moduli, weightLimit);

    /// <summary>The fastest ring, for results that are checked or may be lost: a product can, very rarely, be wrong.</summary>
    public static LaneRing CreateQuick(ReadOnlySpan<BigInteger> moduli, int weightLimit = DefaultWeightLimit) =>
        QuickRings.Maker.Create(moduli, weightLimit);

    /// <summary>The bits that R needs beyond the modulus N, so that |ab|/R ≤ N/8 for operands within the weight limit.</summary>
    public static int Headroom(int weightLimit) => (2 * (BitOperations.Log2((uint)weightLimit - 1) + 1)) + 3;

    /// <summary>What a squaring costs for each number of a full batch, in the quickest ring. It feeds cost models.</summary>
    public static double SquareMicroseconds(int bits) => 1e6 * QuickRings.Maker.Chooser.SecondsPerSquaring(bits, Width) / Width;

    public static int LargestBits(ReadOnlySpan<BigInteger> numbers)
    {
        long bits = 0;
        foreach (BigInteger number in numbers)
        {
            bits = Math.Max(bits, number.GetBitLength());
        }

        return (int)bits;
    }

    /// <summary>A new value, 0 in every lane.</summary>
    public abstract LaneValue New();

    /// <summary>A new value that holds one integer per modulus.</summary>
    public LaneValue New(ReadOnlySpan<BigInteger> values)
    {
        LaneValue value = New();
        Load(value, values);
        return value;
    }

    /// <summary>A new value that holds the same integer in every lane.</summary>
    public LaneValue NewConstant(BigInteger constant) => New(Array.ConvertAll(Moduli, _ => constant));

    /// <summary>Sets one integer, of any sign and size, per modulus.</summary>
    public abstract void Load(LaneValue result, ReadOnlySpan<BigInteger> values);

    /// <summary>The residues in [0, modulus).</summary>
    public abstract BigInteger[] Store(LaneValue value);

    public abstract void Multiply(LaneValue result, LaneValue a, LaneValue b);

    public abstract void Square(LaneValue result, LaneValue a);

    /// <summary>aFactor·a + bFactor·b, for factors whose magnitudes add up to at most 16.</summary>
    public abstract void Combine(LaneValue result, int aFactor, LaneValue a, int bFactor, LaneValue b);

    /// <summary>Multiplies each lane by its own small factor.</summary>
    public abstract void Scale(LaneValue result, LaneValue a, ReadOnlySpan<int> factors);

    /// <summary>Takes lane i from sources[i].</summary>
    public abstract void Select(LaneValue result, ReadOnlySpan<LaneValue> sources);

    public void Add(LaneValue result, LaneValue a, LaneValue b) => Combine(result, 1, a, 1, b);

    public void Subtract(LaneValue result, LaneValue a, LaneValue b) => Combine(result, 1, a, -1, b);

    public void Copy(LaneValue result, LaneValue a) => Combine(result, 1, a, 0, a);

    public abstract void Dispose();
}
