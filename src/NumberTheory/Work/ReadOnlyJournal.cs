namespace Downrun.NumberTheory.Work;

/// <summary>The journal of a job that another run may be writing.</summary>
internal sealed class ReadOnlyJournal(Func<string, Task<byte[]?>> read) : IJournal
{
    public Task<byte[]?> ReadAsync(string key) => read(key);

    public Task WriteAsync(string key, byte[] row) => throw new NotSupportedException();

    public Task DeleteAsync(string key) => throw new NotSupportedException();
}
