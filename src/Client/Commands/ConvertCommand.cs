using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Commands;

/// <summary>Rewrites a certificate once it has passed the verifier, so that no fault is carried into another format.</summary>
internal static class ConvertCommand
{
    private static readonly Argument<string> Source = new("FILE") { Description = "A certificate of any format, or - for standard input." };
    private static readonly Option<bool> NoVerify = new("--no-verify")
    {
        Description = "Check only that the steps hang together, which is quick at any size.",
    };

    public static Command Create()
    {
        var command = new Command("convert", "Rewrite a certificate in another format; without -o, to standard output.")
        {
            Source, SharedOptions.Format, SharedOptions.Output, SharedOptions.Force, NoVerify, SharedOptions.Threads, SharedOptions.Json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            string path = parsed.GetValue(Source)!;
            try
            {
                return await RunAsync(parsed, path, cancellation);
            }
            catch (UnsupportedStepException unsupported)
            {
                string format = $"{parsed.ChosenFormat()}".ToLowerInvariant();
                string source = path == "-" ? "FILE" : path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;
                string remedy = $"downrun prove --from {source} --format {format}";
                throw UserError.BadInput($"{path}: {unsupported.Message}. This proves again what does not fit: {remedy}");
            }
            catch (FormatException failure)
            {
                throw new UserError(failure is InvalidStepException ? ExitCode.Negative : ExitCode.BadInput, $"{path}: {failure.Message}");
            }
        });
        return command.WithExamples("downrun convert proof.json --format primo -o proof.out", "downrun convert primo.out --format mpu");
    }

    private static async Task<int> RunAsync(ParseResult parsed, string path, CancellationToken cancellation)
    {
        CertificateFormat format = parsed.ChosenFormat()
            ?? throw UserError.BadInput("convert needs --format: json, primo, pari, mpu or coq");
        string output = parsed.GetValue(SharedOptions.Output) ?? OutputFile.StandardOutput;
        if (output == OutputFile.StandardOutput && parsed.GetValue(SharedOptions.Json))
        {
            throw UserError.BadInput(
                "--json needs -o FILE, since the certificate would share standard output; for a JSON certificate, give --format json");
        }

        using Stream opened = InputFile.Open(path);
        using Stream input = InputFile.Seekable(opened);
        StreamedCertificate certificate = CertificateReader.Open(input, cancellation);
        VerificationResult result = await CheckAsync(parsed, certificate, skipSteps: true, cancellation);
        IEnumerable<ProofStep> steps = ReadAgain(input, result, cancellation);

        // A trial run refuses a step that does not fit before the long check, and before any of it reaches a pipe.
        var file = new OutputFile(output, parsed);
        var old = new OldCertificate(certificate.Number, steps);
        if (result is not VerificationResult.Invalid)
        {
            file.Check(old.FindLoss);
            CertificateWriter.Write(certificate.Number, steps, format, Stream.Null);
        }

        if (!parsed.GetValue(NoVerify))
        {
            input.Position = 0;
            result = await CheckAsync(parsed, CertificateReader.Open(input, cancellation), skipSteps: false, cancellation);
        }

        if (result is VerificationResult.Invalid)
        {
            string verdict = VerificationReport.Describe(path, certificate.FormatName, result);
            throw new UserError(ExitCode.Negative, $"{verdict}; nothing was written");
        }

        file.Write(stream => CertificateWriter.Write(certificate.Number, steps, format, stream), old.FindLoss);
        CoqFileName.WarnIfUnusable(output, format);
        Report(parsed, output, result);
        return ExitCode.Success;
    }

    private static async Task<VerificationResult> CheckAsync(
        ParseResult parsed, StreamedCertificate certificate, bool skipSteps, CancellationToken cancellation)
    {
        using var runner = new LocalRunner(parsed.ThreadCount());
        using var display = new ProgressDisplay(parsed);
        return await Verifier.VerifyAsync(certificate, runner, display.Report, _ => skipSteps, cancellation);
    }

    // Steps that are in order are streamed each time they are asked for; others have to be held to be sorted.
    private static IEnumerable<ProofStep> ReadAgain(Stream input, VerificationResult result, CancellationToken cancellation)
    {
        input.Position = 0;
        IEnumerable<ProofStep> steps = CertificateReader.Open(input, cancellation).Steps;
        foreach (ProofStep step in result.InOrder ? steps : Certificate.Arrange(result.Number, steps).Steps)
        {
            yield return step;
        }
    }

    private static void Report(ParseResult parsed, string output, VerificationResult result)
    {
        bool verified = !parsed.GetValue(NoVerify);
        if (result is VerificationResult.Incomplete partial)
        {
            Terminal.Note($"The certificate is incomplete: {Display.Number(partial.Unproved)} is still to be proved.");
        }

        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(json =>
            {
                json.WriteString("certificate", output);
                json.WriteBig("number", result.Number);
                json.WriteBoolean("complete", result.IsValid);
                json.WriteBoolean("verified", verified);
            });
        }
        else if (!OutputFile.IsStandardOutput(output))
        {
            Terminal.Result($"{output}: {(verified ? "" : "unverified ")}certificate for {Display.Number(result.Number)}");
        }
    }
}
