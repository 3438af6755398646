using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The stored form of a proof's outcome: its verdict, then what supports it.</summary>
internal static class OutcomeWire
{
    public static JobVerdict VerdictOf(ProofOutcome outcome) => outcome switch
    {
        ProofOutcome.Prime => JobVerdict.Prime,
        ProofOutcome.Composite => JobVerdict.Composite,
        ProofOutcome.NotPrime => JobVerdict.NotPrime,
        ProofOutcome.NotSafe => JobVerdict.NotSafe,
        _ => JobVerdict.Undecided,
    };

    /// <summary>The head, and then a part for each step, which is encoded only when it is asked for.</summary>
    public static IEnumerable<byte[]> Encode(ProofOutcome outcome) =>
        ((outcome as ProofOutcome.Prime)?.Certificate.Steps ?? [])
            .Select(StepWire.Encode)
            .Prepend(WireWriter.Encode(writer => WriteHead(writer, outcome)));

    public static ProofOutcome Read(WireReader reader, int resumedSteps) => (JobVerdict)reader.ReadInt() switch
    {
        JobVerdict.Prime => new ProofOutcome.Prime(ReadCertificate(reader), resumedSteps),
        JobVerdict.Composite => new ProofOutcome.Composite(ReadEvidence(reader)),
        JobVerdict.NotPrime => new ProofOutcome.NotPrime(),
        JobVerdict.NotSafe => new ProofOutcome.NotSafe(reader.ReadBool() ? ReadEvidence(reader) : null),
        JobVerdict.Undecided => new ProofOutcome.Undecided(reader.ReadString()) { BadLine = reader.IsAtEnd ? null : reader.ReadInt() },
        _ => throw new InvalidDataException("A stored outcome has an unknown verdict."),
    };

    private static Certificate ReadCertificate(WireReader reader) => new(reader.ReadBig(), reader.ReadList(() => StepWire.Read(reader)));

    private static void WriteHead(WireWriter writer, ProofOutcome outcome)
    {
        writer.WriteInt((int)VerdictOf(outcome));
        switch (outcome)
        {
            case ProofOutcome.Prime prime:
                writer.WriteBig(prime.Certificate.Number);
                writer.WriteInt(prime.Certificate.Steps.Count);
                break;
            case ProofOutcome.Composite composite:
                WriteEvidence(writer, composite.Evidence);
                break;
            case ProofOutcome.NotSafe notSafe:
                writer.WriteBool(notSafe.Evidence is not null);
                if (notSafe.Evidence is not null)
                {
                    WriteEvidence(writer, notSafe.Evidence);
                }

                break;
            case ProofOutcome.Undecided undecided:
                writer.WriteString(undecided.Reason);
                Array.ForEach(undecided.BadLine is int line ? [line] : Array.Empty<int>(), writer.WriteInt);
                break;
        }
    }

    private static void WriteEvidence(WireWriter writer, Compositeness evidence)
    {
        writer.WriteInt((int)evidence.Kind);
        writer.WriteBig(evidence.Value);
    }

    private static Compositeness ReadEvidence(WireReader reader) => new((EvidenceKind)reader.ReadInt(), reader.ReadBig());
}
