using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The order N + 1 − Trace of a curve with this discriminant.</summary>
internal sealed record OrderTrace(long Discriminant, BigInteger Trace);

/// <summary>
/// Of each order, the part made of a share of the primes. The item with the first share also checks the traces,
/// which another worker gave, and answers 0 for one that does not solve its norm equation.
/// </summary>
/// <param name="hasHome">Whether the share should always go to the same process.</param>
[WorkKind("order-division")]
internal sealed class SmoothPartWork(
    SharedOperand<BigInteger> n, OrderTrace[] orders, PrimeShare primes, bool hasHome = false) : NumbersWork, ICheckableWork<BigInteger[]>
{
    public SmoothPartWork(WireReader reader)
        : this(SharedNumbers.ReadNumber(reader), reader.ReadList(() => ReadOrder(reader)), ReadShare(reader))
    {
    }

    public override int? Home => hasHome ? primes.Index : null;

    public override long LeastMemory => hasHome ? 0 : PrimeProducts.MemoryFor(primes.Bound);

    public BigInteger N => n.Value;

    public OrderTrace[] Orders => orders;

    public PrimeShare Primes => primes;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        bool[] isWrong =
            Array.ConvertAll(orders, order => primes.Index == 0 && NormEquation.Traces(N, order.Discriminant, order.Trace).Length == 0);
        BigInteger[] numbers = Array.ConvertAll(orders, order => BigInteger.Max(N + 1 - order.Trace, 1));
        BigInteger[] parts = SmoothParts.Compute(numbers, primes, cancellation);
        return [.. parts.Select((part, i) => isWrong[i] ? 0 : part)];
    }

    public bool IsCredible(BigInteger[] claimed) => claimed.Length == orders.Length
        && claimed.Zip(orders).All(pair => pair.First.Sign > 0 && ((N + 1 - pair.Second.Trace) % pair.First).IsZero);

    public bool Agrees(BigInteger[] claimed, BigInteger[] repeated) => claimed.SequenceEqual(repeated);

    public override void Write(WireWriter writer)
    {
        writer.WriteShared(n);
        writer.WriteList(orders, order =>
        {
            writer.WriteLong(order.Discriminant);
            writer.WriteBig(order.Trace);
        });
        Array.ForEach([primes.Bound, primes.Index, primes.Count], writer.WriteLong);
    }

    private static OrderTrace ReadOrder(WireReader reader) => new(reader.ReadLong(), reader.ReadBig());

    private static PrimeShare ReadShare(WireReader reader) => new(reader.ReadLong(), reader.ReadInt(), reader.ReadInt());
}
