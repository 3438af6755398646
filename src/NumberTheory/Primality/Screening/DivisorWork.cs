using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>A search for a divisor, whose result counts only through <see cref="ProperDivisor"/>.</summary>
internal abstract class DivisorWork : ComputeItem<BigInteger>
{
    public sealed override WorkRole Role => WorkRole.Factoring;

    public static BigInteger? ProperDivisor(BigInteger candidate, BigInteger n) =>
        candidate > 1 && candidate < n && Big.Mod(n, candidate).IsZero ? candidate : null;

    public sealed override void WriteResult(WireWriter writer, BigInteger result) => writer.WriteBig(result);

    public sealed override BigInteger ReadResult(WireReader reader) => reader.ReadBig();
}
