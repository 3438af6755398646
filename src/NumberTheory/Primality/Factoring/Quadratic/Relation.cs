using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>Root² is the product of the factors and the cofactor, modulo the number that is sieved.</summary>
/// <param name="Factors">−1 and primes, each as often as it divides.</param>
/// <param name="Cofactor">1, or a prime beyond the factor base.</param>
internal sealed record Relation(BigInteger Root, int[] Factors, int Cofactor)
{
    public static Relation Read(WireReader reader) => new(reader.ReadBig(), reader.ReadList(reader.ReadInt), reader.ReadInt());

    public void Write(WireWriter writer)
    {
        writer.WriteBig(Root);
        writer.WriteList(Factors, writer.WriteInt);
        writer.WriteInt(Cofactor);
    }

    public bool HoldsModulo(BigInteger n)
    {
        BigInteger product = Cofactor;
        Array.ForEach(Factors, factor => product *= factor);
        return (((Root * Root) - product) % n).IsZero;
    }

    /// <summary>The product with one of the same cofactor, which is then squared.</summary>
    public Relation Times(Relation other) => new(Root * other.Root, [.. Factors, .. other.Factors, Cofactor, Cofactor], 1);
}
