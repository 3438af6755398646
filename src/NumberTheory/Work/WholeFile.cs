namespace Downrun.NumberTheory.Work;

/// <summary>Writes files that appear whole or not at all, by renaming a temporary one.</summary>
internal static class WholeFile
{
    private const int MaxLinks = 40;

    /// <summary>Throws what <see cref="Replace"/> would for a folder that is missing or not writable.</summary>
    public static void Probe(string path) => File.Create(TemporaryBeside(path), 1, FileOptions.DeleteOnClose).Dispose();

    /// <summary>Writes to a name that the user chose. Links are followed, and whatever is no regular file is simply written to.</summary>
    public static void Write(string path, Action<Stream> write, bool isPrivate = false)
    {
        string target = Resolve(path);
        using FileStream? device = OpenIfDevice(target);
        if (device is null)
        {
            Replace(target, write, isPrivate);
        }
        else
        {
            write(device);
        }
    }

    /// <summary>Puts a file in the place of whatever has the name, even a link. It keeps the mode of a file that it replaces.</summary>
    /// <param name="path">Its folder must exist.</param>
    /// <param name="write">Gives the content.</param>
    /// <param name="isPrivate">Closes the file to other accounts, from its first byte.</param>
    public static void Replace(string path, Action<Stream> write, bool isPrivate)
    {
        var old = new FileInfo(path);
        bool keepsMode = old is { Exists: true, LinkTarget: null };
        string temporary = TemporaryBeside(path);
        FileStream file = isPrivate || keepsMode
            ? PrivateFiles.Open(temporary, FileMode.CreateNew)
            : new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (file)
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            if (keepsMode && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(temporary, isPrivate ? old.UnixFileMode & PrivateFiles.OwnerRights : old.UnixFileMode);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>The full path, with the symbolic links of all its parts followed, but not beyond an open descriptor.</summary>
    public static string Resolve(string path, int links = 0)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not string parent)
        {
            return full;
        }

        string folder = Resolve(parent, links);
        string resolved = Path.Join(folder, Path.GetFileName(full));
        return links < MaxLinks && !IsDescriptor(resolved) && new FileInfo(resolved).LinkTarget is string target
            ? Resolve(Path.Combine(folder, target), links + 1)
            : resolved;
    }

    /// <summary>Whether a resolved path is one such as <c>/dev/fd/3</c>, which stands for what a shell has opened.</summary>
    public static bool IsDescriptor(string resolved) =>
        resolved.Split('/') is ["", "dev", "fd", _] or ["", "proc", _, "fd", _];

    /// <summary>.NET does not tell a file's type. Pipes and devices have no length, and only a regular file can be truncated.</summary>
    private static FileStream? OpenIfDevice(string resolved)
    {
        if (IsDescriptor(resolved))
        {
            return new FileStream(resolved, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        }

        if (new FileInfo(resolved) is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var file = new FileStream(resolved, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            file.SetLength(0);
        }
        catch (Exception failure) when (failure is IOException or NotSupportedException)
        {
            return file;
        }

        file.Dispose();
        return null;
    }

    private static string TemporaryBeside(string target) =>
        Path.Join(Path.GetDirectoryName(target), $".downrun-{Path.GetRandomFileName()}.tmp");
}
