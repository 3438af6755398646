using System.Diagnostics;
using System.Runtime.InteropServices;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Parsing;

/// <summary>Reads a list from standard input in portions of whole lines, so that its writer can wait for each answer.</summary>
internal sealed class ArrivingList(Stream input)
{
    private const string StandardInput = "-";
    private const int BlockBytes = 1 << 16;

    /// <summary>A file that is piped in makes no pause this long, and so stays one job.</summary>
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);

    /// <summary>A writer that never pauses gets its answers all the same.</summary>
    private static readonly TimeSpan LongestGathering = TimeSpan.FromSeconds(1);

    private readonly List<byte> _held = [];
    private Task<byte[]>? _reading;
    private bool _hasEnded;

    /// <summary>Input that has ended by the first pause, or is of another format, is read as a file.</summary>
    public static IEnumerable<IReadOnlyList<InputNumber>> Read(ReadingOptions options)
    {
        using Stream input = InputFile.Open(StandardInput);
        var list = new ArrivingList(input);
        byte[] lines = list.TakeLines(FirstPause);
        if (list._hasEnded || !NumberFile.BeginsList(lines, options))
        {
            byte[] taken = [.. lines, .. list._held, .. list._reading?.GetAwaiter().GetResult() ?? []];
            using var whole = new ResumedStream(taken, list._hasEnded ? Stream.Null : input);
            yield return NumberFiles.Read(StandardInput, whole, options);
            yield break;
        }

        bool hasNumbers = false;
        for (int linesBefore = 0; lines.Length > 0; lines = list.TakeLines(TimeSpan.Zero))
        {
            IReadOnlyList<InputNumber> numbers = NumbersOf(lines, linesBefore, options);
            linesBefore += lines.AsSpan().Count((byte)'\n');
            hasNumbers |= numbers.Count > 0;
            yield return numbers;
        }

        if (!hasNumbers)
        {
            throw UserError.BadInput("standard input: it holds no number");
        }
    }

    /// <summary>Only the first numbers may have titles. Other words are errors, since their writer waits for an answer.</summary>
    private static IReadOnlyList<InputNumber> NumbersOf(byte[] lines, int linesBefore, ReadingOptions options)
    {
        NumberFile file;
        try
        {
            file = NumberList.Read(new NumberDocument(lines, options));
        }
        catch (InputException failure)
        {
            file = new NumberFile([NumberEntry.Failed(1, failure.Message)], []);
        }

        IEnumerable<NumberEntry> entries = file.Entries;
        if (linesBefore == 0 && file.Entries.Count > 0)
        {
            NumberFiles.NoteSkippedLines(StandardInput, file);
        }
        else
        {
            entries = file.SkippedLines.Select(line => NumberEntry.Failed(line, "it is no number")).Concat(entries);
        }

        return new NumberFile([.. entries.Select(entry => entry with { Line = linesBefore + entry.Line })], []).Numbers;
    }

    /// <summary>Waits for one whole line, and takes those that follow without a pause. Empty at the end of the input.</summary>
    private byte[] TakeLines(TimeSpan pause)
    {
        NumberFiles.Guard(StandardInput, () =>
        {
            while (!_hasEnded && WholeLinesLength() == 0)
            {
                TryReadBlock(Timeout.InfiniteTimeSpan);
            }

            long started = Stopwatch.GetTimestamp();
            while (!_hasEnded && Stopwatch.GetElapsedTime(started) < LongestGathering && TryReadBlock(pause))
            {
            }
        });
        int length = _hasEnded ? _held.Count : WholeLinesLength();
        byte[] lines = [.. _held[..length]];
        _held.RemoveRange(0, length);
        return lines;
    }

    /// <summary>A line that ends in a backslash goes on in the next.</summary>
    private int WholeLinesLength()
    {
        ReadOnlySpan<byte> text = CollectionsMarshal.AsSpan(_held);
        do
        {
            text = text[..(text.LastIndexOf((byte)'\n') + 1)];
            ReadOnlySpan<byte> content = text.TrimEnd(" \t\r\n"u8);
            if (!content.EndsWith((byte)'\\'))
            {
                return text.Length;
            }

            text = content;
        }
        while (true);
    }

    private bool TryReadBlock(TimeSpan patience)
    {
        _reading ??= Task.Run(() =>
        {
            byte[] block = new byte[BlockBytes];
            return block[..input.Read(block, 0, block.Length)];
        });
        if (Task.WaitAny([_reading], patience) < 0)
        {
            return false;
        }

        byte[] read = _reading.GetAwaiter().GetResult();
        (_reading, _hasEnded) = (null, read.Length == 0);
        _held.AddRange(read);
        NumberFileLimits.CheckBytes(_held.Count);
        return true;
    }
}
