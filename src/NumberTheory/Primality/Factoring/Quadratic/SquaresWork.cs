using System.Collections;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Multiplies relations without a cofactor into congruences x² = y². Unless n is a prime's power, at least half of those split it.
/// The divisor is 0 if none does.
/// </summary>
[WorkKind("sieve-squares")]
internal sealed class SquaresWork(BigInteger n, Relation[] relations) : DivisorWork
{
    public SquaresWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadList(() => Relation.Read(reader)))
    {
    }

    public override BigInteger Execute(IBlobCache cache, CancellationToken cancellation)
    {
        ulong[] subsets = NullSpace.Sample(Equations(), relations.Length, cancellation);
        for (ulong subset = 1; subset != 0; subset <<= 1)
        {
            SafePoint.Reach(cancellation);
            if (DivisorOf(relations.Where((_, i) => (subsets[i] & subset) != 0)) is BigInteger divisor)
            {
                return divisor;
            }
        }

        return 0;
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteList(relations, relation => relation.Write(writer));
    }

    /// <summary>For each factor, the relations that have it an odd number of times. The rare ones come first, and so stay sparse.</summary>
    private IEnumerable<BitArray> Equations()
    {
        Dictionary<int, List<int>> holders = [];
        for (int i = 0; i < relations.Length; i++)
        {
            foreach (int factor in relations[i].Factors)
            {
                (holders.TryGetValue(factor, out List<int>? known) ? known : holders[factor] = []).Add(i);
            }
        }

        foreach (List<int> places in holders.Values.OrderBy(places => places.Count))
        {
            var equation = new BitArray(relations.Length);
            places.ForEach(place => equation[place] ^= true);
            yield return equation;
        }
    }

    private BigInteger? DivisorOf(IEnumerable<Relation> subset)
    {
        (BigInteger x, BigInteger y) = (1, 1);
        HashSet<int> unpaired = [];
        foreach (Relation relation in subset)
        {
            BigInteger paired = 1;
            foreach (int factor in relation.Factors)
            {
                if (!unpaired.Add(factor) && unpaired.Remove(factor))
                {
                    paired *= factor;
                }
            }

            (x, y) = (Big.MulMod(x, relation.Root, n), Big.MulMod(y, paired, n));
        }

        return ProperDivisor(Big.Gcd(x + y, n), n);
    }
}
