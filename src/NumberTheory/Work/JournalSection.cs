using System.Collections.Concurrent;

namespace Downrun.NumberTheory.Work;

/// <summary>The rows of one part of a job, kept apart by a prefix, and deleted together once the part's result is saved.</summary>
internal sealed class JournalSection(IJournal journal, string prefix) : IJournal
{
    private readonly ConcurrentDictionary<string, bool> _keys = new();

    /// <summary>Whether a row was read or written through it, and is still there.</summary>
    public bool IsUsed => !_keys.IsEmpty;

    public async Task<byte[]?> ReadAsync(string key)
    {
        byte[]? row = await journal.ReadAsync(prefix + key).ConfigureAwait(false);
        if (row is not null)
        {
            _keys[key] = true;
        }

        return row;
    }

    public Task WriteAsync(string key, byte[] row)
    {
        _keys[key] = true;
        return journal.WriteAsync(prefix + key, row);
    }

    public Task DeleteAsync(string key)
    {
        _keys.TryRemove(key, out _);
        return journal.DeleteAsync(prefix + key);
    }

    /// <summary>Deletes the rows that were read or written through this section.</summary>
    public async Task DiscardAsync()
    {
        foreach (string key in _keys.Keys)
        {
            await DeleteAsync(key).ConfigureAwait(false);
        }
    }
}
