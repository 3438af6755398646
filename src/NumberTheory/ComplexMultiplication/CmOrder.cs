using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// A step of the descent that has no curve yet: modulo N, some curve with complex multiplication by the discriminant
/// has N + 1 − Trace = S·Q points. <paramref name="Roots"/> holds a square root of each of its signed primes.
/// </summary>
internal sealed record CmOrder(BigInteger N, Discriminant Discriminant, BigInteger[] Roots, BigInteger Trace, BigInteger S)
{
    public BigInteger Q { get; } = S > 1 && Roots.Length == Discriminant.SignedPrimes.Length
        ? Big.DivRem(N + 1 - Trace, S).Quotient
        : throw new InvalidDataException("A stored order is damaged.");

    /// <summary>Its step without a curve, which is all that a format asks about.</summary>
    public EllipticStep Specimen => new(N, S, Q, 0, 0, 0, 0);

    public static CmOrder Read(WireReader reader) =>
        new(reader.ReadBig(), Discriminant.Read(reader), reader.ReadList(reader.ReadBig), reader.ReadBig(), reader.ReadBig());

    public void Write(WireWriter writer)
    {
        writer.WriteBig(N);
        Discriminant.Write(writer);
        writer.WriteList(Roots, writer.WriteBig);
        writer.WriteBig(Trace);
        writer.WriteBig(S);
    }
}
