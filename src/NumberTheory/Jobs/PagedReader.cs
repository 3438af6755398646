using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>One pass through <see cref="PagedRows"/>. A value that runs past the bytes at hand is read again with one more page.</summary>
internal sealed class PagedReader(PagedRows rows) : IAsyncDisposable
{
    private readonly IAsyncEnumerator<PageContent> _pages = rows.ReadAsync().GetAsyncEnumerator();
    private byte[] _bytes = [];
    private int _start;

    public async Task<T> ReadAsync<T>(Func<WireReader, T> read)
    {
        while (true)
        {
            try
            {
                var reader = new WireReader(_bytes) { Position = _start };
                T value = read(reader);
                _start = reader.Position;
                return value;
            }
            catch (InvalidDataException)
            {
                bool hasMore = await _pages.MoveNextAsync().ConfigureAwait(false);
                PageContent content = hasMore ? _pages.Current : throw rows.Damaged();
                _bytes = [.. _bytes.AsSpan(_start), .. content.Held.Span, .. content.Own.Span];
                _start = 0;
            }
        }
    }

    /// <summary>A list of <paramref name="count"/> steps.</summary>
    public async Task<List<ProofStep>> ReadStepsAsync(int count)
    {
        List<ProofStep> steps = [];
        while (steps.Count < count)
        {
            steps.Add(await ReadAsync(StepWire.Read).ConfigureAwait(false));
        }

        return steps;
    }

    /// <summary>Reads on to the hash, so that no damage goes unseen.</summary>
    public async Task FinishAsync()
    {
        while (await _pages.MoveNextAsync().ConfigureAwait(false))
        {
        }
    }

    public ValueTask DisposeAsync() => _pages.DisposeAsync();
}
