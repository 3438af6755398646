using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;

namespace Downrun.Client.Proving;

/// <summary>Where a command's certificates go: the file, folder or zip that <c>-o</c> names, or else the current folder.</summary>
internal sealed class CertificateTarget
{
    private readonly ParseResult _parsed;
    private readonly string? _path;
    private readonly CertificateZip? _zip;

    private CertificateTarget(ParseResult parsed, string? path, bool needsFolder, CertificateZip? zip = null)
    {
        (_parsed, _path, _zip) = (parsed, path, zip);
        IsFolder = path is null || needsFolder || Path.EndsInDirectorySeparator(path) || Directory.Exists(path);
        if (path == OutputFile.StandardOutput && (needsFolder || parsed.GetValue(SharedOptions.Json)))
        {
            throw UserError.BadInput("-o - needs standard output for itself, so it takes one certificate and no --json");
        }

        if (path is not null && IsFolder && zip is null)
        {
            CreateFolder(path);
        }
    }

    public bool IsFolder { get; }

    public CertificateNames Names { get; } = new();

    public static CertificateTarget ForOne(ParseResult parsed) => new(parsed, parsed.GetValue(SharedOptions.Output), needsFolder: false);

    /// <summary>
    /// Runs a command on the numbers of a file, or on chosen jobs. A name without an ending is a folder, so that it serves for tomorrow's
    /// list too. A zip is written at the end, with whatever certificates there are by then.
    /// </summary>
    public static async Task<int> WithListAsync(ParseResult parsed, int count, Func<CertificateTarget, Task<int>> run)
    {
        string? path = parsed.GetValue(SharedOptions.Output);
        using CertificateZip? zip = NamesZip(parsed) ? new CertificateZip(path!, parsed) : null;
        bool needsFolder = zip is not null || path switch
        {
            null or "" => false,
            OutputFile.StandardOutput => count > 1,
            _ when OutputFile.MayBeDevice(path) => count > 1 && !path.StartsWith("/dev/", StringComparison.Ordinal),
            _ => count > 1 || !Path.HasExtension(path),
        };
        try
        {
            return await run(new CertificateTarget(parsed, path, needsFolder, zip));
        }
        finally
        {
            zip?.Pack();
        }
    }

    public static bool NamesZip(ParseResult parsed) =>
        parsed.GetValue(SharedOptions.Output) is string path && CertificateZip.IsNamedBy(path);

    public static CertificateTarget ForFolder(ParseResult parsed, string? path) => new(parsed, path, needsFolder: true);

    /// <summary>Refuses, before the work, a place that cannot be written or a file that must stay.</summary>
    public void Check(string fileName, BigInteger number)
    {
        // A composite needs no file, so the current folder need not be writable.
        if (_path is not null || Path.Exists(fileName))
        {
            FileFor(fileName).Check(new OldCertificate(number, steps: null).FindLoss);
        }
    }

    /// <summary>Returns the path that it wrote.</summary>
    public string Write(string fileName, Certificate certificate, CertificateFormat format)
    {
        OutputFile file = FileFor(fileName);
        var old = new OldCertificate(certificate.Number, certificate.Steps);
        file.Write(stream => CertificateWriter.Write(certificate, format, stream), old.FindLoss);
        CoqFileName.WarnIfUnusable(file.Path, format);
        return file.Path;
    }

    /// <summary>The certificate that a folder already holds under this name, unverified; null if there is none that can be read.</summary>
    public Certificate? ReadExisting(string fileName)
    {
        var file = new FileInfo(Path.Join(_zip?.Folder ?? _path, fileName));
        try
        {
            using FileStream? old = IsFolder && file is { Exists: true, Length: > 0, LinkTarget: null } ? file.OpenRead() : null;
            return old is null ? null : CertificateReader.ReadAll(old);
        }
        catch (Exception failure) when (failure is FormatException or UnsupportedStepException or IOException)
        {
            return null;
        }
    }

    public OutputFile FileFor(string fileName) => IsFolder
        ? new OutputFile(Path.Join(_zip?.Folder ?? _path, fileName), _parsed) { HasOurName = true, Path = Path.Join(_path, fileName) }
        : new OutputFile(_path!, _parsed);

    private static void CreateFolder(string path)
    {
        if (File.Exists(path) || path.Length == 0)
        {
            throw UserError.BadInput($"-o names a folder here, since there may be several certificates, but '{path}' is none");
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw UserError.CouldNotFinish($"cannot create the folder '{path}': {failure.Message}");
        }
    }
}
