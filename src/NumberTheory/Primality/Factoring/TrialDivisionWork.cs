using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>Takes the primes of a range out of a positive number.</summary>
[WorkKind("trial-division")]
internal sealed class TrialDivisionWork(BigInteger n, int from, int to) : ComputeItem<Factorization>
{
    public TrialDivisionWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadInt(), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override Factorization Execute(IBlobCache cache, CancellationToken cancellation)
    {
        List<PrimePower> primes = [];
        BigInteger rest = n;
        foreach (int prime in TrialDivision.PrimeDivisors(n, from, to, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            (int exponent, rest) = Big.RemoveFactor(rest, prime);
            primes.Add(new PrimePower(prime, exponent));
            if (rest.IsOne)
            {
                break;
            }
        }

        return new Factorization(primes, rest);
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt(from);
        writer.WriteInt(to);
    }

    public override void WriteResult(WireWriter writer, Factorization result) => result.Write(writer);

    public override Factorization ReadResult(WireReader reader) => Factorization.Read(reader);
}
