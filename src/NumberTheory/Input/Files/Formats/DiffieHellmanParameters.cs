using System.Formats.Asn1;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>The prime of PKCS #3 or X9.42 parameters. Both are a sequence that starts with p and g.</summary>
internal static class DiffieHellmanParameters
{
    private const int UsualRsaExponent = 65537;

    /// <summary>A sequence, its length, then an integer; no text starts so.</summary>
    public static bool IsDer(ReadOnlySpan<byte> bytes) =>
        bytes is [0x30, < 0x80, 0x02, ..] or [0x30, 0x81, _, 0x02, ..] or [0x30, 0x82, _, _, 0x02, ..] or [0x30, 0x83, _, _, _, 0x02, ..];

    /// <summary>One number for each block of parameters. Keys and certificates beside them are passed over.</summary>
    public static NumberFile? TryReadPem(NumberDocument document)
    {
        List<PemBlock> blocks = document.Text.Contains("-----", StringComparison.Ordinal) ? [.. PemBlocks.Find(document.Text)] : [];
        if (blocks.Count == 0)
        {
            return null;
        }

        document.RefuseColumn("PEM");
        List<PemBlock> parameters = blocks.FindAll(block => block.Label is "DH PARAMETERS" or "X9.42 DH PARAMETERS");
        return parameters.Count > 0
            ? new NumberFile(parameters.ConvertAll(block => new NumberEntry(block.Line, () => ReadPrime(block.Decode()))), [])
            : throw new InputException($"it holds a PEM block \"{blocks[0].Label}\", but no DH PARAMETERS");
    }

    public static WrittenNumber ReadPrime(byte[] der)
    {
        try
        {
            var file = new AsnReader(der, AsnEncodingRules.BER);
            AsnReader parameters = file.ReadSequence();
            file.ThrowIfNotEmpty();
            (BigInteger prime, BigInteger generator) = (parameters.ReadInteger(), parameters.ReadInteger());
            return generator > 1 && generator < prime && generator != UsualRsaExponent
                ? WrittenNumber.Of(prime)
                : throw new InputException("this is no prime followed by a generator, as Diffie-Hellman parameters are; it may be a key");
        }
        catch (AsnContentException)
        {
            throw new InputException("the Diffie-Hellman parameters are damaged or cut short");
        }
    }
}
