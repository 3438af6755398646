namespace Downrun.NumberTheory.Work;

/// <summary>
/// The results of a job that has too many to hold, as pages in its journal. A head row counts the pages and says how far the
/// job has come. It is written last, so a page counts only once the head does, and others may read while the job runs.
/// </summary>
internal sealed class ResultLog(IJournal journal)
{
    public static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(100);

    private const string HeadKey = "results";

    /// <summary>A longer page takes several rows, each of which fits a message.</summary>
    private const int MostRowBytes = 4 << 20;

    private int _rows;
    private int _rowsRead;
    private (int Row, long Results) _counted;

    /// <summary>How many of the job's inputs are dealt with.</summary>
    public long Position { get; private set; }

    /// <summary>How many results the pages hold.</summary>
    public long Count { get; private set; }

    /// <summary>How many of those inputs could not be used.</summary>
    public long PassedOver { get; private set; }

    /// <summary>Takes up what the journal holds. With a damaged head the log starts anew.</summary>
    public async Task LoadAsync(Action<string> reportDamage)
    {
        if (await journal.ReadSealedAsync(HeadKey, reportDamage).ConfigureAwait(false) is WireReader head)
        {
            (_rows, Position, Count) = (head.ReadInt(), head.ReadLong(), head.ReadLong());
            PassedOver = head.IsAtEnd ? 0 : head.ReadLong();
        }
    }

    public async Task AppendAsync<T>(IReadOnlyCollection<T> results, Action<WireWriter, T> write, long position, long passedOver = 0)
    {
        byte[] page = results.Count == 0 ? [] : WireWriter.Encode(writer => writer.WriteList(results, result => write(writer, result)));
        int rows = _rows;
        for (int start = 0; start < page.Length; start += MostRowBytes)
        {
            int length = Math.Min(MostRowBytes, page.Length - start);
            await journal.WriteSealedAsync(KeyOf(rows++), writer =>
            {
                writer.WriteBytes(page.AsSpan(start, length));
                writer.WriteBool(start + length < page.Length);
            }).ConfigureAwait(false);
        }

        long[] head = [rows, position, Count + results.Count, PassedOver + passedOver];
        await journal.WriteSealedAsync(HeadKey, writer => Array.ForEach(head, writer.WriteLong)).ConfigureAwait(false);
        (_rows, Position, Count, PassedOver) = (rows, position, Count + results.Count, PassedOver + passedOver);
    }

    /// <summary>The results that were saved since the last call, a page in memory at a time.</summary>
    /// <exception cref="InvalidDataException">A page is missing or damaged.</exception>
    public async IAsyncEnumerable<T> ReadNewAsync<T>(Func<WireReader, T> read)
    {
        await LoadAsync(_ => { }).ConfigureAwait(false);
        while (await ReadPageAsync(_rowsRead, read).ConfigureAwait(false) is (T[] results, int next))
        {
            _rowsRead = next;
            foreach (T result in results)
            {
                yield return result;
            }
        }
    }

    /// <summary>Passes over the rows that stopped the reading, and returns the result that is read next; null if none follows.</summary>
    public async Task<T?> SkipDamageAsync<T>(Func<WireReader, T> read)
    {
        while (++_rowsRead < _rows)
        {
            try
            {
                return (await ReadPageAsync(_rowsRead, read).ConfigureAwait(false))!.Value.Results[0];
            }
            catch (InvalidDataException)
            {
                // The damage goes on, or this is a further row of the same page.
            }
        }

        return default;
    }

    /// <summary>The results as a run in this process saves them. At its end it throws what the run throws.</summary>
    public async IAsyncEnumerable<T> FollowAsync<T>(Task run, Func<WireReader, T> read)
    {
        for (bool isOver = false; !isOver;)
        {
            isOver = await Task.WhenAny(run, Task.Delay(PollPeriod)).ConfigureAwait(false) == run;
            await foreach (T result in ReadNewAsync(read).ConfigureAwait(false))
            {
                yield return result;
            }
        }

        await run.ConfigureAwait(false);
    }

    /// <summary>The page that starts at a row, and the row after it; null past the pages that were there at the last load.</summary>
    /// <exception cref="InvalidDataException">The page is missing or damaged.</exception>
    public async Task<(T[] Results, int Next)?> ReadPageAsync<T>(int row, Func<WireReader, T> read)
    {
        if (row < 0 || row >= _rows)
        {
            return null;
        }

        (WireReader page, int next) = await OpenPageAsync(row).ConfigureAwait(false);
        return (page.ReadList(() => read(page)), next);
    }

    /// <summary>How many results the pages before a row hold. It goes on from the last row that it was asked about.</summary>
    /// <exception cref="InvalidDataException">A page is missing or damaged.</exception>
    public async Task<long> CountBeforeAsync(int row)
    {
        for (_counted = row < _counted.Row ? default : _counted; _counted.Row < row;)
        {
            (WireReader page, int next) = await OpenPageAsync(_counted.Row).ConfigureAwait(false);
            _counted = (next, _counted.Results + page.ReadInt());
        }

        return _counted.Results;
    }

    private static string KeyOf(int row) => FormattableString.Invariant($"{HeadKey}/{row}");

    private async Task<(WireReader Page, int Next)> OpenPageAsync(int row)
    {
        using var bytes = new MemoryStream();
        for (bool goesOn = true; goesOn;)
        {
            WireReader part = await journal.ReadSealedAsync(KeyOf(row++), _ => { }).ConfigureAwait(false)
                ?? throw new InvalidDataException("A page of saved results is damaged.");
            bytes.Write(part.ReadBytes());
            goesOn = part.ReadBool();
        }

        return (new WireReader(bytes.ToArray()), row);
    }
}
