namespace Downrun.NumberTheory.Input;

/// <summary>Knows archives and compressed files by their first bytes.</summary>
internal static class Packing
{
    /// <summary>The longest of the marks.</summary>
    public const int HeadLength = 6;

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <summary>An empty archive has the second mark.</summary>
    public static bool IsZip(ReadOnlySpan<byte> head) => head.StartsWith("PK\x03\x04"u8) || head.StartsWith("PK\x05\x06"u8);

    /// <summary>Besides those two: bzip2, xz, 7-Zip, Zstandard, and the container of old Office files.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> head) => IsGzip(head) || IsZip(head) || head
        is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', ..]
        or [0xFD, (byte)'7', (byte)'z', ..]
        or [(byte)'7', (byte)'z', 0xBC, 0xAF, ..]
        or [0x28, 0xB5, 0x2F, 0xFD, ..]
        or [0xD0, 0xCF, 0x11, 0xE0, ..];
}
