using System.Collections.Concurrent;
using Downrun.Client.Output;
using Downrun.NumberTheory.Work;
using Microsoft.Win32.SafeHandles;

namespace Downrun.Client.Parsing;

/// <summary>What this process has read. Its output replaces none of it, and is no more readable.</summary>
internal static class ReadInputs
{
    private static readonly ConcurrentQueue<string> Paths = new(OperatingSystem.IsWindows() ? [] : ["/dev/stdin"]);

    /// <summary>Whether any of it was closed to other accounts, as a pipe and a job in a store are.</summary>
    public static bool ArePrivate { get; private set; }

    public static void AddFile(string path, SafeFileHandle file)
    {
        Paths.Enqueue(path);
        NoteModeOf(file);
    }

    public static void AddStandardInput() => NoteModeOf(new SafeFileHandle(StandardStreams.InputDescriptor, ownsHandle: false));

    public static void AddStoredJob() => ArePrivate = true;

    /// <param name="resolved">A path without links.</param>
    public static bool Contain(string resolved)
    {
        StringComparison comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return Paths.Select(WholeFile.Resolve).Any(path => resolved.Equals(FileBehind(path), comparison));
    }

    private static void NoteModeOf(SafeFileHandle file) =>
        ArePrivate |= !OperatingSystem.IsWindows() && !File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherRead);

    private static string? FileBehind(string resolved) => WholeFile.IsDescriptor(resolved) ? new FileInfo(resolved).LinkTarget : resolved;
}
