using System.Buffers.Binary;

namespace Downrun.NumberTheory.Work;

/// <summary>A cache of one file per entry, each ending in a CRC-32C. Several processes may share the folder.</summary>
internal sealed class FolderCache(string folder) : IBlobCache
{
    public byte[]? TryRead(string name)
    {
        string path = Path.Combine(folder, name);
        try
        {
            byte[] file = File.Exists(path) ? File.ReadAllBytes(path) : [];
            int length = file.Length - sizeof(uint);
            bool isWhole = length >= 0 && BinaryPrimitives.ReadUInt32LittleEndian(file.AsSpan(length)) == Checksum(file.AsSpan(0, length));
            return isWhole ? file[..length] : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Write(string name, byte[] content)
    {
        byte[] checksum = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(checksum, Checksum(content));
        TryChange(() =>
        {
            PrivateFiles.CreateFolder(folder);
            WholeFile.Replace(Path.Combine(folder, name), file => file.Write([.. content, .. checksum]), isPrivate: true);
        });
    }

    public void Remove(string name) => TryChange(() => File.Delete(Path.Combine(folder, name)));

    private static void TryChange(Action change)
    {
        try
        {
            change();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A full or read-only disk only costs computing the entry again.
        }
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return crc;
    }
}
