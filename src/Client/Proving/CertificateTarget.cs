using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;

namespace Downrun.Client.Proving;

/// <summary>Where a command's certificates go: the file or folder that <c>-o</c> names, or else the current folder.</summary>
internal sealed class CertificateTarget
{
    private readonly ParseResult _parsed;
    private readonly string? _path;
    private readonly bool _isFolder;

    private CertificateTarget(ParseResult parsed, string? path, bool needsFolder)
    {
        (_parsed, _path) = (parsed, path);
        _isFolder = path is null || needsFolder || Path.EndsInDirectorySeparator(path) || Directory.Exists(path);
        if (path == OutputFile.StandardOutput && (needsFolder || parsed.GetValue(SharedOptions.Json)))
        {
            throw UserError.BadInput("-o - needs standard output for itself, so it takes one certificate and no --json");
        }

        if (path is not null && _isFolder)
        {
            CreateFolder(path);
        }
    }

    public static CertificateTarget ForOne(ParseResult parsed) => new(parsed, parsed.GetValue(SharedOptions.Output), needsFolder: false);

    /// <summary>For the numbers of a file. A name without an ending is a folder, so that it serves for tomorrow's file too.</summary>
    public static CertificateTarget ForList(ParseResult parsed, int count)
    {
        string? path = parsed.GetValue(SharedOptions.Output);
        bool needsFolder = path switch
        {
            null or "" => false,
            OutputFile.StandardOutput => count > 1,
            _ when OutputFile.MayBeDevice(path) => count > 1 && !path.StartsWith("/dev/", StringComparison.Ordinal),
            _ => count > 1 || !Path.HasExtension(path),
        };
        return new CertificateTarget(parsed, path, needsFolder);
    }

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

    public OutputFile FileFor(string fileName) => new(_isFolder ? Path.Join(_path, fileName) : _path!, _parsed) { HasOurName = _isFolder };
}
