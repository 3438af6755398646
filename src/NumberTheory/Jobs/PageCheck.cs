using System.Security.Cryptography;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Takes <see cref="PagedRows"/> in order, and tells their content from the hash that ends them.</summary>
internal sealed class PageCheck : IDisposable
{
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    /// <summary>The hash may straddle the last two pages, so the bytes that could be it are held back from each.</summary>
    private byte[] _held = [];

    public int Pages { get; private set; }

    public bool HasEnded { get; private set; }

    /// <summary>Of the content so far.</summary>
    public byte[] Hash => _hash.GetCurrentHash();

    public bool IsDamaged => HasEnded && !_held.AsSpan().SequenceEqual(Hash);

    /// <summary>Returns the content that the page adds.</summary>
    public byte[] Add(byte[] page)
    {
        byte[] bytes = [.. _held, .. page];
        int end = Math.Max(0, bytes.Length - SHA256.HashSizeInBytes);
        _held = bytes[end..];
        _hash.AppendData(bytes, 0, end);
        Pages++;
        HasEnded = page.Length != PagedRows.PageBytes;
        return bytes[..end];
    }

    public void Dispose() => _hash.Dispose();
}
