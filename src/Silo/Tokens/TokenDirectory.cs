using System.Diagnostics;
using Downrun.Grains;
using Downrun.Hosting.Tokens;

namespace Downrun.Silo.Tokens;

/// <summary>A silo's copy of the tokens. It is read again only while requests come, so an idle silo leaves the database alone.</summary>
internal sealed class TokenDirectory(TokenStore store)
{
    private static readonly TimeSpan FreshAge = TimeSpan.FromSeconds(2);

    /// <summary>While the database fails, an older copy is refused: a revocation must hold within ten seconds.</summary>
    private static readonly TimeSpan GreatestAge = TimeSpan.FromSeconds(8);

    /// <summary>Unknown tokens ask for a new copy, and must not flood the database.</summary>
    private static readonly TimeSpan ReadSpacing = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private volatile Copy _copy = new([], Taken: null);
    private Task _spacing = Task.CompletedTask;
    private Task? _nextRead;

    /// <summary>The token with this hash, unless it is unknown or revoked. One that was made a moment ago is found.</summary>
    public async Task<StoredToken?> FindAsync(string hash)
    {
        if (_copy.Age > FreshAge || !_copy.ByHash.ContainsKey(hash))
        {
            try
            {
                await RefreshAsync();
            }
            catch (JobException) when (_copy.Age < GreatestAge && _copy.ByHash.ContainsKey(hash))
            {
                // The copy still serves.
            }
        }

        return _copy.ByHash.GetValueOrDefault(hash);
    }

    /// <summary>Ends with a read that begins after this call. All who ask meanwhile share it.</summary>
    public Task RefreshAsync()
    {
        lock (_gate)
        {
            if (_nextRead is null)
            {
                _nextRead = ReadAfterAsync(_spacing);
                _spacing = _nextRead.ContinueWith(_ => Task.Delay(ReadSpacing), TaskScheduler.Default).Unwrap();
            }

            return _nextRead;
        }
    }

    private async Task ReadAfterAsync(Task spacing)
    {
        await spacing.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        lock (_gate)
        {
            _nextRead = null;
        }

        long taken = Stopwatch.GetTimestamp();
        StoredToken[] tokens = await store.ListAsync();
        _copy = new Copy(tokens.ToDictionary(token => token.Hash), taken);
    }

    private sealed record Copy(Dictionary<string, StoredToken> ByHash, long? Taken)
    {
        public TimeSpan Age => Taken is long taken ? Stopwatch.GetElapsedTime(taken) : TimeSpan.MaxValue;
    }
}
