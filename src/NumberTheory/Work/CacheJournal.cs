namespace Downrun.NumberTheory.Work;

/// <summary>Rows in a cache, for work that belongs to no job. A row that is lost only has its work done again.</summary>
internal sealed class CacheJournal(IBlobCache cache, string prefix) : IJournal
{
    public Task<byte[]?> ReadAsync(string key) => Task.FromResult(cache.TryRead(NameOf(key)));

    public Task WriteAsync(string key, byte[] row) => Task.Run(() => cache.Write(NameOf(key), row));

    public Task DeleteAsync(string key) => Task.Run(() => cache.Remove(NameOf(key)));

    private string NameOf(string key) => $"{prefix}-{key.Replace('/', '-')}";
}
