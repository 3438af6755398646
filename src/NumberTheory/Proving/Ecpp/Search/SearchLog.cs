using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// The state of one search, and its rows. Each row holds the events since the row before, so nothing is written twice,
/// and the rows up to any one are a state to resume from. A search that ends before the first is due writes none.
/// </summary>
internal sealed class SearchLog(BigInteger n, ProofRows rows, TimeProvider clock)
{
    public static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(10);

    /// <summary>A row ends with the event that takes it past this.</summary>
    private const int RowBytes = 2 << 20;

    private List<SearchEvent> _unsaved = [];
    private Task _saving = Task.CompletedTask;
    private long _lastSave = clock.GetTimestamp();
    private int _rowCount;

    public SearchState State { get; } = new();

    /// <summary>Whether the journal holds anything of this search.</summary>
    public bool HasRows => _rowCount > 0 || !_saving.IsCompleted;

    public static SearchEvent[] Decode(WireReader row) => row.ReadList(() => SearchEvent.Read(new WireReader(row.ReadBytes().ToArray())));

    public static byte[] Encode(IReadOnlyCollection<byte[]> events) =>
        WireWriter.Encode(writer => writer.WriteList(events, gain => writer.WriteBytes(gain)));

    public async Task LoadAsync()
    {
        bool? isWhole;
        while ((isWhole = await rows.ReadSearchAsync(n, _rowCount, Replay).ConfigureAwait(false)) == true)
        {
            _rowCount++;
        }

        // What follows a damaged row builds on it. The events before the damage are saved again.
        int end = _rowCount;
        while (isWhole == false && await rows.ReadSearchAsync(n, end, _ => { }).ConfigureAwait(false) is not null)
        {
            end++;
        }

        await DeleteRowsAsync(_rowCount, end).ConfigureAwait(false);
    }

    public void Record(SearchEvent gain)
    {
        State.Apply(gain);
        _unsaved.Add(gain);
    }

    /// <summary>Starts a save if one is due. It is written beside the search, and its failure shows at the next call.</summary>
    public void SaveIfDue()
    {
        if (_saving.IsCompleted && _unsaved.Count > 0 && clock.GetElapsedTime(_lastSave) >= SaveInterval)
        {
            _saving.GetAwaiter().GetResult();
            List<SearchEvent> events = _unsaved;
            (_unsaved, _lastSave) = ([], clock.GetTimestamp());
            _saving = SaveAsync(events);
        }
    }

    /// <summary>Saves all that has been recorded.</summary>
    public async Task FlushAsync()
    {
        await _saving.ConfigureAwait(false);
        List<SearchEvent> events = _unsaved;
        _unsaved = [];
        await SaveAsync(events).ConfigureAwait(false);
    }

    /// <summary>Ends when the save under way has.</summary>
    public Task SettleAsync() => _saving;

    public async Task DeleteAsync()
    {
        await _saving.ConfigureAwait(false);
        await DeleteRowsAsync(0, _rowCount).ConfigureAwait(false);
    }

    private void Replay(WireReader reader)
    {
        foreach (SearchEvent gain in Decode(reader))
        {
            Record(gain);
        }

        _unsaved.Clear();
    }

    private async Task SaveAsync(List<SearchEvent> events)
    {
        for (int next = 0; next < events.Count; _rowCount++)
        {
            List<byte[]> encoded = [];
            for (long bytes = 0; next < events.Count && bytes < RowBytes; bytes += encoded[^1].Length)
            {
                encoded.Add(WireWriter.Encode(events[next++].Write));
            }

            await rows.WriteSearchAsync(n, _rowCount, Encode(encoded)).ConfigureAwait(false);
        }
    }

    /// <summary>The last first, so that what a crash leaves is still found.</summary>
    private async Task DeleteRowsAsync(int first, int end)
    {
        for (int row = end - 1; row >= first; row--)
        {
            await rows.WriteSearchAsync(n, row, null).ConfigureAwait(false);
        }
    }
}
