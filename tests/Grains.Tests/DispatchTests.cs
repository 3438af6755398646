using System.Collections.Concurrent;
using Downrun.Grains.Tests.Support;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Work;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class DispatchTests : IAsyncLifetime
{
    private TestSilos _silos;

    private string Home => _silos.Cluster.Silos[0].Name;

    public async ValueTask InitializeAsync() => _silos = await TestSilos.StartAsync(2);

    public ValueTask DisposeAsync() => _silos.DisposeAsync();

    [Fact]
    public async Task Items_that_wait_for_each_other_run_on_both_silos()
    {
        var grains = new ConcurrentQueue<string>();
        _silos.OnRemoteOrder = call =>
        {
            grains.Enqueue(call.Grain.GetType().Name);
            return call.Invoke();
        };
        using var both = new Barrier(2);
        WorkItem<string> item = Scripts.Item((_, cancellation) => both.SignalAndWait(cancellation));
        Assert.Distinct(await Task.WhenAll(RunAsync(item), RunAsync(item)));
        Assert.Equal([nameof(ComputeGrain)], grains);
    }

    [Fact]
    public async Task Nested_fan_out_holds_no_thread()
    {
        WorkItem<string> Tree(int depth) => depth == 0 ? Scripts.Item() : Scripts.FanOut(async (runner, cancellation) =>
        {
            var branches = Enumerable.Range(0, 3).Select(_ => runner.RunAsync(Tree(depth - 1), WorkPriority.Urgent, cancellation));
            return string.Join(',', await Task.WhenAll(branches));
        });

        Assert.Equal(81, (await RunAsync(Tree(4))).Split(',').Length);
    }

    [Fact]
    public async Task Cancelling_reaches_running_items_on_every_silo()
    {
        using var stop = new CancellationTokenSource();
        int started = 0, stopped = 0;
        WorkItem<string> item = Scripts.Item((_, cancellation) =>
        {
            Interlocked.Increment(ref started);
            cancellation.WaitHandle.WaitOne();
            Interlocked.Increment(ref stopped);
            cancellation.ThrowIfCancellationRequested();
        });
        Task<string>[] results = [.. Enumerable.Range(0, 10).Select(_ => _silos.Runner().RunAsync(item, WorkPriority.Urgent, stop.Token))];
        await UntilAsync(() => started == 2);

        await stop.CancelAsync();
        await UntilAsync(() => stopped >= 2 && stopped == started);
        Assert.All(results, result => Assert.True(result.IsCanceled));
        await RunAsync(Scripts.Item());
    }

    [Fact]
    public async Task An_item_that_fails_elsewhere_is_redone_at_home()
    {
        Assert.Equal(Home, await RunElsewhereAsync(Scripts.Item((silo, _) => Assert.Equal(Home, silo))));
        await Assert.ThrowsAsync<DivideByZeroException>(() => RunElsewhereAsync(Scripts.Item((_, _) => throw new DivideByZeroException())));
    }

    [Fact]
    public async Task An_unreadable_result_is_logged_and_redone()
    {
        _silos.OnRemoteOrder = async call =>
        {
            await call.Invoke();
            call.Result = new WorkReply<byte[]>(WorkEnd.Done, [0xFF]);
        };
        Assert.Equal(Home, await RunElsewhereAsync(Scripts.Item()));
        await UntilAsync(() => _silos.Log.Any(line => line.Contains("handed out again (wrong)", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task An_order_that_is_never_answered_is_handed_out_again()
    {
        var end = new TaskCompletionSource();
        _silos.OnRemoteOrder = async call =>
        {
            await end.Task;
            await call.Invoke();
        };
        Assert.Equal(Home, await RunElsewhereAsync(Scripts.Item(), releaseAfter: "handed out again (lost)"));
        end.SetResult();
    }

    [Fact]
    public async Task Work_on_a_silo_that_stops_is_handed_out_again()
    {
        var running = new TaskCompletionSource();
        using var bothBusy = new ManualResetEventSlim();
        WorkItem<string> item = Scripts.Item((silo, cancellation) =>
        {
            if (silo != Home)
            {
                running.SetResult();
                cancellation.WaitHandle.WaitOne();
                cancellation.ThrowIfCancellationRequested();
            }

            bothBusy.Wait(cancellation);
        });
        Task<string[]> results = Task.WhenAll(RunAsync(item), RunAsync(item));
        await running.Task.WaitAsync(Limit, Token);
        bothBusy.Set();

        await _silos.Cluster.StopSiloAsync(_silos.Cluster.Silos[1], Token);
        Assert.Equal([Home, Home], await results);
        Assert.Equal(1, _silos.Runner().Width);
    }

    [Fact]
    public async Task A_silo_that_joins_takes_work_that_is_waiting()
    {
        using var all = new Barrier(3);
        WorkItem<string> item = Scripts.Item((_, cancellation) => all.SignalAndWait(cancellation));
        Task<string[]> results = Task.WhenAll(RunAsync(item), RunAsync(item), RunAsync(item));
        await _silos.Cluster.StartAdditionalSiloAsync();
        Assert.Equal(3, (await results).Distinct().Count());
    }

    private Task<string> RunAsync(WorkItem<string> item) => _silos.Runner().RunAsync(item, WorkPriority.Urgent, Token).WaitAsync(Limit);

    /// <summary>Keeps the home silo busy while the item is sent, so that it goes to the other.</summary>
    private async Task<string> RunElsewhereAsync(WorkItem<string> item, string releaseAfter = null)
    {
        using var sent = new ManualResetEventSlim();
        Task<string> blocker = RunAsync(Scripts.Item((_, cancellation) => sent.Wait(cancellation)));
        Task<string> result = RunAsync(item);
        sent.Set();
        Assert.Equal(Home, await blocker);
        await UntilAsync(() => releaseAfter is null || _silos.Log.Any(line => line.Contains(releaseAfter, StringComparison.Ordinal)));
        return await result;
    }
}
