using System.Collections.Concurrent;
using System.Security.Cryptography;

namespace Downrun.NumberTheory.Jobs;

/// <summary>
/// A result or a large request, followed by its SHA-256, and cut into rows of which only the last is short. It can be read many times
/// with one page in memory.
/// </summary>
/// <param name="damaged">Makes the exception for a page that is missing or wrong.</param>
internal sealed class PagedRows(Func<int, Task<byte[]?>> readPage, Func<Exception> damaged)
{
    public const int PageBytes = 4 << 20;

    /// <summary>
    /// The hash up to each page when it was first read. What is written out must be what was verified in an earlier pass.
    /// </summary>
    private readonly ConcurrentDictionary<int, byte[]> _firstSeen = new();

    /// <summary>Takes the parts only as the pages are asked for.</summary>
    public static IEnumerable<byte[]> Cut(IEnumerable<byte[]> parts)
    {
        using var page = new MemoryStream();
        foreach (byte[] part in WithHash(parts))
        {
            for (int start = 0; start < part.Length;)
            {
                int length = Math.Min(part.Length - start, PageBytes - (int)page.Length);
                page.Write(part, start, length);
                start += length;
                if (page.Length == PageBytes)
                {
                    yield return page.ToArray();
                    page.SetLength(0);
                }
            }
        }

        yield return page.ToArray();
    }

    public Exception Damaged() => damaged();

    /// <summary>The content of each page. Damage fails the last page of the first pass, and a change fails its own page.</summary>
    public async IAsyncEnumerable<PageContent> ReadAsync()
    {
        using var check = new PageCheck();
        while (!check.HasEnded)
        {
            PageContent content = check.Add(await readPage(check.Pages).ConfigureAwait(false) ?? throw damaged());
            byte[] hash = check.Hash;
            bool isUnchanged = _firstSeen.GetOrAdd(check.Pages, hash).AsSpan().SequenceEqual(hash);
            yield return isUnchanged && !check.IsDamaged ? content : throw damaged();
        }
    }

    public async Task<byte[]> JoinAsync()
    {
        using var whole = new MemoryStream();
        await foreach (PageContent content in ReadAsync().ConfigureAwait(false))
        {
            whole.Write(content.Held.Span);
            whole.Write(content.Own.Span);
        }

        return whole.ToArray();
    }

    private static IEnumerable<byte[]> WithHash(IEnumerable<byte[]> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (byte[] part in parts)
        {
            hash.AppendData(part);
            yield return part;
        }

        yield return hash.GetCurrentHash();
    }
}
