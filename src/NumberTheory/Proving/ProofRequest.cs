using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>How to prove. Stored proofs hold these values.</summary>
internal enum ProofMethod
{
    Auto = 0,
    Ecpp = 1,
    GoldwasserKilian = 2,

    /// <summary>No curve for N itself. The primes that it rests on are proved as with <see cref="Auto"/>.</summary>
    Classical = 3,
}

/// <summary>Which orders of curves are accepted. Stored proofs hold these values.</summary>
internal enum CofactorRule
{
    Smooth = 0,
    Two = 1,
}

/// <summary>How Goldwasser–Kilian counts points. Stored proofs hold these values.</summary>
internal enum CurveCounter
{
    Auto = 0,
    Schoof = 1,
    Sea = 2,
}

/// <summary>A number to prove and the choices that shape its proof.</summary>
internal sealed record ProofRequest(BigInteger Number)
{
    private const int OutlineTag = 1;
    private const int DownToTag = 2;

    public ProofMethod Method { get; init; }

    /// <summary>Only steps that this format can carry are used.</summary>
    public CertificateFormat Format { get; init; }

    public ulong? Seed { get; init; }

    public CofactorRule Cofactor { get; init; }

    public CurveCounter Counter { get; init; }

    /// <summary>Prove (N − 1)/2 as well, and N from it.</summary>
    public bool Safe { get; init; }

    /// <summary>Divisors of N − 1 or N + 1 that the user knows.</summary>
    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>Steps of a partial or foreign certificate to build on. They are checked like any other.</summary>
    public IReadOnlyList<ProofStep> KnownSteps { get; init; } = [];

    /// <summary>The first steps of the descent, to be found again without a search.</summary>
    public IReadOnlyList<OutlineStep> Outline { get; init; } = [];

    /// <summary>About the length of the number at which the outline ends.</summary>
    public long BitsBelowOutline => Math.Max(0, Number.GetBitLength() - Outline.Sum(step => step.S.GetBitLength()));

    /// <summary>Curves are used until the number is at most this, also below 2^64. It never goes with an outline.</summary>
    public ulong? DownTo { get; init; }

    /// <summary>Whether special forms and the factors of N ∓ 1 may give steps.</summary>
    public bool UsesNeighbours => Method is ProofMethod.Auto or ProofMethod.Classical;

    /// <summary>Sixteen hex digits. Submitting a request with the same id joins or resumes the proof.</summary>
    public string Id
    {
        get
        {
            // ECPP and Goldwasser–Kilian use only curve steps, which every format but Coq's takes as they come.
            bool dependsOnFormat =
                UsesNeighbours || Safe || KnownSteps.Count + Outline.Count > 0 || FileFormat.Of(Format).HasSlowChecker;
            ProofRequest shape = dependsOnFormat ? this : this with { Format = CertificateFormat.Json };
            return JobId.Of(shape.Encode());
        }
    }

    public static ProofRequest Read(WireReader reader) =>
        (ReadHead(reader) with { KnownSteps = reader.ReadList(() => StepWire.Read(reader)) }).WithOptionalFields(reader);

    /// <summary>All that stands before the list of known steps.</summary>
    public static ProofRequest ReadHead(WireReader reader) => new(reader.ReadBig())
    {
        Method = (ProofMethod)reader.ReadInt(),
        Format = (CertificateFormat)reader.ReadInt(),
        Seed = reader.ReadBool() ? (ulong)reader.ReadLong() : null,
        Cofactor = (CofactorRule)reader.ReadInt(),
        Counter = (CurveCounter)reader.ReadInt(),
        Safe = reader.ReadBool(),
        KnownFactors = reader.ReadList(reader.ReadBig),
    };

    /// <summary>Whether this number of the proof must do without a curve.</summary>
    public bool RulesOutCurves(BigInteger n) => Method == ProofMethod.Classical && n == Number;

    /// <summary>What <see cref="Write"/> writes, in a part for each known step, so that no copy of the whole is made.</summary>
    public IEnumerable<byte[]> Encode()
    {
        byte[] head = WireWriter.Encode(writer =>
        {
            WriteHead(writer);
            writer.WriteInt(KnownSteps.Count);
        });
        return KnownSteps.Select(StepWire.Encode).Prepend(head).Append(WireWriter.Encode(WriteOptionalFields));
    }

    public void Write(WireWriter writer)
    {
        WriteHead(writer);
        writer.WriteList(KnownSteps, step => StepWire.Write(writer, step));
        WriteOptionalFields(writer);
    }

    /// <summary>Each has a tag, and is left out at its default. So a new one changes no earlier request's id.</summary>
    private void WriteOptionalFields(WireWriter writer)
    {
        if (Outline.Count > 0)
        {
            writer.WriteInt(OutlineTag);
            writer.WriteList(Outline, step => step.Write(writer));
        }

        if (DownTo is ulong end)
        {
            writer.WriteInt(DownToTag);
            writer.WriteLong((long)end);
        }
    }

    public ProofRequest WithOptionalFields(WireReader reader) => reader.IsAtEnd ? this : reader.ReadInt() switch
    {
        OutlineTag => this with { Outline = reader.ReadList(() => OutlineStep.Read(reader)) },
        DownToTag => this with { DownTo = (ulong)reader.ReadLong() },
        _ => throw new InvalidDataException("It has a field that this version does not know."),
    };

    private void WriteHead(WireWriter writer)
    {
        writer.WriteBig(Number);
        writer.WriteInt((int)Method);
        writer.WriteInt((int)Format);
        writer.WriteBool(Seed.HasValue);
        if (Seed is ulong seed)
        {
            writer.WriteLong((long)seed);
        }

        writer.WriteInt((int)Cofactor);
        writer.WriteInt((int)Counter);
        writer.WriteBool(Safe);
        writer.WriteList(KnownFactors, writer.WriteBig);
    }
}
