namespace Downrun.NumberTheory.Work;

/// <summary>Files and folders that other accounts cannot open, since a number may be a secret. Windows inherits its own rules.</summary>
internal static class PrivateFiles
{
    public const UnixFileMode OwnerRights = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public static FileStream Open(string path, FileMode mode, FileShare share = FileShare.Read)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.ReadWrite, Share = share };
        if (!OperatingSystem.IsWindows() && mode != FileMode.Open)
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }

    public static void WriteText(string path, string text)
    {
        CreateFolder(Path.GetDirectoryName(path)!);
        WholeFile.Replace(path, file => file.Write(System.Text.Encoding.UTF8.GetBytes(text)), isPrivate: true);
    }

    /// <summary>Every folder that it has to create on the way is closed too. One that exists stays as it is.</summary>
    public static void CreateFolder(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(path);
        }
        else if (!Directory.Exists(path))
        {
            CreateFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
            Directory.CreateDirectory(path, OwnerRights);
        }
    }

    /// <summary>Takes all rights from the others, if the file or folder is there and this account may change it.</summary>
    public static void Close(string path)
    {
        try
        {
            if (!OperatingSystem.IsWindows() && Path.Exists(path) && File.GetUnixFileMode(path) is var mode && mode > (mode & OwnerRights))
            {
                File.SetUnixFileMode(path, mode & OwnerRights);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // It is another account's, or lies on a disk that is only read.
        }
    }
}
