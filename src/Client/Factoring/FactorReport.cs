using System.Text.Json;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Factoring;

namespace Downrun.Client.Factoring;

/// <summary>A factorisation as the user reads it. The plain form is a file for <c>--factors</c>: a prime a line, and comments.</summary>
internal sealed class FactorReport(FactorJob job, JobStore store)
{
    public bool Explains { get; init; }

    /// <summary>Where certificates go; null to write none. It is opened at once, so that a bad folder is refused before the work.</summary>
    public ProofFolder? Target { get; init; } =
        ProofFolder.NamedIn(store.Parsed) is not null ? new ProofFolder(store.Parsed) : null;

    /// <summary>Prints the parts, and returns the exit code.</summary>
    public int Print(FactorPart[] parts)
    {
        (FactorPart Part, string? Path)[] primes =
        [
            .. parts.Where(part => part.State == PartState.Prime)
                .Select(part => (part, Target?.Write(part.Certificate!, job.Request.Format))),
        ];
        FactorPart[] left = Array.FindAll(parts, part => part.State != PartState.Prime);
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            PrintJson(primes, left);
        }
        else
        {
            Array.ForEach(primes, prime => PrintPrime(prime.Part, prime.Path));
            Array.ForEach(left, PrintLeft);
        }

        if (left.Length > 0)
        {
            Terminal.Note($"{Display.Count(left.Length, "part")} left. The same command goes on from here; --seconds gives it more time.");
        }

        return left.Length > 0 ? ExitCode.CouldNotFinish : ExitCode.Success;
    }

    private static string NameOf(FactorMethod method) => method switch
    {
        FactorMethod.TrialDivision => "trial-division",
        FactorMethod.PerfectPower => "perfect-power",
        FactorMethod.Algebraic => "algebraic",
        FactorMethod.Rho => "rho",
        FactorMethod.PMinus1 => "p-1",
        FactorMethod.Curve => "ecm",
        _ => "cofactor",
    };

    private static string Explain(FactorOrigin origin)
    {
        string bounds = FormattableString.Invariant(
            $"B1 = {origin.Bounds.First:N0}, B2 = {origin.Bounds.Second:N0}, in stage {origin.Stage}");
        return origin.Method switch
        {
            FactorMethod.TrialDivision => "trial division",
            FactorMethod.PerfectPower => "the root of a perfect power",
            FactorMethod.Algebraic => "an algebraic factor of b^n+1 or b^n-1",
            FactorMethod.Rho => "Pollard's rho method",
            FactorMethod.PMinus1 => $"Pollard's p-1 method with {bounds}",
            FactorMethod.Curve => $"the elliptic curve with sigma = {origin.Sigma}, {bounds}",
            _ => "what was left",
        };
    }

    private static int RuledOutDigits(FactorPart part) => FactorSchedule.RuledOutDigits(part.Attempts, part.Value.GetBitLength());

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
            Terminal.VerbatimResult($"# after {curves} it probably has no factor of up to {RuledOutDigits(part)} digits");
        }
    }

    private static void WriteLeft(Utf8JsonWriter json, FactorPart part)
    {
        json.WriteString("verdict", part.State switch
        {
            PartState.Composite => "composite",
            PartState.ProbablePrime => "probable-prime",
            _ => "undecided",
        });
        if (part.State == PartState.Composite)
        {
            json.WriteNumber("curves", FactorSchedule.CurvesIn(part.Attempts));
            json.WriteNumber("ruledOutDigits", RuledOutDigits(part));
        }
    }

    private static void WritePrime(Utf8JsonWriter json, FactorOrigin origin, string? path)
    {
        json.WriteString("method", NameOf(origin.Method));
        if (origin.Method is FactorMethod.PMinus1 or FactorMethod.Curve)
        {
            json.WriteNumber("b1", origin.Bounds.First);
            json.WriteNumber("b2", origin.Bounds.Second);
            json.WriteNumber("stage", origin.Stage);
        }

        if (origin.Method == FactorMethod.Curve)
        {
            json.WriteNumber("sigma", origin.Sigma);
        }

        json.WriteString("certificate", path);
    }

    private static void WriteParts(Utf8JsonWriter json, string name, IEnumerable<(FactorPart Part, Action WriteDetails)> parts)
    {
        json.WriteStartArray(name);
        foreach ((FactorPart part, Action writeDetails) in parts)
        {
            json.WriteStartObject();
            json.WriteBig("number", part.Value);
            json.WriteNumber("exponent", part.Exponent);
            writeDetails();
            json.WriteEndObject();
        }

        json.WriteEndArray();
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

    private void PrintJson((FactorPart Part, string? Path)[] primes, FactorPart[] left) => JsonLine.Print(json =>
    {
        json.WriteString("id", job.Id);
        json.WriteStartArray("factors");
        foreach (string factor in FactorParts.PrimesInDecimal(primes.Select(prime => prime.Part)))
        {
            json.WriteStringValue(factor);
        }

        json.WriteEndArray();
        json.WriteBig("remaining", FactorParts.Remaining(left));
        WriteParts(json, "primes", primes.Select(prime => (prime.Part, new Action(() => WritePrime(json, prime.Part.Origin, prime.Path)))));
        WriteParts(json, "left", left.Select(part => (part, new Action(() => WriteLeft(json, part)))));
        json.WriteBig("number", job.Request.Number);
    });
}
