using Downrun.NumberTheory.Input;

namespace Downrun.Client.Output;

/// <summary>
/// Results go to standard output and all else to standard error, in whole lines that never mix with the progress bar.
/// Whatever a line quotes stays text: no caller can start a second line or send an escape.
/// </summary>
internal static class Terminal
{
    /// <summary>What a pipe holds.</summary>
    private const int MostGatheredBytes = 1 << 16;

    private static readonly Lock Gate = new();
    private static readonly MemoryStream Gathered = new();
    private static int _statusLength;
    private static bool _gathers;

    /// <summary>Whether standard error is a terminal on which a line can be redrawn.</summary>
    public static bool IsLive => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Whether the reader of standard output has ended, as <c>head</c> does.</summary>
    public static bool HasLostReader { get; private set; }

    public static int Width => Console.WindowWidth is >= 20 and int columns ? columns : 80;

    public static void Result(string line) =>
        WriteResult(Console.IsOutputRedirected ? UserText.Printable(line) : Wrap(UserText.Printable(line), Width));

    public static void VerbatimResult(string line) => WriteResult(UserText.Printable(line));

    /// <summary>A whole line in UTF-8, whatever the locale is.</summary>
    public static void Result(ReadOnlyMemory<byte> line)
    {
        lock (Gate)
        {
            Gathered.Write(line.Span);
            if (!_gathers || Gathered.Length >= MostGatheredBytes)
            {
                WriteGathered();
            }
        }
    }

    /// <summary>Prints many lines that are all known, in few writes. A note still comes after the lines before it.</summary>
    public static void Gather(Action printLines)
    {
        lock (Gate)
        {
            try
            {
                _gathers = true;
                printLines();
            }
            finally
            {
                _gathers = false;
                WriteGathered();
            }
        }
    }

    /// <summary>A document, such as a certificate.</summary>
    public static void Result(Action<Stream> write)
    {
        lock (Gate)
        {
            ShowStatus("");
            try
            {
                write(StandardStreams.Output);
            }
            catch (IOException failure) when (StandardStreams.IsBrokenPipe(failure))
            {
                HasLostReader = true;
                Interruption.Request();
            }
        }
    }

    public static void Note(string line)
    {
        line = UserText.Printable(line);
        lock (Gate)
        {
            WriteGathered();
            ShowStatus("");
            WriteError((Console.IsErrorRedirected ? line : Wrap(line, Width)) + Environment.NewLine);
        }
    }

    /// <summary>Replaces the line that stays at the bottom of a live terminal; an empty one removes it.</summary>
    public static void ShowStatus(string line)
    {
        lock (Gate)
        {
            if (line.Length > 0 || _statusLength > 0)
            {
                WriteError($"\r{UserText.Printable(line).PadRight(_statusLength)}\r");
                _statusLength = line.Length;
            }
        }
    }

    /// <summary>Breaks lines between words, and indents what follows. A word that is too long, such as a number, stays whole.</summary>
    public static string Wrap(string text, int width)
    {
        var lines = new List<string>();
        while (text.Length > width && text.LastIndexOf(' ', width) is int space && space > width / 2)
        {
            lines.Add(text[..space]);
            text = "  " + text[(space + 1)..];
        }

        return string.Join(Environment.NewLine, [.. lines, text]);
    }

    private static void WriteGathered()
    {
        byte[] lines = Gathered.ToArray();
        Gathered.SetLength(0);
        if (lines.Length > 0)
        {
            Result(output => output.Write(lines));
        }
    }

    private static void WriteResult(string text) => Result(Console.OutputEncoding.GetBytes(text + Environment.NewLine));

    private static void WriteError(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (IOException)
        {
            // A log on a full disk must not end a proof.
        }
    }
}
