using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>The full power of a prime in some number. Above 2^64 it is only a probable prime.</summary>
internal sealed record PrimePower(BigInteger Prime, int Exponent)
{
    public double Bits => Exponent * BigInteger.Log(Prime, 2);
}

/// <summary>A number as its known prime powers, smallest prime first, times a rest that is prime to them.</summary>
internal sealed record Factorization(IReadOnlyList<PrimePower> Primes, BigInteger Unfactored)
{
    public static Factorization Read(WireReader reader) =>
        new(reader.ReadList(() => new PrimePower(reader.ReadBig(), reader.ReadInt())), reader.ReadBig());

    public void Write(WireWriter writer)
    {
        writer.WriteList(Primes, power =>
        {
            writer.WriteBig(power.Prime);
            writer.WriteInt(power.Exponent);
        });
        writer.WriteBig(Unfactored);
    }
}

/// <summary>How much processor time factoring may take. It is counted by estimates, not by a clock, so results repeat.</summary>
internal readonly record struct FactoringBudget(double Seconds);
