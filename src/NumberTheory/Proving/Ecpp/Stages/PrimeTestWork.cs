using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

internal enum CofactorVerdict
{
    Composite,
    ProbablePrime,

    /// <summary>The smooth part, which another worker gave, does not leave an odd cofactor.</summary>
    WrongPart,
}

/// <summary>The number (N + 1 − Trace)/SmoothPart, for a positive smooth part.</summary>
internal sealed record Cofactor(BigInteger Trace, BigInteger SmoothPart);

/// <summary>
/// Euler's test to base 2 on each cofactor. The winner needs no Lucas test: each square root that the next step takes modulo it
/// is Euler's test to another base.
/// </summary>
[WorkKind("cofactor-tests")]
internal sealed class PrimeTestWork(SharedOperand<BigInteger> n, Cofactor[] cofactors)
    : ComputeItem<CofactorVerdict[]>, ICheckableWork<CofactorVerdict[]>
{
    public PrimeTestWork(WireReader reader)
        : this(SharedNumbers.ReadNumber(reader), reader.ReadList(() => new Cofactor(reader.ReadBig(), reader.ReadBig())))
    {
    }

    public override WorkRole Role => WorkRole.OrderSearch;

    public BigInteger N => n.Value;

    public Cofactor[] Cofactors => cofactors;

    public override CofactorVerdict[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        BigInteger?[] quotients = Array.ConvertAll(cofactors, OddQuotient);
        Power[] tests = [.. quotients.OfType<BigInteger>().Select(q => new Power(2, q >> 1, q))];
        var powers = new Queue<BigInteger>(LanePowers.Compute(tests, cancellation));
        return Array.ConvertAll(quotients, quotient => quotient is BigInteger q ? Judge(q, powers.Dequeue()) : CofactorVerdict.WrongPart);
    }

    /// <summary>A cofactor that is wrongly passed over costs time, since any other prime serves. One that passes is tested again.</summary>
    public bool IsCredible(CofactorVerdict[] claimed) =>
        claimed.Length == cofactors.Length && Array.TrueForAll(claimed, verdict => verdict == CofactorVerdict.Composite);

    public bool Agrees(CofactorVerdict[] claimed, CofactorVerdict[] repeated) => claimed.SequenceEqual(repeated);

    public override void Write(WireWriter writer)
    {
        writer.WriteShared(n);
        writer.WriteList(cofactors, cofactor =>
        {
            writer.WriteBig(cofactor.Trace);
            writer.WriteBig(cofactor.SmoothPart);
        });
    }

    public override void WriteResult(WireWriter writer, CofactorVerdict[] result) =>
        writer.WriteList(result, verdict => writer.WriteInt((int)verdict));

    public override CofactorVerdict[] ReadResult(WireReader reader) => reader.ReadList(() => (CofactorVerdict)reader.ReadInt());

    private static CofactorVerdict Judge(BigInteger q, BigInteger power)
    {
        bool twoIsSquare = (int)(q & 7) is 1 or 7;
        bool passes = power == (twoIsSquare ? 1 : q - 1) && (q > ulong.MaxValue || SmallPrimes.IsSmallPrime(q));
        return passes ? CofactorVerdict.ProbablePrime : CofactorVerdict.Composite;
    }

    private BigInteger? OddQuotient(Cofactor cofactor)
    {
        (BigInteger quotient, BigInteger rest) = Big.DivRem(N + 1 - cofactor.Trace, cofactor.SmoothPart);
        return rest.IsZero && !quotient.IsEven && quotient > 1 ? quotient : null;
    }
}
