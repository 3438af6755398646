using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>What another job of the store has searched of the same forms. Its indices are those of the present search.</summary>
internal sealed class EarlierSearch
{
    private readonly SearchRequest _request;
    private readonly SearchRequest _other;
    private readonly IJournal _journal;

    private EarlierSearch(SearchRequest request, SearchRequest other, IJournal journal) =>
        (_request, _other, _journal) = (request, other, journal);

    public long Start => (long)((_other.From - _request.From) / _request.Step);

    /// <summary>The index up to which it has saved its finds.</summary>
    public long End { get; private set; }

    /// <summary>How many of its values were inexact.</summary>
    public long Inexact { get; private set; }

    /// <summary>Lists those that reach into the request's range, and lets later ones find the job of this context.</summary>
    public static async Task<List<EarlierSearch>> FindAsync(SearchRequest request, JobContext context)
    {
        string key = $"family/{request.Family}";
        List<EarlierSearch> searches = [];
        foreach (OtherJob job in await context.FindOthers(key).ConfigureAwait(false))
        {
            SearchRequest other = SearchRequest.Read(new WireReader(job.Request));
            if (other.From <= request.To && other.To >= request.From && other.Id != request.Id)
            {
                searches.Add(new EarlierSearch(request, other, job.Journal));
                await searches[^1].MeasureAsync().ConfigureAwait(false);
            }
        }

        await context.Journal.WriteAsync(key, [0]).ConfigureAwait(false);
        return searches;
    }

    /// <summary>It is not known where its inexact values lie, so one that has any is taken whole or not at all.</summary>
    public bool CanServe(long index) =>
        Start <= index && index < End && (Inexact == 0 || (index == Start && End <= _request.Count));

    /// <summary>The finds of each value from the index on. A certificate is kept if the present search can use it.</summary>
    /// <exception cref="InvalidDataException">A page of them is damaged.</exception>
    public async IAsyncEnumerable<Passer[]> ReadAsync(long from)
    {
        int forms = _request.Forms.Count;
        bool keepsProofs = _request.Prove && _other.Format == _request.Format;
        await foreach (Find[] finds in new ResultLog(_journal).ReadNewAsync(Find.Read).Chunk(forms).ConfigureAwait(false))
        {
            long index = Start + (finds[0].Place / forms);
            if (index >= Math.Min(End, _request.Count))
            {
                yield break;
            }

            if (index >= from)
            {
                yield return Array.ConvertAll(
                    finds, find => new Passer(new Find(find.Place + (Start * forms), keepsProofs ? find.Certificate : null), true));
            }
        }
    }

    private async Task MeasureAsync()
    {
        var log = new ResultLog(_journal);
        await log.LoadAsync(_ => { }).ConfigureAwait(false);
        (End, Inexact) = (Start + log.Position, log.PassedOver);

        // A search that stopped at its first find counts its whole range as done.
        if (_other.First && log.Count > 0)
        {
            try
            {
                Find first = await log.ReadNewAsync(Find.Read).FirstAsync().ConfigureAwait(false);
                End = Start + (first.Place / _request.Forms.Count) + 1;
            }
            catch (InvalidDataException)
            {
                End = Start;
            }
        }
    }
}
