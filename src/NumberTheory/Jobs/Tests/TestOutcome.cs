using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>What one test said, and how long it took.</summary>
internal sealed record TestOutcome(MethodResult Result, TimeSpan Time)
{
    /// <summary>Up to here an exact Baillie–PSW test takes milliseconds. Beyond, it would undo the point of testing on a cluster.</summary>
    private const int MostScreenedBits = 2048;

    /// <summary>Bits beside the verdict, for the fields that release 1.1.0 did not store.</summary>
    private const int HasResidue = 0x10, HasCoverage = 0x20;

    /// <summary>Stored tests hold the places in this list.</summary>
    private static readonly Confirmation?[] Confirmations = [null, Confirmation.Factor, Confirmation.Exact, Confirmation.IndependentRun];

    public static TestOutcome Read(WireReader reader)
    {
        int head = reader.ReadInt();
        var result = new MethodResult((TestVerdict)(head & ~(HasResidue | HasCoverage)), reader.ReadString())
        {
            Confirmation = Confirmations.ElementAtOrDefault(reader.ReadInt()),
            Factor = reader.ReadBool() ? reader.ReadBig() : null,
            Witness = reader.ReadBool() ? reader.ReadBig() : null,
            ErrorBits = reader.ReadBool() ? reader.ReadInt() : null,
            Step = reader.ReadBool() ? StepWire.Read(reader) : null,
            WasResumed = reader.ReadBool(),
            PassedBases = reader.ReadInt(),
            FirstPassedBases = reader.ReadList(reader.ReadBig),
            Residue = (head & HasResidue) != 0 ? (ulong)reader.ReadLong() : null,
            Coverage = (head & HasCoverage) != 0 ? Coverage.Read(reader) : null,
        };
        return new TestOutcome(result, TimeSpan.FromTicks(reader.ReadLong()));
    }

    public static void Write(WireWriter writer, TestOutcome outcome)
    {
        MethodResult result = outcome.Result;
        writer.WriteInt((int)result.Verdict | (result.Residue is null ? 0 : HasResidue) | (result.Coverage is null ? 0 : HasCoverage));
        writer.WriteString(result.Reason);
        writer.WriteInt(Array.IndexOf(Confirmations, result.Confirmation));
        WriteIf(result.Factor is not null, () => writer.WriteBig(result.Factor.GetValueOrDefault()));
        WriteIf(result.Witness is not null, () => writer.WriteBig(result.Witness.GetValueOrDefault()));
        WriteIf(result.ErrorBits is not null, () => writer.WriteInt(result.ErrorBits.GetValueOrDefault()));
        WriteIf(result.Step is not null, () => StepWire.Write(writer, result.Step!));
        writer.WriteBool(result.WasResumed);
        writer.WriteInt(result.PassedBases);
        writer.WriteList(result.FirstPassedBases, writer.WriteBig);
        if (result.Residue is ulong residue)
        {
            writer.WriteLong((long)residue);
        }

        result.Coverage?.Write(writer);
        writer.WriteLong(outcome.Time.Ticks);

        void WriteIf(bool isThere, Action write)
        {
            writer.WriteBool(isThere);
            if (isThere)
            {
                write();
            }
        }
    }

    /// <summary>Whether an outcome that another process computed holds for n, as far as that is cheap to check.</summary>
    public bool IsPlausibleFor(BigInteger n, CancellationToken cancellation) => Result switch
    {
        _ when n < 2 || Result.Verdict == TestVerdict.NotPrime => n < 2 && Result.Verdict == TestVerdict.NotPrime,
        { Factor: BigInteger factor } => DivisorWork.ProperDivisor(factor, n) is not null,
        { Verdict: TestVerdict.Prime or TestVerdict.Composite } when n.GetBitLength() <= MostScreenedBits =>
            (Screening.Run(n, cancellation) is null) == (Result.Verdict == TestVerdict.Prime),
        _ => true,
    };
}
