using System.Collections.Concurrent;
using Downrun.Client.Output;
using Downrun.NumberTheory.Work;
using Microsoft.Win32.SafeHandles;

namespace Downrun.Client.Parsing;

/// <summary>What this process has read. Its output replaces none of it, and is no more readable.</summary>
internal static class ReadInputs
{
    private static readonly ConcurrentQueue<string> Unresolved = new(OperatingSystem.IsWindows() ? [] : ["/dev/stdin"]);
    private static readonly HashSet<string?> Files =
        new(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether any of it was closed to other accounts, as a pipe and a job in a store are.</summary>
    public static bool ArePrivate { get; private set; }

    public static void AddFile(string path, SafeFileHandle file)
    {
        Unresolved.Enqueue(path);
        NoteModeOf(file);
    }

    public static void AddStandardInput() => NoteModeOf(new SafeFileHandle(StandardStreams.InputDescriptor, ownsHandle: false));

    public static void AddStoredJob() => ArePrivate = true;

    /// <param name="resolved">A path without links.</param>
    public static bool Contain(string resolved)
    {
        lock (Files)
        {
            while (Unresolved.TryDequeue(out string? path))
            {
                Files.Add(FileBehind(WholeFile.Resolve(path)));
            }

            return Files.Contains(resolved);
        }
    }

    private static void NoteModeOf(SafeFileHandle file) =>
        ArePrivate |= !OperatingSystem.IsWindows() && !File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherRead);

    private static string? FileBehind(string resolved) => WholeFile.IsDescriptor(resolved) ? new FileInfo(resolved).LinkTarget : resolved;
}
