using System.Formats.Asn1;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Vetting;

/// <summary>One group or curve of a file, or the reason why it cannot be vetted.</summary>
/// <param name="Line">Where it starts, counted from 1; null outside a text file.</param>
/// <param name="Source">What held it, such as "X.509 certificate".</param>
internal sealed record ParameterEntry(int? Line, string Source, ParameterSet? Parameters, string? Error = null)
{
    public static ParameterEntry Read(int? line, Func<(string Source, ParameterSet Parameters)> read)
    {
        try
        {
            (string source, ParameterSet parameters) = read();
            return new ParameterEntry(line, source, parameters);
        }
        catch (InputException failure)
        {
            return new ParameterEntry(line, "", null, failure.Message);
        }
        catch (AsnContentException)
        {
            return new ParameterEntry(line, "", null, "the DER value is damaged or cut short");
        }
    }
}

/// <summary>Finds the groups and curves of a file, whose kind is told by its content. One that cannot be read spoils no other.</summary>
internal static class ParameterFile
{
    /// <returns>At least one entry.</returns>
    /// <exception cref="InputException">The file as a whole cannot be read.</exception>
    public static List<ParameterEntry> Read(Stream stream)
    {
        byte[] bytes = NumberFile.ReadBytes(stream);
        if (IsMicrosoftKey(bytes))
        {
            throw Refusals.MicrosoftKey();
        }

        if (IsDer(bytes))
        {
            return ReadDer(bytes);
        }

        using var reader = new StreamReader(new MemoryStream(bytes));
        string text = reader.ReadToEnd().ReplaceLineEndings("\n");
        List<ParameterEntry> entries = [.. PemBlocks.Find(text).Select(ReadPem), .. SshKeys.Find(text)];
        if (entries.Count == 0 && JsonParameters.Begins(text))
        {
            return JsonParameters.Read(text);
        }

        List<SourceLine> lines = SourceLine.ReadAll(new StringReader(text));
        if (lines.Exists(SshModuli.IsEntry))
        {
            IEnumerable<SourceLine> moduli = lines.Where(entries.Count == 0 ? ModuliLines.MayBeEntry : SshModuli.IsEntry);
            entries.AddRange(moduli.Select(ModuliLines.Read));
        }

        return entries.Count > 0 ? [.. entries.OrderBy(entry => entry.Line)] : throw WhyNothing(text);
    }

    /// <summary>PVK's magic number, or the header of a public or private key's blob.</summary>
    private static bool IsMicrosoftKey(ReadOnlySpan<byte> bytes) => bytes is [0x1E, 0xF1, 0xB5, 0xB0, ..] or [6 or 7, 2, 0, 0, ..];

    /// <summary>An OID, or a sequence with a long length or with a member that no text holds: an integer or an OID.</summary>
    private static bool IsDer(ReadOnlySpan<byte> bytes) =>
        bytes is [0x06, ..] or [0x30, >= 0x80 and <= 0x84, ..] or [0x30, _, 0x02 or 0x06, ..] or [0x30, _, 0x30, _, 0x02 or 0x06, ..];

    private static List<ParameterEntry> ReadDer(ReadOnlyMemory<byte> rest)
    {
        List<ParameterEntry> entries = [];
        while (rest.Span.ContainsAnyExcept("\r\n"u8))
        {
            ReadOnlyMemory<byte> value = FirstValue(rest);
            entries.Add(ParameterEntry.Read(null, () => ReadWhole(StructureDetection.Detect(value), value)));
            rest = rest[value.Length..];
            if (!IsDer(rest.Span) && rest.Span.ContainsAnyExcept("\r\n"u8))
            {
                entries.Add(new ParameterEntry(null, "", null, $"the last {rest.Length} bytes are no DER value that vet can read"));
                break;
            }
        }

        return entries;
    }

    /// <summary>All the bytes if the value has no end; reading them then says so.</summary>
    private static ReadOnlyMemory<byte> FirstValue(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            return Der.Open(bytes).PeekEncodedValue();
        }
        catch (AsnContentException)
        {
            return bytes;
        }
    }

    private static ParameterEntry ReadPem(PemBlock block) =>
        ParameterEntry.Read(
            block.Line, () => ReadWhole(Structure.Labelled(block.Label), block.IsEncrypted ? throw Refusals.Encrypted() : block.Decode()));

    private static (string Source, ParameterSet Parameters) ReadWhole(Structure structure, ReadOnlyMemory<byte> value)
    {
        try
        {
            AsnReader reader = Der.Open(value);
            ParameterSet parameters = structure.Read(reader);
            reader.ThrowIfNotEmpty();
            return (structure.Name, parameters);
        }
        catch (AsnContentException)
        {
            throw new InputException($"this cannot be read as {structure.Name}: it is damaged, cut short, or something else");
        }
    }

    private static InputException WhyNothing(string text) => new(
        text.Contains('\0', StringComparison.Ordinal) ? "it is no DER value, and no text; if it is meant as text, save it as UTF-8"
        : string.IsNullOrWhiteSpace(text) ? "it is empty"
        : "it holds no PEM block, DER value, JSON key or curve, or OpenSSH key or modulus");
}
