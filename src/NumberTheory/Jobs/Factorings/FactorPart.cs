using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>What is known of a part. Stored jobs hold these values.</summary>
internal enum PartState
{
    Untested = 0,
    Composite = 1,
    ProbablePrime = 2,
    Prime = 3,
}

/// <summary>How a part was split off: for p − 1 and curves also the bounds and the stage, and for a curve its σ.</summary>
internal readonly record struct FactorOrigin(FactorMethod Method, StageBounds Bounds = default, int Sigma = 0, int Stage = 0);

/// <summary>A divisor of the number, with the power in which it divides. The parts of a number are prime to each other.</summary>
internal sealed record FactorPart(BigInteger Value, int Exponent, FactorOrigin Origin)
{
    public PartState State { get; init; }

    /// <summary>How many attempts of the <see cref="FactorSchedule"/> have failed on it, or on a multiple of it.</summary>
    public int Attempts { get; init; }

    /// <summary>Of a prime.</summary>
    public Certificate? Certificate { get; init; }

    public static FactorPart Read(WireReader reader) => new(reader.ReadBig(), reader.ReadInt(), ReadOrigin(reader))
    {
        State = (PartState)reader.ReadInt(),
        Attempts = reader.ReadInt(),
        Certificate = CertificateWire.ReadOptional(reader),
    };

    public void Write(WireWriter writer)
    {
        writer.WriteBig(Value);
        long[] origin = [(int)Origin.Method, Origin.Bounds.First, Origin.Bounds.Second, Origin.Sigma, Origin.Stage];
        long[] fields = [Exponent, .. origin, (int)State, Attempts];
        Array.ForEach(fields, writer.WriteLong);
        CertificateWire.WriteOptional(writer, Certificate);
    }

    private static FactorOrigin ReadOrigin(WireReader reader) =>
        new((FactorMethod)reader.ReadInt(), new StageBounds(reader.ReadInt(), reader.ReadLong()), reader.ReadInt(), reader.ReadInt());
}
