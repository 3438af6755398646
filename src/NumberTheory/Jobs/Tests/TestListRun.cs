using System.Collections.Concurrent;
using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>One run of a list of tests: as many at a time as there are threads, with their outcomes saved in order.</summary>
internal sealed class TestListRun
{
    /// <summary>While one test is long, this many of the groups after it may finish and wait.</summary>
    private const int MostWaiting = 1024;

    /// <summary>Up to here a group of the largest size takes under a second.</summary>
    private const int MostGroupedBits = 2048;

    /// <summary>One number in six has no small factor, so a smaller group would leave most lanes empty.</summary>
    private const int LeastGroup = 16, LargestGroup = 512;

    /// <summary>An outcome that took this long is saved at once, even if it must wait for earlier ones.</summary>
    private static readonly TimeSpan WorthSaving = TimeSpan.FromSeconds(1);

    /// <summary>For each thread, of all the shorter ones that wait.</summary>
    private static readonly TimeSpan MostUnsaved = TimeSpan.FromSeconds(5);

    private readonly TestRequest _request;
    private readonly JobContext _context;
    private readonly ResultLog _log;
    private readonly ConcurrentDictionary<int, double> _fractions = [];

    // The groups that wait, by their first places: the keys of those with a row, and the ticks of the others.
    private readonly ConcurrentDictionary<int, string> _saved = [];
    private readonly ConcurrentDictionary<int, long> _unsaved = [];
    private long _unsavedTicks;
    private int _resumed;

    private TestListRun(TestRequest request, JobContext context) =>
        (_request, _context, _log) = (request, context, new ResultLog(context.Journal));

    public static async Task<long> RunAsync(TestRequest request, JobContext context, CancellationToken cancellation)
    {
        var run = new TestListRun(request, context);
        await run.RunToEndAsync(cancellation).ConfigureAwait(false);
        return run._log.Count;
    }

    /// <summary>Whether the test takes milliseconds, and can share the lanes with others.</summary>
    public static bool IsShort(TestMethod method, BigInteger n) =>
        method == TestCatalog.Default && n > ulong.MaxValue && n.GetBitLength() <= MostGroupedBits;

    private static string KeyOf(Group group) =>
        FormattableString.Invariant($"outcome/{group.First}{(group.Length > 1 ? $"+{group.Length}" : "")}");

    private async Task RunToEndAsync(CancellationToken cancellation)
    {
        await _log.LoadAsync(_context.ReportWrongResult).ConfigureAwait(false);
        _resumed = (int)_log.Position;
        IAsyncEnumerable<List<TestOutcome[]>> results = OrderedWork.RunAsync(
            Groups(), TestOrRecallAsync, () => _request.IsTable ? 1 : MostWaiting + _context.Runner.Width, cancellation, MayStart);
        await foreach (List<TestOutcome[]> groups in results.ConfigureAwait(false))
        {
            await SaveAsync([.. groups.SelectMany(outcomes => outcomes)]).ConfigureAwait(false);
        }
    }

    /// <summary>The tests that are left. Rows of short numbers go together, and any other alone.</summary>
    private IEnumerable<Group> Groups()
    {
        int count = _request.Cases.Count, largest = Math.Clamp(count / _context.Runner.Width, LeastGroup, LargestGroup);
        for (int first = _resumed, length, groups = 0; first < count; first += length)
        {
            int row = Enumerable.Range(first, Math.Min(largest, count - first)).TakeWhile(place => IsShort(_request.Cases[place])).Count();
            length = row >= LeastGroup ? row : 1;
            bool wasWithinReach = _context.Start == RunStart.Ordinary && groups++ < MostWaiting + _context.Runner.Width;
            yield return new Group(first, length, MayBeSaved: wasWithinReach || MayBeLong(_request.Cases[first]));
        }
    }

    private static bool IsShort(TestCase test) => IsShort(test.Method, test.Number);

    /// <summary>Two tests of one number would share their checkpoints, so they take turns.</summary>
    private bool MayStart(Group next, IReadOnlyCollection<Group> running) =>
        running.Count < _context.Runner.Width
        && !running.Any(group => _request.Cases[group.First].Number == _request.Cases[next.First].Number);

    /// <summary>Outcomes that must wait for earlier ones get a row of their own if they took long, or if too many wait.</summary>
    private async Task<TestOutcome[]> TestOrRecallAsync(Group group, CancellationToken cancellation)
    {
        string key = KeyOf(group);
        if (group.MayBeSaved && await _context.Journal.ReadSealedAsync(key, _context.ReportWrongResult).ConfigureAwait(false) is { } row)
        {
            _saved[group.First] = key;
            return [.. Enumerable.Range(0, group.Length).Select(_ => TestOutcome.Read(row))];
        }

        long started = _context.Clock.GetTimestamp();
        TestOutcome[] outcomes = await TestAsync(group, cancellation).ConfigureAwait(false);
        TimeSpan time = _context.Clock.GetElapsedTime(started);
        bool tooManyWait = Interlocked.Read(ref _unsavedTicks) > MostUnsaved.Ticks * _context.Runner.Width;
        if (group.First > _log.Position && (time >= WorthSaving || tooManyWait))
        {
            _saved[group.First] = key;
            await _context.Journal.WriteSealedAsync(key, writer => Array.ForEach(outcomes, each => TestOutcome.Write(writer, each)))
                .ConfigureAwait(false);
        }
        else
        {
            Interlocked.Add(ref _unsavedTicks, _unsaved[group.First] = time.Ticks);
        }

        return outcomes;
    }

