using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>Square roots of signed primes modulo N; 0 where none turned up.</summary>
[WorkKind("roots-of-primes")]
internal sealed class SquareRootWork(SharedOperand<BigInteger> n, int[] signedPrimes) : NumbersWork, ICheckableWork<BigInteger[]>
{
    public SquareRootWork(BigInteger n, int[] signedPrimes)
        : this(SharedNumbers.Of(n), signedPrimes)
    {
    }

    public SquareRootWork(WireReader reader)
        : this(SharedNumbers.ReadNumber(reader), reader.ReadList(reader.ReadInt))
    {
    }

    public BigInteger N => n.Value;

    public int[] SignedPrimes => signedPrimes;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        BigInteger?[] roots = SquareRoots.Compute(Array.ConvertAll(signedPrimes, prime => ((BigInteger)prime, N)), cancellation);
        return Array.ConvertAll(roots, root => root ?? 0);
    }

    public bool IsCredible(BigInteger[] claimed) => claimed.Length == signedPrimes.Length && claimed.Zip(signedPrimes).All(pair =>
        pair.First.Sign > 0 && pair.First < N && Big.MulMod(pair.First, pair.First, N) == Big.Mod(pair.Second, N));

    /// <summary>Either root will do, and modulo a composite N anything may turn up.</summary>
    public bool Agrees(BigInteger[] claimed, BigInteger[] repeated) => IsCredible(claimed) || !IsCredible(repeated);

    public override void Write(WireWriter writer)
    {
        writer.WriteShared(n);
        writer.WriteList(signedPrimes, writer.WriteInt);
    }
}
