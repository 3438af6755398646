using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

/// <summary>
/// Keeps a run's first rows in memory, since a short job would spend longer on storing its steps than on finding them.
/// Nothing that they stand for may be shown before they are released.
/// </summary>
internal sealed class HeldJournal(PatientRows stored) : IJournal
{
    private readonly Lock _lock = new();

    /// <summary>In order, since each prefix of them is a state to resume from. A deletion has no content.</summary>
    private readonly List<(string Key, byte[]? Content)> _held = [];

    private Task? _release;

    /// <summary>Whether all that was held is stored.</summary>
    public bool IsStored { get; private set; }

    public async Task<byte[]?> ReadAsync(string key)
    {
        Task? release;
        lock (_lock)
        {
            release = _release;
            if (release is null && _held.FindLastIndex(row => row.Key == key) is >= 0 and int last)
            {
                return _held[last].Content;
            }
        }

        await (release ?? Task.CompletedTask).ConfigureAwait(false);
        return await stored.ReadAsync(key).ConfigureAwait(false);
    }

    public Task WriteAsync(string key, byte[] row) => ReplaceAsync(key, row);

    public Task DeleteAsync(string key) => ReplaceAsync(key, null);

    /// <summary>Stores the rows that are held, and lets later ones through. Only the first call does anything.</summary>
    /// <param name="keeps">Which rows a job that has ended still needs.</param>
    public Task ReleaseAsync(Predicate<string>? keeps = null)
    {
        lock (_lock)
        {
            return _release ??= StoreAsync();
        }

        async Task StoreAsync()
        {
            foreach ((string key, byte[]? content) in _held.Where(row => keeps is null || row.Content is null || keeps(row.Key)))
            {
                await stored.ReplaceJournalRowAsync(key, content).ConfigureAwait(false);
            }

            _held.Clear();
            IsStored = keeps is null;
        }
    }

    private async Task ReplaceAsync(string key, byte[]? content)
    {
        lock (_lock)
        {
            if (_release is null)
            {
                _held.Add((key, content));
                return;
            }
        }

        await _release.ConfigureAwait(false);
        await (content is null ? stored.DeleteAsync(key) : stored.WriteAsync(key, content)).ConfigureAwait(false);
    }
}
