using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// One run of a search: window by window it sieves, tests what is left, follows up what passes, and saves the finds in order.
/// </summary>
internal sealed class SearchRun(SearchPlan plan, JobContext context)
{
    /// <summary>How often a piece of work is done before the search gives up on its workers.</summary>
    public const int MostRuns = 8;

    /// <summary>For each thread. More batches hide the time of messages, but are lost together in a crash.</summary>
    private const int MostOpenBatches = 6;

    /// <summary>Another search's finds are taken over in pages of this many values.</summary>
    private const int BorrowedPerPage = 1024;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(1);

    private readonly ResultLog _log = new(context.Journal);
    private WindowState? _window;
    private int _resumedFinds;
    private long _position;
    private long _lastSave;

    private SearchRequest Request => plan.Request;

    private bool IsDone => _position >= Request.Count;

    public static InvalidDataException TooManyFaults() =>
        new($"One piece of work failed its check {MostRuns} times. Nothing was skipped; check the machines' memory, and resume.");

    /// <summary>Where the long test or the proof of one form's value is saved.</summary>
    public static JournalSection RowsOf(long place, IJournal rows) => new(rows, FormattableString.Invariant($"{place}/"));

    /// <summary>Returns the number of finds.</summary>
    public async Task<long> RunAsync(CancellationToken cancellation)
    {
        await _log.LoadAsync(context.ReportWrongResult).ConfigureAwait(false);
        (_position, _resumedFinds) = (_log.Position, context.Resumed(int.CreateSaturating(_log.Count)));
        List<EarlierSearch> earlier = await EarlierSearch.FindAsync(Request, context).ConfigureAwait(false);
        var sieve = new WindowSieve(plan, context, Report);
        while (!IsDone)
        {
            if (earlier.Where(search => search.CanServe(_position)).MaxBy(search => search.End) is EarlierSearch furthest)
            {
                earlier.Remove(furthest);
                await BorrowAsync(furthest, cancellation).ConfigureAwait(false);
                continue;
            }

            long end = earlier.Select(search => search.Start).Where(start => start > _position).Append(Request.Count).Min();
            _window = await sieve.SieveAsync(_position, end, cancellation).ConfigureAwait(false);
            await TestAsync(_window, cancellation).ConfigureAwait(false);
        }

        await sieve.DiscardAsync().ConfigureAwait(false);
        Report($"done");
        return _log.Count;
    }

    private async Task BorrowAsync(EarlierSearch search, CancellationToken cancellation)
    {
        _window = null;
        Report($"taking over the finds of an earlier search");
        IAsyncEnumerable<Passer[][]> borrowed = search.ReadAsync(_position).Chunk(BorrowedPerPage);
        await using IAsyncEnumerator<Passer[][]> pages = borrowed.GetAsyncEnumerator(cancellation);
        while (!IsDone)
        {
            try
            {
                if (!await pages.MoveNextAsync().ConfigureAwait(false))
                {
                    await SaveAsync([], Math.Min(search.End, Request.Count), search.Inexact).ConfigureAwait(false);
                    return;
                }
            }
            catch (InvalidDataException)
            {
                context.ReportWrongResult("The finds of an earlier search are damaged; its range is searched again.");
                return;
            }

            await FollowUpAsync(pages.Current, cancellation).ConfigureAwait(false);
        }
    }

    private async Task TestAsync(WindowState window, CancellationToken cancellation)
    {
        var tester = new BatchTester(plan, context);
        CandidateBatch? latest = null;
        _lastSave = context.Clock.GetTimestamp();
        ReportTesting();
        IAsyncEnumerable<List<BatchResult>> results =
            OrderedWork.RunAsync(tester.Cut(0, window.Survivors(_position)), RunBatchAsync, () => MostOpen(latest), cancellation);
        await foreach (List<BatchResult> ready in results.ConfigureAwait(false))
        {
            await FollowUpAsync([.. ready.SelectMany(result => result.Passers)], cancellation).ConfigureAwait(false);
            bool hasRows = ready.Exists(result => result.Rows.IsUsed);
            _position = Math.Max(_position, ready[^1].End);
            if (hasRows || context.Clock.GetElapsedTime(_lastSave) > SavePeriod)
            {
                await SaveAsync([], _position).ConfigureAwait(false);
                await DiscardAsync(ready.Select(result => result.Rows)).ConfigureAwait(false);
            }

            if (Request.First && _log.Count > 0)
            {
                return;
            }

            ReportTesting();
        }

        await SaveAsync([], window.Window.End).ConfigureAwait(false);

        async Task<BatchResult> RunBatchAsync(CandidateBatch batch, CancellationToken stop)
        {
            latest = batch;
            JournalSection rows = NewRows();
            return new BatchResult(batch.Indices[^1] + 1, await tester.TestAllFormsAsync(batch, rows, stop).ConfigureAwait(false), rows);
        }
    }

