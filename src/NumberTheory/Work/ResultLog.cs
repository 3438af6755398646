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
    public IAsyncEnumerable<T> ReadNewAsync<T>(Func<WireReader, T> read) => ReadNewPagesAsync(row => ReadPageAsync(row, read));

    /// <summary>The same, with another way to read the page at a row.</summary>
    public async IAsyncEnumerable<T> ReadNewPagesAsync<T>(Func<int, Task<(T[] Results, int Next)?>> readPage)
    {
        await LoadAsync(_ => { }).ConfigureAwait(false);
        while (await readPage(_rowsRead).ConfigureAwait(false) is (T[] results, int next))
        {
            _rowsRead = next;
            foreach (T result in results)
            {
                yield return result;
            }
        }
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

    /// <summary>The last result before a damaged page, the first that can be read after it, and that one's row. Null is an end.</summary>
    /// <exception cref="InvalidDataException">The page before is damaged too.</exception>
    public async Task<(T? Before, T? After, int Next)> FindNeighboursAsync<T>(int row, Func<WireReader, T> read)
        where T : class
    {
        int start = row - 1;
        while (start > 0 && await GoesOnAsync(start - 1).ConfigureAwait(false))
        {
            start--;
        }

        T? before = (await ReadPageAsync(start, read).ConfigureAwait(false))?.Results[^1];
        for (int next = row + 1; next < _rows; next++)
        {
            try
            {
                return (before, (await ReadPageAsync(next, read).ConfigureAwait(false))!.Value.Results[0], next);
            }
            catch (InvalidDataException)
            {
                // The damage goes on, or this is a further row of the same page.
            }
        }

        return (before, null, _rows);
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

    private async Task<bool> GoesOnAsync(int row) =>
        await journal.ReadSealedAsync(KeyOf(row), _ => { }).ConfigureAwait(false) is WireReader part
        && part.ReadBytes().Length == MostRowBytes && part.ReadBool();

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
