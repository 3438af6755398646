using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Certificates.Reference;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Commands;

/// <summary>Checks certificates on local threads. It starts no silo and touches no data folder.</summary>
internal sealed class VerifyCommand(ParseResult parsed, IWorkRunner runner, CancellationToken cancellation)
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Certificates, folders or zip archives of them, or - for standard input. They may be gzipped.",
    };

    private static readonly Option<string> Number = new("--number")
    {
        HelpName = "NUMBER",
        Description = "Also check that the certificate is for this number. A chain in the textbook's notation needs it.",
    };

    private static readonly Option<bool> Reference =
        new("--reference") { Description = "Use the short, slow verifier that shares no arithmetic with the prover." };

    private static readonly Option<bool> Explain = new("--explain") { Description = "Show what each step claims, and why that proves it." };

    private readonly BigInteger? _expected = parsed.Number(Number);
    private readonly bool _json = parsed.GetValue(SharedOptions.Json);

    public static Command Create()
    {
        var command = new Command("verify", "Check certificates of any format.")
        {
            Files, Number, Reference, Explain, SharedOptions.Threads, SharedOptions.Json,
        };

        // The main thread has nothing else to do, and each async method would cost start-up time to compile.
        command.SetAction((parsed, cancellation) =>
        {
            using var runner = new LocalRunner(parsed.ThreadCount());
            return Task.FromResult(new VerifyCommand(parsed, runner, cancellation).Run());
        });
        return command.WithExamples(
            "downrun verify proof.json",
            "downrun verify primo.out --number '10^499+153'",
            "downrun verify certificates/ --json");
    }

    // Hidden files and links to folders are left out, so that a folder's bookkeeping is not taken for certificates.
    private static List<string> FilesIn(string folder)
    {
        List<string> files = [];
        FileSystemInfo[] entries = new DirectoryInfo(folder).GetFileSystemInfos();
        foreach (FileSystemInfo entry in entries.OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            string path = Path.Join(folder, entry.Name);
            if (!entry.Attributes.HasFlag(FileAttributes.Hidden) && !(entry is DirectoryInfo && entry.LinkTarget is not null))
            {
                files.AddRange(entry is DirectoryInfo ? FilesIn(path) : [path]);
            }
        }

        return files;
    }

    private static bool IsHidden(string pathInArchive) =>
        pathInArchive.Split('/', '\\').Any(name => name is "__MACOSX" or ['.', not '.', ..]);

    private static bool IsUnreadableInput(Exception failure) =>
        failure is UserError or FormatException or IOException or UnauthorizedAccessException or InvalidDataException;

    private static string? WhyPassedOver(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".cr" or ".wr" or ".tr" => "its name is that of a report of Primo's",
        ".md" or ".in" or ".log" or ".cert1" or ".cert2" => "its name is not that of a certificate",
        _ => Path.GetFileName(path) is "README" or "LICENSE" ? "its name is not that of a certificate" : null,
    };

    private int Run()
    {
        int worst = ExitCode.Success;
        foreach (string named in parsed.GetValue(Files)!)
        {
            worst = Math.Max(worst, Guard(named, Directory.Exists(named) ? VerifyFolder : VerifyFile));
        }

        return worst;
    }

    private int VerifyFolder(string folder) =>
        VerifyEach(folder, "folder", FilesIn(folder).Select(path => (path, (Func<string, int>)VerifyFileOfFolder)));

    // Nobody may ever write to a named pipe that lies about.
    private int VerifyFileOfFolder(string path) =>
        InputFile.HasNoLength(path) ? throw new CertificateFormatException("the file is empty, or no regular file") : VerifyFile(path);

    private int VerifyFile(string path)
    {
        using Stream input = InputFile.Open(path);
        return Archives.Read(
            input,
            text => Verify(path, text),
            files => VerifyEach(path, "archive", files.Where(file => !IsHidden(file.Name)).Select(Verification)));

        (string, Func<string, int>) Verification(PackedFile file) =>
            ($"{path}/{file.Name}", name => Verify(name, file.Open()));
    }

    private int VerifyEach(string container, string kind, IEnumerable<(string Path, Func<string, int> Verify)> files)
    {
        int worst = ExitCode.Success;
        int certificates = 0;
        foreach ((string path, Func<string, int> verify) in files)
        {
            if (WhyPassedOver(path) is string reason)
            {
                Terminal.Note($"{path}: skipped, as {reason}");
                continue;
            }

            certificates++;
            worst = Math.Max(worst, Guard(path, verify));
        }

        return certificates > 0 ? worst : throw UserError.BadInput($"{container}: the {kind} holds no certificates");
    }

    // One input that cannot be read does not stop the others.
    private int Guard(string path, Func<string, int> verify)
    {
        try
        {
            return verify(path);
        }
        catch (Exception failure) when (IsUnreadableInput(failure))
        {
            string cause = failure is InvalidDataException ? $"it cannot be unpacked: {failure.Message}" : failure.Message;
            UserError error = failure as UserError ?? UserError.BadInput($"{path}: {cause}");
            if (_json)
            {
                VerificationReport.PrintJsonError(path, error.Message);
            }

            return error.Report();
        }
    }

    private int Verify(string path, Stream input)
    {
        StreamedCertificate certificate = CertificateReader.Open(input, _expected, cancellation);
        VerificationResult result = _expected is BigInteger expected && expected != certificate.Number
            ? new VerificationResult.Invalid(certificate.Number, 0, 0, $"it is for another number than {Display.Number(expected)}")
            : Check(path, certificate);
        if (_json)
        {
            VerificationReport.PrintJson(path, certificate.FormatName, result);
        }
        else
        {
            Terminal.Result(VerificationReport.Describe(path, certificate.FormatName, result));
        }

        return result.IsValid ? ExitCode.Success : ExitCode.Negative;
    }

    private VerificationResult Check(string path, StreamedCertificate certificate)
    {
        if (parsed.GetValue(Explain))
        {
            certificate = certificate with { Steps = StepExplanation.Narrate(certificate, _json ? Terminal.Note : Terminal.Result) };
        }

        using var display = new ProgressDisplay();
        string stage = $"verifying {Path.GetFileName(path)}";
        long topBits = certificate.Number.GetBitLength();
        display.Report(new JobProgress(stage, 0));
        return parsed.GetValue(Reference)
            ? ReferenceVerifier.Verify(certificate, ShowStep, cancellation)
            : Verifier.VerifyAsync(certificate, runner, Show, null, cancellation).GetAwaiter().GetResult();

        void Show(JobProgress progress) => display.Report(progress with { Stage = stage });

        void ShowStep(int done, ProofStep step) =>
            display.Report(new JobProgress(stage, CheckQueue.ShareAbove(step.N.GetBitLength(), topBits), done));
    }
}
