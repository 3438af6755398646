using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Certificates.Reference;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Verifying;

/// <summary>Checks one certificate after another: as it is read, or as a job where that is asked for or worth saving.</summary>
internal sealed class Verification(ParseResult parsed, CancellationToken cancellation) : IDisposable
{
    /// <summary>About 6,000 digits, whose check takes minutes.</summary>
    private const int SavedBits = 20_000;

    private readonly BigInteger? _expected = parsed.Number(Number);
    private readonly bool _json = parsed.GetValue(SharedOptions.Json);
    private readonly LocalRunner _runner = new(parsed.ThreadCount());
    private JobStore? _store;

    public static Option<string> Number { get; } = new("--number")
    {
        HelpName = "NUMBER",
        Description = "Also check that the certificate is for this number. A chain in the textbook's notation needs it.",
    };

    public static Option<bool> Reference { get; } =
        new("--reference") { Description = "Use the short, slow verifier that shares no arithmetic with the prover." };

    public static Option<bool> Explain { get; } = new("--explain") { Description = "Show what each step claims, and why that proves it." };

    /// <summary>A variable never sends a certificate to a cluster, whose word the verdict would then be.</summary>
    private JobStore Store => _store ??= new JobStore(parsed, cancellation) { IsCluster = parsed.NamesCluster() };

    /// <summary>Returns the exit code.</summary>
    public static int Print(string path, VerifyJob job, VerificationResult result, JobStore store) => VerificationReport.Print(
        path, job.FormatName, result, store.PrintsJson,
        store.IsCluster ? store.Parsed.DescribeCluster() : $"the job {job.Id} in {store.Folder.Path}");

    /// <summary>Prints the verdict, and returns the exit code.</summary>
    public int Run(string path, Stream input)
    {
        StreamedCertificate certificate = CertificateReader.Open(input, _expected, cancellation);
        if (_expected is BigInteger expected && expected != certificate.Number)
        {
            var other =
                new VerificationResult.Invalid(certificate.Number, 0, 0, $"it is for another number than {Display.Number(expected)}");
            return VerificationReport.Print(path, certificate.FormatName, other, _json);
        }

        bool isAsked = parsed.NamesCluster() || parsed.GetValue(JobOptions.Detach) || parsed.GetValue(SharedOptions.Data) is not null;
        bool mustStay = parsed.GetValue(Reference) || parsed.GetValue(Explain);
        return isAsked
            && mustStay ? throw UserError.BadInput("--reference and --explain check in this process, and take no cluster or data folder")
            : isAsked || (!mustStay && certificate.Number.GetBitLength() >= SavedBits) ? RunAsJob(path, certificate)
            : VerificationReport.Print(path, certificate.FormatName, Check(path, certificate), _json);
    }

    public void Dispose()
    {
        _runner.Dispose();
        _store?.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    /// <summary>The steps before a fault in the text, and then that fault.</summary>
    private static IEnumerable<ProofStep> Replay(List<ProofStep> steps, FormatException? fault)
    {
        foreach (ProofStep step in steps)
        {
            yield return step;
        }

        if (fault is not null)
        {
            throw fault;
        }
    }

    private int RunAsJob(string path, StreamedCertificate certificate)
    {
        (List<ProofStep> steps, FormatException? fault) = ([], null);
        try
        {
            steps.AddRange(certificate.Steps);
            var job = VerifyJob.Of(certificate with { Steps = steps });
            job.Label = Path.GetFileName(path);
            return parsed.GetValue(JobOptions.Detach)
                ? Store.DetachAsync(job).GetAwaiter().GetResult()
                : Print(path, job, Store.RunAsync(job).GetAwaiter().GetResult(), Store);
        }
        catch (FormatException flaw) when (flaw is InvalidStepException or CertificateFormatException)
        {
            // Such a certificate is not valid, and no job can hold it. The check here finds its first fault.
            fault = flaw;
        }
        catch (JobException failure) when (!Store.IsCluster && failure.Problem is JobProblem.Storage or JobProblem.Incompatible)
        {
            Terminal.Note($"The check is not saved as it goes. {failure.Message}");
        }

        return VerificationReport.Print(
            path, certificate.FormatName, Check(path, certificate with { Steps = Replay(steps, fault) }), _json);
    }

    private VerificationResult Check(string path, StreamedCertificate certificate)
    {
        if (parsed.GetValue(Explain))
        {
            certificate = certificate with { Steps = StepExplanation.Narrate(certificate, _json ? Terminal.Note : Terminal.Result) };
        }

        using var display = new ProgressDisplay(parsed);
        string stage = $"verifying {Path.GetFileName(path)}";
        long topBits = certificate.Number.GetBitLength();
        display.Report(new JobProgress(stage, 0));
        return parsed.GetValue(Reference)
            ? ReferenceVerifier.Verify(certificate, ShowStep, cancellation)
            : Verifier.VerifyAsync(certificate, _runner, Show, null, cancellation).GetAwaiter().GetResult();

        void Show(JobProgress progress) => display.Report(progress with { Stage = stage });

        void ShowStep(int done, ProofStep step) =>
            display.Report(new JobProgress(stage, CheckQueue.ShareAbove(step.N.GetBitLength(), topBits), done));
    }
}
