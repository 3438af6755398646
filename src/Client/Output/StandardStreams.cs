using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Downrun.Client.Output;

/// <summary>Standard input and output as bytes, which tell what <see cref="Console"/> hides: that they are closed or broken.</summary>
internal static class StandardStreams
{
    public const int InputDescriptor = 0;
    private const int OutputDescriptor = 1;
    private const int GetDescriptorFlags = 1;
    private const int BrokenPipeError = 32;

    private static readonly Lazy<Stream> SharedOutput = new(OpenOutput);

    /// <summary>It must not be disposed.</summary>
    /// <exception cref="IOException">It is closed.</exception>
    public static Stream Output => SharedOutput.Value;

    /// <exception cref="IOException">It is closed.</exception>
    public static Stream OpenInput() =>
        WasInherited(InputDescriptor) ? Console.OpenStandardInput() : throw new IOException("standard input is closed");

    /// <summary>Whether the write failed because the reader has ended, as <c>head</c> does.</summary>
    public static bool IsBrokenPipe(IOException failure) => failure.HResult == BrokenPipeError;

    /// <summary>The console's stream ignores a broken pipe. A file stream would not share an offset with standard error.</summary>
    private static Stream OpenOutput()
    {
        if (!WasInherited(OutputDescriptor))
        {
            throw new IOException("standard output is closed");
        }

        FileStream? direct = OperatingSystem.IsWindows() || !Console.IsOutputRedirected
            ? null
            : new FileStream(new SafeFileHandle(OutputDescriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return direct is { CanSeek: false } ? direct : Console.OpenStandardOutput();
    }

    /// <summary>The runtime takes the number of a closed stream for a pipe of its own, which has the flag "close on exec".</summary>
    private static bool WasInherited(int descriptor) => OperatingSystem.IsWindows() || Control(descriptor, GetDescriptorFlags) == 0;

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int descriptor, int command);
}
