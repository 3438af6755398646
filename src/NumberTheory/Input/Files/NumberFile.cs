using System.Collections;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>Reads the whole of a file if it is of one format, and gives null if it is not.</summary>
/// <exception cref="InputException">The file is of that format, and cannot be read.</exception>
internal delegate NumberFile? NumberFormat(NumberDocument document);

/// <summary>
/// The numbers of a file. It has one format, which accounts for each of its lines: as a number, as something else that the format
/// has a place for, or as an entry with an error, which spoils no other.
/// </summary>
/// <param name="SkippedLines">Lines that were taken for a title or for prose.</param>
internal sealed record NumberFile(IReadOnlyList<NumberEntry> Entries, IReadOnlyList<int> SkippedLines)
{
    /// <summary>Those that announce themselves stand before those that are told by their shape. A list is what remains.</summary>
    private static readonly NumberFormat[] Formats =
    [
        KeyDump.Refuse,
        DiffieHellmanParameters.TryReadPem,
        PrimoInput.TryRead,
        SieveFile.TryRead,
        WorkFile.Refuse,
        SshModuli.TryRead,
        JsonRecords.TryRead,
        ResultsLog.TryRead,
        WrappedNumber.TryRead,
        BracketList.TryRead,
        HexDump.TryRead,
        NumberTable.TryRead,
        NumberList.Read,
    ];

    /// <summary>Each is computed whenever it is asked for, and none is kept.</summary>
    public IReadOnlyList<InputNumber> Numbers => new LazyNumbers(Entries);

    /// <returns>At least one entry.</returns>
    /// <exception cref="InputException">The file as a whole cannot be read.</exception>
    public static NumberFile Read(Stream stream, ReadingOptions options)
    {
        byte[] bytes = ReadBytes(stream);
        return DiffieHellmanParameters.IsDer(bytes)
            ? new NumberFile([new NumberEntry(null, () => DiffieHellmanParameters.ReadPrime(bytes))], [])
            : Read(new NumberDocument(bytes, options), Formats);
    }

    /// <summary>Reads it in the first of the formats that knows it. The last must take any.</summary>
    public static NumberFile Read(NumberDocument document, NumberFormat[] formats)
    {
        NumberFile file = formats.Select(format => format(document)).OfType<NumberFile>().First();
        return file.Entries.Count > 0 ? file : throw new InputException("it holds no number");
    }

    /// <summary>Whether no format but the plain list knows a text that begins so.</summary>
    public static bool BeginsList(byte[] start, ReadingOptions options)
    {
        try
        {
            var document = new NumberDocument(start, options);
            return !start.Contains((byte)0) && Formats.SkipLast(1).All(format => format(document) is null);
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static byte[] ReadBytes(Stream stream)
    {
        using var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int length; (length = stream.Read(buffer)) > 0;)
        {
            NumberFileLimits.CheckBytes(content.Length + length);
            content.Write(buffer, 0, length);
        }

        return content.ToArray();
    }

    private sealed class LazyNumbers(IReadOnlyList<NumberEntry> entries) : IReadOnlyList<InputNumber>
    {
        public int Count => entries.Count;

        public InputNumber this[int index] => entries[index].Evaluate();

        public IEnumerator<InputNumber> GetEnumerator() => entries.Select(entry => entry.Evaluate()).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