    /// <summary>Long tests take turns piece by piece, so more of them than threads would only hold back the first results.</summary>
    private int MostOpen(CandidateBatch? latest)
    {
        int threads = context.Runner.Width;
        return latest is null or { IsLong: true }
            ? threads + 1
            : (int)Math.Clamp(threads * context.WaitingPieceSeconds / latest.Seconds, threads, (threads * MostOpenBatches) + 1);
    }

    /// <summary>
    /// Saves each find as soon as those before it are settled. When only the first is wanted, a later one waits, being likely needless.
    /// </summary>
    private async Task FollowUpAsync(Passer[][] values, CancellationToken cancellation)
    {
        var followUp = new FollowUp(plan, context, Report);
        int mostOpen = followUp.MostOpen(values);
        foreach (Passer[][] turn in values.Chunk(Request.First ? 1 : int.MaxValue).TakeWhile(_ => !IsDone))
        {
            IAsyncEnumerable<List<Settled>> results = OrderedWork.RunAsync(turn, SettleAsync, () => mostOpen, cancellation);
            await foreach (List<Settled> ready in results.ConfigureAwait(false))
            {
                await SaveAsync([.. ready.SelectMany(value => value.Finds)], ready[^1].End).ConfigureAwait(false);
                await DiscardAsync(ready.Select(value => value.Rows)).ConfigureAwait(false);
            }
        }

        async Task<Settled> SettleAsync(Passer[] passers, CancellationToken stop)
        {
            JournalSection rows = NewRows();
            return new Settled(plan.IndexOf(passers[0].Find) + 1, await followUp.RunAsync(passers, rows, stop).ConfigureAwait(false), rows);
        }
    }

    private static async Task DiscardAsync(IEnumerable<JournalSection> sections)
    {
        foreach (JournalSection rows in sections)
        {
            await rows.DiscardAsync().ConfigureAwait(false);
        }
    }

    private JournalSection NewRows() => new(context.Journal, "candidate/");

    private async Task SaveAsync(List<Find> finds, long position, long borrowedInexact = 0)
    {
        long inexact = borrowedInexact + (_window?.CountInexact(_log.Position, position) ?? 0);
        _position = Request.First && finds.Count > 0 ? Request.Count : position;
        await _log.AppendAsync(finds, Find.Write, _position, inexact).ConfigureAwait(false);
        _lastSave = context.Clock.GetTimestamp();
        ReportTesting();
    }

    private void ReportTesting() => Report(Request.First
        ? (FormattableString)$"testing, {_position:N0} values done"
        : $"testing, {_position:N0} of {Request.Count:N0} values done");

    private void Report(FormattableString stage)
    {
        string text = FormattableString.Invariant(stage);
        double fraction = plan.Costs.FractionBefore(_position);
        context.Report(new JobProgress(text, fraction, int.CreateSaturating(_log.Count), _resumedFinds));
    }

    /// <param name="End">The index after the batch's last.</param>
    /// <param name="Passers">For each value at which all forms have passed.</param>
    /// <param name="Rows">What its long tests have saved on their way.</param>
    private sealed record BatchResult(long End, List<Passer[]> Passers, JournalSection Rows);

    /// <param name="End">The index after the value's.</param>
    /// <param name="Rows">What its proofs have saved on their way.</param>
    private sealed record Settled(long End, List<Find> Finds, JournalSection Rows);
}
