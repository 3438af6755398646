using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Factoring;

/// <summary>A factorisation as the user reads it. The plain form is a file for <c>--factors</c>: a prime a line, and comments.</summary>
/// <param name="target">Where certificates go; null to write none.</param>
internal sealed class FactorReport(FactorJob job, JobStore store, ProofFolder? target)
{
    // Where the number field sieve overtakes the quadratic one, and where it takes a cluster months.
    private const int MostQuadraticSieveDigits = 100;
    private const int MostNumberFieldSieveDigits = 200;

    public bool Explains { get; init; }

    /// <summary>Prints the parts, and returns the exit code.</summary>
    public int Print(FactorPart[] parts)
    {
        FactorPart[] left = Array.FindAll(parts, part => part.State != PartState.Prime);
        if (store.PrintsJson)
        {
            JsonLine.Print(job.ToJson(parts, file => target?.Write(file)));
        }
        else
        {
            Array.ForEach(
                [.. parts.Except(left)], prime => PrintPrime(prime, target?.Write(new ProofFile(prime.Certificate!, job.Request.Format))));
            Array.ForEach(left, PrintLeft);
        }

        if (left.Length > 0)
        {
            Terminal.Note($"{Display.Count(left.Length, "part")} left. The same command goes on from here; --seconds gives it more time.");
        }

        if (left.FirstOrDefault(part => part.State == PartState.Composite) is FactorPart shortest)
        {
            (var plan, int digits) = (new SievePlan((int)shortest.Value.GetBitLength()), Big.CountDigits(shortest.Value));
            string time = Display.Duration(TimeEstimate.Rounded(plan.Seconds));
            Terminal.Note(plan.IsFeasible
                ? $"Its quadratic sieve splits any composite of {digits} digits, in roughly {time} of processor time."
                : $"{Advice(digits)} Give its output to --factors.");
        }

        return left.Length > 0 ? ExitCode.CouldNotFinish : ExitCode.Success;
    }

    private static string Advice(int digits) => digits switch
    {
        <= MostQuadraticSieveDigits => $"The quadratic sieve of YAFU or msieve splits any composite of {digits} digits, in hours at most.",
        <= MostNumberFieldSieveDigits => $"The number field sieve of CADO-NFS or YAFU can split any composite of {digits} digits.",
        _ => "Unless its form is special, what is left is too long for CADO-NFS, YAFU and msieve. GMP-ECM can run more curves.",
    };

    private static string Explain(FactorOrigin origin)
    {
        string bounds = FormattableString.Invariant(
            $"B1 = {origin.Bounds.First:N0}, B2 = {origin.Bounds.Second:N0}, in stage {origin.Stage}");
        return origin.Method switch
        {
            FactorMethod.TrialDivision => "trial division",
            FactorMethod.PerfectPower => "the root of a perfect power",
            FactorMethod.Algebraic => "an algebraic factor",
            FactorMethod.Given => "a factor that was given",
            FactorMethod.Rho => "Pollard's rho method",
            FactorMethod.PMinus1 => $"Pollard's p-1 method with {bounds}",
            FactorMethod.Curve => $"the elliptic curve with sigma = {origin.Sigma}, {bounds}",
            FactorMethod.QuadraticSieve => "the quadratic sieve",
            _ => "what was left",
        };
    }

    private static void PrintLeft(FactorPart part)
    {
        string what = part.State switch
        {
            PartState.Composite => "a composite",
            PartState.ProbablePrime => "a probable prime, not yet proved,",
            _ => "a number, not yet tested,",
        };
        string power = part.Exponent > 1 ? $", to the power {part.Exponent}" : "";
        string length = Display.Count(Big.CountDigits(part.Value), "digit");
        Terminal.VerbatimResult($"# left: {what} of {length}{power}: {Big.ToDecimal(part.Value)}");
        if (part.State == PartState.Composite)
        {
            string curves = Display.Count(FactorSchedule.CurvesIn(part.Attempts), "curve");
            Terminal.VerbatimResult($"# after {curves} it probably has no factor of up to {FactorJob.RuledOutDigits(part)} digits");
        }
    }

    private void PrintPrime(FactorPart prime, string? path)
    {
        string digits = Big.ToDecimal(prime.Value);
        string comment = string.Join("; ", new[] { Explains ? Explain(prime.Origin) : null, path }.OfType<string>());
        for (int i = 0; i < prime.Exponent; i++)
        {
            Terminal.VerbatimResult(i == 0 && comment.Length > 0 ? $"{digits}  # {comment}" : digits);
        }
    }
}
