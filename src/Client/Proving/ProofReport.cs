using System.Text.Json;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;

namespace Downrun.Client.Proving;

/// <summary>How a proof ended, as the user reads it.</summary>
internal sealed record ProofReport(ProofJob Job, ProofOutcome Outcome, TimeSpan Elapsed)
{
    public string? CertificatePath { get; init; }

    public bool Explains { get; init; }

    public int Code => Outcome switch
    {
        ProofOutcome.Prime => ExitCode.Success,
        ProofOutcome.Undecided => ExitCode.CouldNotFinish,
        _ => ExitCode.Negative,
    };

    private BigInteger Number => Job.Request.Number;

    /// <summary>Prints the report, and returns its exit code.</summary>
    public int Print(bool asJson, bool isOneOfSeveral = false)
    {
        if (Explains)
        {
            Working.Print(ProofExplanation.Lines(Job.Request, Outcome), asJson || OutputFile.IsStandardOutput(CertificatePath));
        }

        if (asJson)
        {
            PrintJson();
        }
        else if (OutputFile.IsStandardOutput(CertificatePath))
        {
            Terminal.Note(Sentence());
        }
        else if (isOneOfSeveral)
        {
            Terminal.Result($"line {Job.Input.Line}: {Sentence()}{(CertificatePath is null ? "" : $": {CertificatePath}")}");
        }
        else
        {
            Terminal.Result(Sentence());
            PrintDetails();
        }

        return Code;
    }

    private static string Explain(BigInteger n, Compositeness evidence)
    {
        string value = Display.Number(evidence.Value);
        string test = evidence.Kind == EvidenceKind.StrongWitness ? "the strong test" : "the test of its special form";
        return evidence.Kind == EvidenceKind.Factor
            ? $"it has the factor {value}"
            : $"it fails {test} with the witness {value}, {Confirmations.OfWitness(n).InWords()}";
    }

    private static void WriteEvidence(Utf8JsonWriter json, BigInteger n, Compositeness evidence)
    {
        json.WriteBig(evidence.Kind == EvidenceKind.Factor ? "factor" : "witness", evidence.Value);
        if (evidence.Kind != EvidenceKind.Factor)
        {
            json.WriteString("test", evidence.Kind == EvidenceKind.StrongWitness ? "strong" : "special-form");
        }

        json.WriteConfirmation(Confirmations.Of(n, evidence));
    }

    private string Sentence() => Display.Number(Job.Input) + Outcome switch
    {
        ProofOutcome.Prime => Job.Request.Safe ? " is a safe prime" : " is prime",
        ProofOutcome.Composite composite => $" is composite: {Explain(Number, composite.Evidence)}",
        ProofOutcome.NotSafe { Evidence: { } evidence } =>
            $" is not a safe prime, since (N-1)/2 is composite: {Explain(Job.Half, evidence)}",
        ProofOutcome.NotSafe => " is not a safe prime, since (N-1)/2 is not prime",
        ProofOutcome.Undecided undecided => $" is undecided. {undecided.Reason}",
        _ => " is not prime",
    };

    private void PrintDetails()
    {
        if (Outcome is ProofOutcome.Prime prime)
        {
            int count = prime.Certificate.Steps.Count;
            string steps = count == 0 ? "below 2^64, decided directly" : $"{Display.Count(count, "step")}, verified";
            string resumed = prime.ResumedSteps > 0 ? $" ({prime.ResumedSteps} from saved work)" : "";
            Terminal.Result($"proof:       {steps}{resumed}, {Display.Duration(Elapsed)}");
        }

        if (CertificatePath is not null)
        {
            Terminal.Result($"certificate: {CertificatePath}");
        }
    }

    // Apart from Print, so that plain output does not load the JSON library.
    private void PrintJson() => JsonLine.Print(Write);

    private void Write(Utf8JsonWriter json)
    {
        var prime = Outcome as ProofOutcome.Prime;
        json.WriteString("id", Job.Id);
        json.WriteString("verdict", Outcome switch
        {
            ProofOutcome.Prime => "prime",
            ProofOutcome.Composite => "composite",
            ProofOutcome.NotSafe => "not-safe",
            ProofOutcome.Undecided => "undecided",
            _ => "not-prime",
        });
        json.WriteNumber("digits", Big.CountDigits(Number));
        json.WriteNumber("steps", prime?.Certificate.Steps.Count ?? 0);
        json.WriteNumber("resumedSteps", prime?.ResumedSteps ?? 0);
        json.WriteString("certificate", CertificatePath);
        WriteParticulars(json);
        if (Job.Input.Line is int line)
        {
            json.WriteNumber("line", line);
        }

        json.WriteNumber("seconds", Math.Round(Elapsed.TotalSeconds, 3));
        json.WriteOrigin(Job.Input);
        json.WriteBig("number", Number);
    }

    private void WriteParticulars(Utf8JsonWriter json)
    {
        if (Job.Request.Safe && Outcome is not ProofOutcome.Undecided)
        {
            json.WriteBoolean("safe", Outcome is ProofOutcome.Prime);
        }

        switch (Outcome)
        {
            case ProofOutcome.Composite composite:
                WriteEvidence(json, Number, composite.Evidence);
                break;
            case ProofOutcome.NotSafe { Evidence: { } evidence }:
                json.WriteStartObject("half");
                WriteEvidence(json, Job.Half, evidence);
                json.WriteEndObject();
                break;
            case ProofOutcome.Undecided undecided:
                json.WriteString("reason", undecided.Reason);
                break;
        }
    }
}