    private async Task<TestOutcome[]> TestAsync(Group group, CancellationToken cancellation)
    {
        if (group.Length == 1)
        {
            return [await TestAsync(group.First, cancellation).ConfigureAwait(false)];
        }

        long started = Stopwatch.GetTimestamp();
        BigInteger[] numbers = [.. Enumerable.Range(group.First, group.Length).Select(place => _request.Cases[place].Number)];
        BigInteger[] findings =
            await _context.Runner.RunAsync(new ListScreenWork(numbers), WorkPriority.Urgent, cancellation).ConfigureAwait(false);
        TimeSpan share = Stopwatch.GetElapsedTime(started) / group.Length;
        var outcomes = new TestOutcome[group.Length];
        for (int index = 0; index < outcomes.Length; index++)
        {
            outcomes[index] = ResultOf(findings.ElementAtOrDefault(index), numbers[index]) is MethodResult result
                ? new TestOutcome(result, share)
                : await TestAsync(group.First + index, cancellation).ConfigureAwait(false);
        }

        return outcomes;
    }

    private static MethodResult? ResultOf(BigInteger finding, BigInteger n) =>
        finding == ListScreenWork.FailsBaseTwo
            ? MethodResult.From(new Compositeness(EvidenceKind.StrongWitness, 2)) with { Confirmation = Confirmation.Exact }
            : DivisorWork.ProperDivisor(finding, n) is null ? null
            : MethodResult.HasFactor(finding) with { Confirmation = Confirmation.Factor };

    private async Task<TestOutcome> TestAsync(int place, CancellationToken cancellation)
    {
        TestCase test = _request.Cases[place];
        long started = Stopwatch.GetTimestamp();
        long? headStart = MayBeLong(test) ? await ShareStartAsync(place, started).ConfigureAwait(false) : null;
        JobContext inner = _context with { Report = progress => Report(place, progress) };
        MethodResult result =
            await TestCatalog.RunAsync(test.Method, test.Number, _request.Options, inner, cancellation).ConfigureAwait(false);
        result = result with { WasResumed = result.WasResumed && headStart is null };
        return new TestOutcome(result, Stopwatch.GetElapsedTime(headStart ?? started));
    }

    /// <summary>
    /// When the test began, if that was in the head start which this run takes over. Both are in one process, and so have one clock.
    /// </summary>
    private async Task<long?> ShareStartAsync(int place, long now)
    {
        string key = FormattableString.Invariant($"began/{place}");
        if (_context.Start == RunStart.HeadStart)
        {
            await _context.Journal.WriteSealedAsync(key, writer => writer.WriteLong(now)).ConfigureAwait(false);
        }

        return _context.Start == RunStart.AfterHeadStart
            ? (await _context.Journal.ReadSealedAsync(key, _context.ReportWrongResult).ConfigureAwait(false))?.ReadLong()
            : null;
    }

    /// <summary>Spares the short tests a look at the journal. The estimate is rough, so it is given a wide margin.</summary>
    private bool MayBeLong(TestCase test) =>
        test.Number > 1 && test.Method.Seconds(test.Number, _request.Options) > WorthSaving.TotalSeconds / 10;

    private async Task SaveAsync(List<TestOutcome> outcomes)
    {
        int first = (int)_log.Position;
        await _log.AppendAsync(outcomes, TestOutcome.Write, first + outcomes.Count).ConfigureAwait(false);
        for (int place = first; place < _log.Position; place++)
        {
            _fractions.TryRemove(place, out _);
            Interlocked.Add(ref _unsavedTicks, _unsaved.TryRemove(place, out long ticks) ? -ticks : 0);
            if (_saved.TryRemove(place, out string? key))
            {
                await _context.Journal.DeleteAsync(key).ConfigureAwait(false);
            }
        }

        Report(null, new JobProgress("testing", 0));
    }

    private void Report(int? place, JobProgress progress)
    {
        if (place is int known && progress.Fraction > 0)
        {
            _fractions[known] = progress.Fraction;
        }

        // Summing is worth it only for a short list, where one test's progress shows.
        double open = _request.Cases.Count <= MostWaiting ? _fractions.Sum(fraction => fraction.Value) : 0;
        _context.Report(
            new JobProgress(progress.Stage, (_log.Position + open) / _request.Cases.Count, (int)_log.Count, _context.Resumed(_resumed)));
    }

    /// <param name="MayBeSaved">Whether an earlier run can have reached it.</param>
    private readonly record struct Group(int First, int Length, bool MayBeSaved);
}
