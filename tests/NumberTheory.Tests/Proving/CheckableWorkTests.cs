using System.Collections.Concurrent;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public sealed class CheckableWorkTests
{
    [Fact]
    public void Only_the_stages_of_the_search_for_an_order_go_without_trust() => Assert.Equal(
        [typeof(CornacchiaWork), typeof(PrimeTestWork), typeof(SmoothPartWork), typeof(SquareRootWork)],
        from type in typeof(WorkItem).Assembly.GetTypes()
        where type.GetInterface(typeof(ICheckableWork<>).Name) is not null
        orderby type.Name
        select type);

    [Fact]
    public async Task The_true_results_of_a_proof_are_credible_but_for_its_primes_and_forged_ones_are_not()
    {
        using var threads = new LocalRunner(2);
        var runner = new Recorder(threads);
        var request = new ProofRequest(BigInteger.Pow(10, 299) + 669);
        await ProofDriver.RunAsync(request, new JobContext(runner, new MemoryJournal()), TestContext.Current.CancellationToken);

        Assert.All(runner.Of<SquareRootWork, BigInteger[]>(), done => Assert.True(done.Item.IsCredible(done.Result)));
        Assert.All(runner.Of<SmoothPartWork, BigInteger[]>(), done =>
        {
            Assert.True(done.Item.IsCredible(done.Result));
            Assert.False(done.Item.IsCredible([.. done.Result.Select(part => part * 1_000_000_000_039)]));
        });
        Assert.All(runner.Of<PrimeTestWork, CofactorVerdict[]>(), done =>
            Assert.NotEqual(done.Result.Contains(CofactorVerdict.ProbablePrime), done.Item.IsCredible(done.Result)));
        Assert.All(runner.Of<CornacchiaWork, SliceResult>(), done =>
        {
            Assert.True(done.Item.IsCredible(done.Result));
            Assert.All(done.Result.Solutions.Take(1).SelectMany(Forgeries), forged => Assert.False(done.Item.IsCredible(new(forged, []))));
        });
    }

    private static Solution[][] Forgeries(Solution real) =>
    [
        [real, real],
        [real with { Traces = [] }],
        [real with { Traces = [real.Traces[0] + 2] }],
        [real with { Traces = [.. real.Traces, 1] }],
        [real with { CurveCost = -2 }],
        [real with { Discriminant = new Discriminant([.. real.Discriminant.SignedPrimes, -3, -3]) }],
    ];

    private sealed class Recorder(IWorkRunner runner) : IWorkRunner
    {
        private readonly ConcurrentQueue<(WorkItem Item, object Result)> _done = [];

        public int Width => runner.Width;

        public (TItem Item, TResult Result)[] Of<TItem, TResult>()
            where TItem : WorkItem
        {
            (TItem, TResult)[] found = [.. from done in _done where done.Item is TItem select ((TItem)done.Item, (TResult)done.Result)];
            Assert.NotEmpty(found);
            return found;
        }

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            TResult result = await runner.RunAsync(item, priority, cancellation);
            _done.Enqueue((item, result));
            return result;
        }
    }
}
