using System.Security.Cryptography;

namespace Downrun.NumberTheory.Jobs;

/// <summary>What a page adds to the content, without a copy: bytes that were held back from the last page, and then its own.</summary>
internal readonly record struct PageContent(ReadOnlyMemory<byte> Held, ReadOnlyMemory<byte> Own);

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

    public PageContent Add(byte[] page)
    {
        int length = Math.Max(0, _held.Length + page.Length - SHA256.HashSizeInBytes);
        int released = Math.Min(length, _held.Length);
        var content = new PageContent(_held.AsMemory(..released), page.AsMemory(..(length - released)));
        _held = [.. _held.AsSpan(released), .. page.AsSpan(length - released)];
        _hash.AppendData(content.Held.Span);
        _hash.AppendData(content.Own.Span);
        Pages++;
        HasEnded = page.Length != PagedRows.PageBytes;
        return content;
    }

    public void Dispose() => _hash.Dispose();
}
