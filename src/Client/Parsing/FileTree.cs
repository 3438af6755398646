namespace Downrun.Client.Parsing;

/// <summary>Which files of a folder or an archive are input.</summary>
internal static class FileTree
{
    /// <summary>By name. Hidden files and links to folders are left out, so that a folder's bookkeeping is not taken for input.</summary>
    public static List<string> FilesIn(string folder)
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

    public static bool IsHidden(string pathInArchive) =>
        pathInArchive.Split('/', '\\').Any(name => name is "__MACOSX" or ['.', not '.', ..]);

    public static bool IsUnreadable(Exception failure) =>
        failure is UserError or FormatException or IOException or UnauthorizedAccessException or InvalidDataException;

    public static string CauseOf(Exception failure) =>
        failure is InvalidDataException ? $"it cannot be unpacked: {failure.Message}" : failure.Message;
}
