using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Verifying;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

/// <summary>Finds the certificates that a command line names, and has each checked.</summary>
internal sealed class VerifyCommand(ParseResult parsed, Verification verification)
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Certificates, folders or zip archives of them, or - for standard input. They may be gzipped.",
    };

    private readonly bool _json = parsed.GetValue(SharedOptions.Json);

    public static KindCommand Kind => KindCommand.For<VerifyJob>(VerifyJob.Definition, async (job, delivery) =>
        Verification.Print(job.Label, job, await delivery.ResultAsync(job), delivery.Store));

    public static Command Create()
    {
        var command = new Command("verify", "Check certificates of any format.")
        {
            Files, Verification.Number, Verification.Reference, Verification.Explain, SharedOptions.Threads, SharedOptions.Json,
        };

        JobOptions.AddForSubmitting(command);

        // The main thread has nothing else to do, and each async method would cost start-up time to compile.
        command.SetAction((parsed, cancellation) =>
        {
            using var verification = new Verification(parsed, cancellation);
            return Task.FromResult(new VerifyCommand(parsed, verification).Run());
        });
        return command.WithExamples(
            "downrun verify proof.json",
            "downrun verify primo.out --number '10^499+153'",
            "downrun verify certificates/ --json");
    }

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
        VerifyEach(folder, "folder", FileTree.FilesIn(folder).Select(path => (path, (Func<string, int>)VerifyFileOfFolder)));

    // Nobody may ever write to a named pipe that lies about.
    private int VerifyFileOfFolder(string path) =>
        InputFile.HasNoLength(path) ? throw new CertificateFormatException("the file is empty, or no regular file") : VerifyFile(path);

    private int VerifyFile(string path)
    {
        using Stream input = InputFile.Open(path);
        return Archives.Read(
            input,
            text => verification.Run(path, text),
            files => VerifyEach(path, "archive", files.Where(file => !FileTree.IsHidden(file.Name)).Select(Member)));

        (string, Func<string, int>) Member(PackedFile file) =>
            ($"{path}/{file.Name}", name => verification.Run(name, file.Open()));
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
        catch (Exception failure) when (FileTree.IsUnreadable(failure))
        {
            UserError error = failure as UserError ?? UserError.BadInput($"{path}: {FileTree.CauseOf(failure)}");
            if (_json)
            {
                VerificationReport.PrintJsonError(path, error.Message);
            }

            return error.Report();
        }
    }
}
