using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Work;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class LateWorkTests : IAsyncLifetime
{
    private TestSilos _silos;

    public async ValueTask InitializeAsync() =>
        _silos = await TestSilos.StartAsync(2, adjust: settings => settings with { LatenessAllowance = TimeSpan.FromSeconds(1) });

    public ValueTask DisposeAsync() => _silos.DisposeAsync();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public async Task A_slow_silo_loses_its_item_to_a_copy_and_gets_urgent_work_last(int slowIndex)
    {
        (string slow, string fast) = (_silos.Cluster.Silos[slowIndex].Name, _silos.Cluster.Silos[1 - slowIndex].Name);
        var stopped = new TaskCompletionSource();
        using var started = new ManualResetEventSlim();
        WorkItem<string> item = Scripts.Item((silo, cancellation) =>
        {
            if (silo == slow)
            {
                started.Set();
                cancellation.WaitHandle.WaitOne();
                stopped.TrySetResult();
                cancellation.ThrowIfCancellationRequested();
            }

            started.Wait(cancellation);
        });

        Assert.Equal([fast, fast], await Task.WhenAll(RunAsync(item), RunAsync(item)));
        Assert.Equal(1, _silos.Runner().Width);
        Assert.Equal(fast, await RunAsync(Scripts.Item()));
        await stopped.Task.WaitAsync(Limit, Token);

        // It is forgiven after a while, or for a result in time.
        await UntilAsync(async () =>
        {
            await Task.WhenAll(RunAsync(Scripts.Item()), RunAsync(Scripts.Item()));
            return _silos.Runner().Width == 2;
        });
    }

    [Fact]
    public async Task The_first_attempt_may_still_win_and_then_the_copy_is_stopped()
    {
        string home = _silos.Cluster.Silos[0].Name;
        using var copyRuns = new ManualResetEventSlim();
        using var bothLeft = new ManualResetEventSlim();
        var copyStopped = new TaskCompletionSource();
        Task<string> pacer = RunAsync(Scripts.Item((_, cancellation) => bothLeft.Wait(cancellation)));
        Task<string> late = RunAsync(Scripts.Item((silo, cancellation) =>
        {
            if (silo == home)
            {
                copyRuns.Set();
                cancellation.WaitHandle.WaitOne();
                copyStopped.SetResult();
                cancellation.ThrowIfCancellationRequested();
            }

            copyRuns.Wait(cancellation);
        }));
        bothLeft.Set();

        Assert.Equal([home, _silos.Cluster.Silos[1].Name], await Task.WhenAll(pacer, late));
        await copyStopped.Task.WaitAsync(Limit, Token);
        Assert.Equal(2, _silos.Runner().Width);
    }

    private Task<string> RunAsync(WorkItem<string> item) => _silos.Runner().RunAsync(item, WorkPriority.Urgent, Token).WaitAsync(Limit);
}
