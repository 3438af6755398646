using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;

namespace Downrun.Client.Proving;

/// <summary>Where a command's certificates go: the file or folder that <c>-o</c> names, or else the current folder.</summary>
internal sealed class CertificateTarget
{
    private readonly string? _path;
    private readonly bool _isFolder;
    private readonly string?[] _inputs;

    /// <summary>Refuses at once a place that cannot be written.</summary>
    public CertificateTarget(ParseResult parsed, bool isForSeveral, params string?[] inputs)
    {
        _path = parsed.GetValue(SharedOptions.Output);
        _inputs = inputs;
        if (IsStandardOutput && (isForSeveral || parsed.GetValue(SharedOptions.Json)))
        {
            throw UserError.BadInput("-o - needs standard output for itself, so it takes one number and no --json");
        }

        _isFolder = _path is { Length: > 0 }
            && !IsStandardOutput
            && (isForSeveral || Path.EndsInDirectorySeparator(_path) || Directory.Exists(_path));
        if (_isFolder)
        {
            CreateFolder(_path!);
        }

        if (_path is not null)
        {
            OutputFile.Check(PathOf("certificate", CertificateFormat.Json), inputs);
        }
    }

    public bool IsStandardOutput => _path == OutputFile.StandardOutput;

    /// <summary>Returns the path that it wrote.</summary>
    public string Write(string name, Certificate certificate, CertificateFormat format)
    {
        string path = PathOf(name, format);
        OutputFile.Write(path, stream => CertificateWriter.Write(certificate, format, stream), _inputs);
        CoqFileName.WarnIfUnusable(path, format);
        return path;
    }

    public static void CreateFolder(string path)
    {
        if (File.Exists(path))
        {
            throw UserError.BadInput($"with several numbers -o names a folder, but '{path}' is a file");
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

    private string PathOf(string name, CertificateFormat format) =>
        _path is null || _isFolder ? Path.Join(_path, FormatSupport.FileName(name, format)) : _path;
}
