using System.Security.Cryptography;

namespace Downrun.NumberTheory.Work;

internal static class JobId
{
    private const int Bytes = 8;

    /// <summary>The start of the SHA-256 of the parts, which need never be whole in memory.</summary>
    public static string Of(IEnumerable<byte[]> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (byte[] part in parts)
        {
            hash.AppendData(part);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash(), 0, Bytes);
    }

    /// <param name="kind">Keeps requests of different kinds apart.</param>
    public static string Of(string kind, Action<WireWriter> writeSubject)
    {
        byte[] subject = WireWriter.Encode(writer =>
        {
            writer.WriteString(kind);
            writeSubject(writer);
        });
        return Of([subject]);
    }
}
