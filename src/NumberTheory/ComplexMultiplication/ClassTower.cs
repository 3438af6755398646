using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// A class polynomial, split over the genus field and then into a tower of extensions of prime degree
/// (Enge and Morain 2003), so that a root modulo N costs a few roots of small degree. It depends on D alone.
/// </summary>
/// <remarks>
/// Level k has a generator θ with the monic polynomial f, whose other coefficients lie one level down. An integer y of
/// level k is given as g(θ)/f′(θ), by the Degrees[k] coefficients of g, each again one level down. An integer of the
/// genus field is Σ (u + v√D)/(2·Genera·√d) over the products d of signed primes other than the last.
/// </remarks>
/// <param name="Invariant">The function of which the last generator is a value.</param>
/// <param name="Degrees">The levels' degrees, from the genus field upwards.</param>
/// <param name="Integers">
/// All the u and v, depth first: the trace of the invariant, then for each level f's coefficients below the top two.
/// </param>
internal sealed record ClassTower(ClassInvariant Invariant, int[] Degrees, BigInteger[] Integers)
{
    /// <summary>Whether each number's integers have given way to its residue modulo one N.</summary>
    public bool IsReduced => Integers.Length == TowerPlan.Product(Degrees);

    public double Bytes => Integers.Sum(integer => (double)integer.GetByteCount());

    public static ClassTower Read(WireReader reader) =>
        new(ClassInvariant.Read(reader), reader.ReadList(reader.ReadInt), reader.ReadList(reader.ReadBig));

    public ClassTower ReducedFor(CmOrder order, CancellationToken cancellation) =>
        IsReduced ? this : this with { Integers = new GenusBasis(order).Reduce(Integers, cancellation) };

    public void Write(WireWriter writer)
    {
        Invariant.Write(writer);
        writer.WriteList(Degrees, writer.WriteInt);
        writer.WriteList(Integers, writer.WriteBig);
    }
}
