using System.CommandLine;
using System.IO.Compression;
using Downrun.Client.Output;
using Downrun.Client.Parsing;

namespace Downrun.Client.Proving;

/// <summary>
/// A zip archive that serves as a folder of certificates. They gather in a temporary folder, beside those that the archive
/// already holds, and so follow the rules for any folder.
/// </summary>
internal sealed class CertificateZip : IDisposable
{
    private const string Mark = "Certificates written by Downrun";

    private readonly OutputFile _file;

    /// <summary>Refuses at once a place that cannot be written, or a file that is no such archive.</summary>
    public CertificateZip(string path, ParseResult parsed)
    {
        _file = new OutputFile(path, parsed);
        _file.Check(FindLoss);
        Folder = Directory.CreateTempSubdirectory("downrun-").FullName;
        try
        {
            if (!parsed.GetValue(SharedOptions.Force) && File.Exists(path) && !OutputFile.MayBeDevice(path))
            {
                ZipFile.ExtractToDirectory(path, Folder);
            }
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            Dispose();
            throw UserError.BadInput($"'{path}' cannot be unpacked, and was left as it is: {failure.Message}");
        }
    }

    public string Folder { get; }

    public static bool IsNamedBy(string path) => path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    /// <summary>Writes nothing if there is no certificate.</summary>
    public void Pack()
    {
        string[] files = Directory.GetFiles(Folder, "*", SearchOption.AllDirectories);
        if (files.Length > 0)
        {
            _file.Write(stream => Pack(files, stream), FindLoss);
        }
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string? FindLoss(Stream old)
    {
        const string Foreign = "is not an archive that Downrun wrote";
        try
        {
            using var archive = new ZipArchive(old, ZipArchiveMode.Read, leaveOpen: true);
            return archive.Comment == Mark ? null : Foreign;
        }
        catch (InvalidDataException)
        {
            return Foreign;
        }
    }

    private void Pack(string[] files, Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true) { Comment = Mark };
        foreach (string file in files.Order(StringComparer.Ordinal))
        {
            archive.CreateEntryFromFile(file, Path.GetRelativePath(Folder, file).Replace(Path.DirectorySeparatorChar, '/'));
        }
    }
}
