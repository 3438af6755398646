using System.Collections.Concurrent;
using Downrun.Grains.Tests.Support;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests;

public sealed class ComputePoolTests : IDisposable
{
    private readonly GrainTelemetry _telemetry = new();
    private readonly ComputePool _pool;
    private readonly ManualResetEventSlim _gate = new();
    private readonly ConcurrentQueue<string> _ran = new();

    public ComputePoolTests() => _pool = new ComputePool(new GrainSettings { Threads = 1 }, _telemetry);

    public void Dispose()
    {
        _gate.Set();
        _pool.Dispose();
        _telemetry.Dispose();
    }

    [Fact]
    public async Task Urgent_work_goes_first_and_each_priority_keeps_its_order()
    {
        await BlockAsync("job");
        (WorkPriority, int)[] arrivals =
            [(WorkPriority.Background, 1), (WorkPriority.Urgent, 4), (WorkPriority.Urgent, 3), (WorkPriority.Background, 2)];
        foreach ((WorkPriority priority, int number) in arrivals)
        {
            _pool.Enqueue(new JobShare("job"), priority, number, () => _ran.Enqueue($"{number}"));
        }

        _gate.Set();
        await Waiting.UntilAsync(() => _ran.Count == 4);
        Assert.Equal(["3", "4", "1", "2"], _ran);
    }

    [Fact]
    public async Task A_small_job_passes_an_item_that_holds_the_only_thread()
    {
        await BlockAsync("huge");
        _pool.Enqueue(new JobShare("huge"), WorkPriority.Urgent, 1, () => _ran.Enqueue("huge"));
        for (int stage = 1; stage <= 20; stage++)
        {
            _pool.Enqueue(new JobShare("small"), WorkPriority.Urgent, stage, () => _ran.Enqueue("small"));
            await Waiting.UntilAsync(() => _ran.Count == stage);
        }

        Assert.DoesNotContain("huge", _ran);
    }

    [Theory]
    [InlineData(false, "long urgent")]
    [InlineData(true, "urgent long")]
    public async Task Only_a_background_item_gives_way_at_a_safe_point(bool isBackground, string order)
    {
        _pool.Enqueue(new JobShare("job"), isBackground ? WorkPriority.Background : WorkPriority.Urgent, 0, () =>
        {
            _pool.Enqueue(new JobShare("job"), WorkPriority.Urgent, 1, () => _ran.Enqueue("urgent"));
            SafePoint.Reach(CancellationToken.None);
            _ran.Enqueue("long");
        });

        await Waiting.UntilAsync(() => _ran.Count == 2 && _pool.BusyThreads == 0);
        Assert.Equal(order.Split(' '), _ran);
    }

    [Fact]
    public async Task A_background_item_that_has_begun_ends_though_urgent_work_never_does()
    {
        _pool.Enqueue(new JobShare("job"), WorkPriority.Background, 0, () =>
        {
            EnqueueUrgent();
            SafePoint.Reach(CancellationToken.None);
            _ran.Enqueue("background");
        });

        await Waiting.UntilAsync(() => !_ran.IsEmpty);
        Assert.Equal(["background"], _ran);

        void EnqueueUrgent() => _pool.Enqueue(new JobShare("job"), WorkPriority.Urgent, 1, () =>
        {
            if (_ran.IsEmpty)
            {
                Thread.Sleep(1);
                EnqueueUrgent();
            }
        });
    }

    private async Task BlockAsync(string job)
    {
        _pool.Enqueue(new JobShare(job), WorkPriority.Urgent, 0, _gate.Wait);
        await Waiting.UntilAsync(() => _pool.BusyThreads == 1);
    }
}
