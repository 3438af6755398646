using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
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
            Terminal.Result($"{Display.Place(Job.Input)}{Sentence()}{(CertificatePath is null ? "" : $": {CertificatePath}")}");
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
            if (prime.Coverage is Coverage coverage)
            {
                Terminal.Result($"factors:     {coverage.Describe(Number)}");
            }
        }

        if (CertificatePath is not null)
        {
            Terminal.Result($"certificate: {CertificatePath}");
        }
    }

    // Apart from Print, so that plain output does not load the JSON library.
    private void PrintJson() =>
        JsonLine.Print(Job.ToJson(Outcome, _ => CertificatePath).With("seconds", Math.Round(Elapsed.TotalSeconds, 3)));
}
