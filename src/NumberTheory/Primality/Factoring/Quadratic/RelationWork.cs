using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>Sieves some families of polynomials, for the values that have at most one prime beyond the factor base.</summary>
[WorkKind("sieve-relations")]
internal sealed class RelationWork(BigInteger n, int firstFamily, int families) : ComputeItem<Relation[]>
{
    /// <summary>A cofactor may be this many times the largest prime of the base. Larger ones seldom come twice.</summary>
    private const int CofactorRatio = 128;

    private const int LeastSieved = 100;

    /// <summary>What the higher powers of odd primes may take out of a value that is worth dividing.</summary>
    private const int PowerBits = 3;

    public RelationWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadInt(), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override Relation[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        var factorBase = FactorBase.Of(n);
        int length = factorBase.Plan.Length, largestCofactor = CofactorRatio * factorBase.Primes[^1];
        double valueBits = (BigInteger.Log(factorBase.Multiple / 2, 2) / 2) + Math.Log2(length / 2);
        byte threshold = (byte)(valueBits - Math.Log2(largestCofactor) - factorBase.Plan.SlackBits);
        using var sieve = new RootSieve(factorBase.Primes, length, LeastSieved);
        List<Relation> found = [];
        List<int> primes = [];
        for (int number = firstFamily; number < firstFamily + families; number++)
        {
            var family = new PolynomialFamily(factorBase, number);
            foreach (BigInteger b in family.Walk(sieve))
            {
                SafePoint.Reach(cancellation);
                ReadOnlySpan<byte> sums = sieve.Sieve();
                for (int place = 0; sums[place..].IndexOfAnyInRange(threshold, byte.MaxValue) is >= 0 and int gap; place++)
                {
                    place += gap;
                    primes.Clear();
                    sieve.ListPrimesAt(place, primes);
                    BigInteger root = (family.A * (place - (length / 2))) + b;
                    if (TryFactor(root, (root * root) - factorBase.Multiple, family, primes, largestCofactor) is Relation relation)
                    {
                        found.Add(relation);
                    }
                }
            }
        }

        return [.. found];
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt(firstFamily);
        writer.WriteInt(families);
    }

    public override void WriteResult(WireWriter writer, Relation[] result) => writer.WriteList(result, relation => relation.Write(writer));

    public override Relation[] ReadResult(WireReader reader) => reader.ReadList(() => Relation.Read(reader));

    private static Relation? TryFactor(BigInteger root, BigInteger value, PolynomialFamily family, List<int> primes, int largestCofactor)
    {
        double bitsLeft = BigInteger.Log(BigInteger.Abs(value), 2) - BigInteger.Log(family.A, 2) - (int)BigInteger.TrailingZeroCount(value);
        primes.ForEach(prime => bitsLeft -= Math.Log2(prime));
        if (value.IsZero || bitsLeft > Math.Log2(largestCofactor) + PowerBits)
        {
            return null;
        }

        List<int> factors = value.Sign < 0 ? [-1, .. family.Primes] : [.. family.Primes];
        BigInteger rest = BigInteger.Abs(value) / family.A;
        foreach (int prime in (int[])[2, .. family.Primes, .. primes])
        {
            for (; (rest % prime).IsZero; rest /= prime)
            {
                factors.Add(prime);
            }
        }

        return rest <= largestCofactor ? new Relation(BigInteger.Abs(root), [.. factors], (int)rest) : null;
    }
}
