using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public class SavedSearchTests
{
    private static readonly BigInteger N = NumberExpression.Parse("10^499+153");

    private readonly List<string> _damage = [];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_search_that_is_stopped_after_any_item_goes_on_without_repeating_what_it_saved()
    {
        var journal = new MemoryJournal();
        List<WorkItem> items = [];
        CmOrder order = null;
        for (int runs = 0; order is null; runs++)
        {
            Assert.InRange(runs, 0, 2000);
            try
            {
                order = await SearchAsync(journal, new SerialRunner(items, mostItems: 1), []);
            }
            catch (OperationCanceledException)
            {
                // Each run gets one result.
            }
        }

        Assert.Null(Screening.Run(order.Q, Cancellation));
        int[] rooted = [.. items.OfType<SquareRootWork>().SelectMany(work => work.SignedPrimes)];
        Cofactor[] tested = [.. items.OfType<PrimeTestWork>().SelectMany(work => work.Cofactors)];
        Assert.Equal(rooted.Distinct(), rooted);
        Assert.Equal(tested.Distinct(), tested);
        Assert.Empty(_damage);

        // Nothing is written twice: the rows hold each root and half of the traces once, with small numbers beside them.
        int orders = items.OfType<SmoothPartWork>().Where(work => work.Primes.Index == 0).Sum(work => work.Orders.Length);
        double least = N.GetByteCount() * (rooted.Length + (orders / 4.0));
        Assert.InRange(journal.Snapshot().Sum(row => row.Value.Length), 0.9 * least, 1.6 * least);
    }

    [Fact]
    public async Task A_damaged_row_costs_only_itself_and_those_after_it()
    {
        var journal = new MemoryJournal();
        await SearchAsync(journal, new SerialRunner([], int.MaxValue), []);
        var random = new Random(1);
        foreach ((string key, byte[] row) in journal.Snapshot().OrderBy(row => row.Key, StringComparer.Ordinal).Take(12))
        {
            var copy = new MemoryJournal();
            await Task.WhenAll(journal.Snapshot().Select(saved => copy.WriteAsync(saved.Key, saved.Value)));
            await copy.WriteAsync(key, row[..random.Next(row.Length)]);
            _damage.Clear();
            Assert.Null(Screening.Run((await SearchAsync(copy, new SerialRunner([], int.MaxValue), [])).Q, Cancellation));
            Assert.Single(_damage);
        }
    }

    [Fact]
    public async Task With_every_winner_refused_in_turn_the_supply_never_runs_out()
    {
        var journal = new MemoryJournal();
        List<BigInteger> avoided = [];
        while (avoided.Count < 12)
        {
            avoided.Add((await SearchAsync(journal, new SerialRunner([], int.MaxValue), avoided)).Q);
        }

        Assert.Equal(12, avoided.Distinct().Count(q => Screening.Run(q, Cancellation) is null));
    }

    [Fact]
    public async Task A_finished_proof_leaves_no_rows_of_its_searches()
    {
        var journal = new MemoryJournal();
        using var runner = new LocalRunner();
        var context = new JobContext(runner, journal) { Clock = new RacingClock(), ReportWrongResult = Assert.Fail };
        var request = new ProofRequest(NumberExpression.Parse("10^120+79")) { Method = ProofMethod.Ecpp };
        Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Cancellation));
        Assert.All(journal.Snapshot(), row => Assert.Matches("^(step|checked)/", row.Key));
    }

    [Fact]
    public async Task Going_back_repeats_none_of_the_parents_roots()
    {
        List<WorkItem> items = [];
        var runner = new FirstChildIsBarren(new SerialRunner(items, int.MaxValue));
        var context = new JobContext(runner, new MemoryJournal()) { ReportWrongResult = Assert.Fail };
        var request = new ProofRequest(N) { Method = ProofMethod.Ecpp };
        var prime = Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Cancellation));
        Assert.NotEqual(runner.Barren.Value, prime.Certificate.Steps[1].N);
        int[] rooted = [.. items.OfType<SquareRootWork>().Where(work => work.N == N).SelectMany(work => work.SignedPrimes)];
        Assert.Equal(rooted.Distinct(), rooted);
    }

    [Fact]
    public async Task A_search_that_was_saved_in_the_rows_of_version_2_goes_on_with_its_roots()
    {
        MemoryJournal journal = await LoadFixtureAsync("search-version-2.tsv");
        var log = new SearchLog(N, new ProofRows(journal, _damage.Add), new RacingClock());
        await log.LoadAsync();
        Assert.NotEmpty(log.State.Candidates);
        Assert.NotEmpty(log.State.Roots);
        Assert.All(log.State.Roots, root => Assert.True(((root.Value * root.Value) - root.Key) % N == 0));

        List<WorkItem> items = [];
        CmOrder order = await SearchAsync(journal, new SerialRunner(items, int.MaxValue), []);
        Assert.Null(Screening.Run(order.Q, Cancellation));
        Assert.DoesNotContain(items.OfType<SquareRootWork>(), work => work.SignedPrimes.Any(log.State.Roots.ContainsKey));
        Assert.Empty(_damage);
    }

    private static async Task<MemoryJournal> LoadFixtureAsync(string name)
    {
        var journal = new MemoryJournal();
        string fixture = Path.Combine(Repository.Root, "tests", "NumberTheory.Tests", "Fixtures", name);
        IEnumerable<string[]> rows = File.ReadLines(fixture).Select(line => line.Split('\t'));
        await Task.WhenAll(rows.Select(row => journal.WriteAsync(row[0], Convert.FromBase64String(row[1]))));
        return journal;
    }

    private async Task<CmOrder> SearchAsync(IJournal journal, IWorkRunner runner, List<BigInteger> avoided)
    {
        var log = new SearchLog(N, new ProofRows(journal, _damage.Add), new RacingClock());
        await log.LoadAsync();
        var plan = new StepModel(N, new Capacity(1), CurveLimits.None, 0) { RootsInBlock = 8 };
        var context = new JobContext(runner, journal);
        using var search = new OrderSearch(plan, new SearchPlanner().Tune(plan), log, avoided, context, Cancellation);
        try
        {
            return (await search.RunAsync(double.PositiveInfinity)).Order;
        }
        finally
        {
            await log.SettleAsync();
            log.SaveIfDue();
            await log.SettleAsync();
        }
    }

    private sealed class FirstChildIsBarren(IWorkRunner others) : IWorkRunner
    {
        public BigInteger? Barren { get; private set; }

        public int Width => 1;

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
            item is CornacchiaWork slice && slice.N != N && slice.N == (Barren ??= slice.N)
                ? Task.FromResult((TResult)(object)new SliceResult([], []))
                : others.RunAsync(item, priority, cancellation);
    }

    /// <summary>Runs and notes the given number of items, and cancels the rest.</summary>
    private sealed class SerialRunner(List<WorkItem> items, int mostItems) : IWorkRunner
    {
        private int _count;

        public int Width => 1;

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            lock (items)
            {
                // The ranges of one group are saved together.
                if (++_count > mostItems && item is not SmoothPartWork { Primes.Index: > 0 })
                {
                    return Task.FromCanceled<TResult>(new CancellationToken(canceled: true));
                }

                items.Add(item);
            }

            // The winner is not saved, so the run that finds it must end.
            TResult result = ((ComputeItem<TResult>)item).Execute(NoCache.Instance, cancellation);
            _count = result is CofactorVerdict[] verdicts && verdicts.Contains(CofactorVerdict.ProbablePrime) ? int.MinValue : _count;
            return Task.FromResult(result);
        }
    }
}
