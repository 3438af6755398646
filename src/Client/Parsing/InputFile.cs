using Downrun.Client.Output;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Parsing;

/// <summary>Opens what the user named as input.</summary>
internal static class InputFile
{
    /// <summary>The file, or standard input for "-". A file that cannot be opened is bad input.</summary>
    public static Stream Open(string path)
    {
        try
        {
            if (path == "-")
            {
                Stream input = StandardStreams.OpenInput();
                ReadInputs.AddStandardInput();
                return new InterruptibleStream(input);
            }

            // Opening a named pipe waits for its writer.
            FileStream file = HasNoLength(path) ? Interruptibly(() => OpenFile(path)) : OpenFile(path);
            ReadInputs.AddFile(path, file.SafeFileHandle);
            return file.CanSeek ? file : new InterruptibleStream(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = failure switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder" : "permission denied",
                _ => failure.Message,
            };
            throw UserError.BadInput($"cannot read '{path}': {cause}");
        }
    }

    /// <summary>Whether it is empty, or is a pipe or a device, which .NET does not tell apart.</summary>
    public static bool HasNoLength(string path) => new FileInfo(WholeFile.Resolve(path)) is { Exists: true, Length: 0 };

    /// <summary>The stream itself if it can seek, else a temporary copy of its rest.</summary>
    public static Stream Seekable(Stream input)
    {
        if (input.CanSeek)
        {
            return input;
        }

        const int BufferBytes = 1 << 16;
        string path = Path.GetTempFileName();
        var copy = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes, FileOptions.DeleteOnClose);
        input.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    private static FileStream OpenFile(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>The call cannot be cancelled, so after Ctrl-C it is left behind.</summary>
    private static T Interruptibly<T>(Func<T> call) => Task.Run(call).WaitAsync(Interruption.Token).GetAwaiter().GetResult();

    private sealed class InterruptibleStream(Stream source) : ForwardStream
    {
        public override int Read(byte[] buffer, int offset, int count) => Interruptibly(() => source.Read(buffer, offset, count));

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }
    }
}
