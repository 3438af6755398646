using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// One run of a search: window by window it sieves, tests what is left, follows up what passes, and saves the finds in order.
/// </summary>
internal sealed class SearchRun(SearchPlan plan, JobContext context)
{
    /// <summary>How often a piece of work is done before the search gives up on its workers.</summary>
    public const int MostRuns = 8;

    /// <summary>The proof of a smaller find is over too soon to be worth saving on its way.</summary>
    private const int FewestSavedBits = 1024;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(1);

    private readonly ResultLog _log = new(context.Journal);
    private readonly BatchTester _tester = new(plan, context);
    private int _resumedFinds;
    private long _position;
    private int _followUps;

    private SearchRequest Request => plan.Request;

    public static InvalidDataException TooManyFaults() =>
        new($"One piece of work failed its check {MostRuns} times. Nothing was skipped; check the machines' memory, and resume.");

    /// <summary>Returns the number of finds.</summary>
    public async Task<long> RunAsync(CancellationToken cancellation)
    {
        await _log.LoadAsync(context.ReportWrongResult).ConfigureAwait(false);
        (_position, _resumedFinds) = (_log.Position, context.Resumed(int.CreateSaturating(_log.Count)));
        while (_position < Request.Count)
        {
            SievedWindow window = await SievedWindow.OpenAsync(plan, context, _position).ConfigureAwait(false);
            await window.SieveAsync((depth, goal) => Report($"sieving, at {depth:N0} of {goal:N0}"), cancellation).ConfigureAwait(false);
            await TestAsync(window, cancellation).ConfigureAwait(false);
        }

        await SievedWindow.DiscardAsync(context.Journal).ConfigureAwait(false);
        Report($"done");
        return _log.Count;
    }

    private async Task TestAsync(SievedWindow window, CancellationToken cancellation)
    {
        // Long tests take turns piece by piece, so more of them than threads would only hold back the first results.
        bool isLong = false;
        long lastSave = Stopwatch.GetTimestamp();
        ReportTesting();
        IAsyncEnumerable<List<BatchResult>> results = OrderedWork.RunAsync(
            _tester.Cut(window.Survivors(_position)),
            (batch, stop) =>
            {
                isLong = batch.IsLong;
                return RunBatchAsync(batch, stop);
            },
            () => ((isLong ? 1 : 6) * context.Runner.Width) + 1,
            cancellation);
        await foreach (List<BatchResult> ready in results.ConfigureAwait(false))
        {
            List<Find> finds = [.. ready.SelectMany(result => result.Finds)];
            if (Request.First && await FollowUpFirstAsync(ready, cancellation).ConfigureAwait(false) is Find first)
            {
                await SaveAsync([first], Request.Count, ready).ConfigureAwait(false);
                return;
            }

            _position = ready[^1].End;
            if (finds.Count > 0 || ready.Exists(result => result.MayHaveRows) || Stopwatch.GetElapsedTime(lastSave) > SavePeriod)
            {
                await SaveAsync(finds, _position, ready).ConfigureAwait(false);
                lastSave = Stopwatch.GetTimestamp();
            }

            ReportTesting();
        }

        await SaveAsync([], window.Window.End, []).ConfigureAwait(false);
    }

    /// <summary>
    /// When only the first find is wanted, what passes waits its turn, since an earlier batch may make its proof needless.
    /// </summary>
    private async Task<BatchResult> RunBatchAsync(CandidateBatch batch, CancellationToken cancellation)
    {
        var rows = new JournalSection(context.Journal, "candidate/");
        List<Passer> passers = await _tester.TestAsync(batch, RowsOf(batch.Indices[0], rows), cancellation).ConfigureAwait(false);
        List<Find> finds = [];
        foreach (Passer passer in Request.First ? [] : passers)
        {
            if (await FollowUpAsync(passer, rows, cancellation).ConfigureAwait(false) is Find find)
            {
                finds.Add(find);
            }
        }

        return new BatchResult(batch.Indices[^1] + 1, passers, finds, rows, batch.IsLong || passers.Count > finds.Count);
    }

    private async Task<Find?> FollowUpFirstAsync(List<BatchResult> ready, CancellationToken cancellation)
    {
        IEnumerable<(Passer, JournalSection)> passers =
            ready.SelectMany(result => result.Passers, (result, passer) => (passer, result.Rows));
        foreach ((Passer passer, JournalSection rows) in passers)
        {
            if (await FollowUpAsync(passer, rows, cancellation).ConfigureAwait(false) is Find find)
            {
                return find;
            }
        }

        return null;
    }

    /// <summary>
    /// The proof, or else the test of the number's special form or Baillie–PSW. Each confirms a "composite" before it says so.
    /// </summary>
    private async Task<Find?> FollowUpAsync(Passer passer, IJournal rows, CancellationToken cancellation)
    {
        if (passer.IsConfirmed && !Request.Prove)
        {
            return new Find(passer.Index);
        }

        BigInteger n = plan.Form.ValueAt(passer.Index);
        string subject = $"{(Request.Prove ? "proving" : "confirming")} {Request.Variable}={Big.ToDecimal(Request.From + passer.Index)}";
        JobContext inner = context with
        {
            Journal = n.GetBitLength() < FewestSavedBits ? new MemoryJournal() : RowsOf(passer.Index, rows),
            Report = progress => Report($"{subject}, at {Math.Floor(100 * progress.Fraction)}%"),
        };
        Interlocked.Increment(ref _followUps);
        try
        {
            ProofOutcome? outcome = Request.Prove
                ? await ProofDriver.RunAsync(new ProofRequest(n) { Format = Request.Format }, inner, cancellation).ConfigureAwait(false)
                : null;
            if (outcome is ProofOutcome.Prime or ProofOutcome.Composite)
            {
                return outcome is ProofOutcome.Prime prime ? new Find(passer.Index, prime.Certificate) : null;
            }

            TestMethod method = SpecialFormMethod.For(n) ?? TestCatalog.Default;
            MethodResult result = await TestCatalog.RunAsync(method, n, new TestOptions(), inner, cancellation).ConfigureAwait(false);
            return result.Verdict switch
            {
                TestVerdict.Composite => null,
                TestVerdict.Undecided => throw TooManyFaults(),
                _ => new Find(passer.Index),
            };
        }
        finally
        {
            Interlocked.Decrement(ref _followUps);
        }
    }

    private static JournalSection RowsOf(long index, IJournal rows) => new(rows, FormattableString.Invariant($"{index}/"));

    private async Task SaveAsync(List<Find> finds, long position, List<BatchResult> finished)
    {
        await _log.AppendAsync(finds, Find.Write, position).ConfigureAwait(false);
        _position = position;
        foreach (BatchResult result in finished)
        {
            await result.Rows.DiscardAsync().ConfigureAwait(false);
        }
    }

    private void ReportTesting()
    {
        if (Volatile.Read(ref _followUps) == 0)
        {
            Report($"testing, {_position:N0} of {Request.Count:N0} values done");
        }
    }

    private void Report(FormattableString stage)
    {
        string text = FormattableString.Invariant(stage);
        double fraction = plan.Costs.FractionBefore(_position);
        context.Report(new JobProgress(text, fraction, int.CreateSaturating(_log.Count), _resumedFinds));
    }

    /// <param name="End">The index after the batch's last.</param>
    /// <param name="Rows">What its long tests and its proofs have saved on their way.</param>
    private sealed record BatchResult(long End, List<Passer> Passers, List<Find> Finds, JournalSection Rows, bool MayHaveRows);
}
