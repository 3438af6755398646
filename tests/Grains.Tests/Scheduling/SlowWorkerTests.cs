using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>A job in the shape of a proof, on a virtual silo of one thread and its workers.</summary>
public sealed class SlowWorkerTests
{
    private const int Steps = 100;

    private static readonly JobShare Job = new("proof");

    /// <summary>Each stage's kind, its work in full items, and whether that is cut to fit the width.</summary>
    private static readonly (Type Kind, int Work, bool IsCut)[] Stages =
        [(typeof(byte), 4, false), (typeof(short), 2, true), (typeof(int), 4, true), (typeof(long), 6, false)];

    [Theory]
    [InlineData(1, 3, 0, 100)]
    [InlineData(1, 10, 0, 10)]
    [InlineData(1, 1000, 0, 10)]
    [InlineData(5, 100, 0, 10)]
    [InlineData(1, 1, 50, 2)]
    [InlineData(1, 1, 500, 10)]
    [InlineData(5, 1, 500, 10)]
    [InlineData(3, 5, 200, 10)]
    public void A_slow_worker_or_line_makes_no_job_slower(int workers, double slowdown, int delay, int item)
    {
        TimeSpan alone = Run(0, 1, 0, item).Time;
        Assert.InRange(Run(workers, slowdown, delay, item).Time / alone, 0, 1.03);
    }

    [Theory]
    [InlineData(1, 1, 0, 100, 1.75)]
    [InlineData(1, 1, 50, 100, 1.5)]
    [InlineData(1, 3, 0, 100, 1.2)]
    [InlineData(12, 2, 0, 100, 2.5)]
    public void A_worker_adds_what_it_can(int workers, double slowdown, int delay, int item, double leastGain)
    {
        TimeSpan alone = Run(0, 1, 0, item).Time;
        Assert.InRange(alone / Run(workers, slowdown, delay, item).Time, leastGain, 1 + (workers / slowdown));
    }

    [Theory]
    [InlineData(1, 1, 0, 2)]
    [InlineData(1, 3, 0, 1)]
    [InlineData(8, 2, 0, 9)]
    [InlineData(1, 1, 50, 2)]
    [InlineData(1, 1, 1500, 1)]
    public void Stages_are_cut_for_slow_workers_only_where_they_are_many(int workers, double slowdown, int delay, int width) =>
        Assert.Equal(width, Run(workers, slowdown, delay, item: 100).UsualWidth);

    /// <summary>The worker builds the curves, and takes of each stage what it can return before the silo would have finished it.</summary>
    [Theory]
    [InlineData(50, 25, 1.55)]
    [InlineData(200, 100, 1.55)]
    [InlineData(50, 10, 1.25)]
    public void A_line_longer_than_an_item_still_gains_and_little_is_done_twice(int delay, int item, double leastGain)
    {
        (TimeSpan time, _, int copies) = Run(1, 1, delay, item);
        Assert.InRange(Run(0, 1, 0, item).Time / time, leastGain, 2);
        Assert.InRange(copies, 0, Steps / 2);
    }

    [Fact]
    public void A_worker_that_starts_cold_is_not_written_off()
    {
        TimeSpan warm = Run(1, 1, 0, item: 5).Time;
        Assert.InRange(Run(1, 100, 0, item: 5, slowFor: TimeSpan.FromMilliseconds(200)).Time / warm, 1, 1.4);
    }

    /// <param name="delay">Of a round trip, in milliseconds.</param>
    /// <param name="item">A full item's time on the silo, in milliseconds.</param>
    /// <param name="slowFor">After this much of the job the workers are as fast as the silo; null for never.</param>
    private static (TimeSpan Time, int UsualWidth, int Copies) Run(
        int workers, double slowdown, int delay, int item, TimeSpan? slowFor = null)
    {
        var clock = new VirtualClock();
        var home = new VirtualSilo("home", 1, clock) { IsHome = true };
        var dispatcher = new VirtualDispatcher(home, clock, arrive => clock.After(TimeSpan.FromMilliseconds(delay / 2.0), arrive));
        (TimeSpan start, TimeSpan end, List<int> widths) = (TimeSpan.FromSeconds(1), default, []);
        for (int i = 0; i < workers; i++)
        {
            var worker = new VirtualSilo($"worker {i}", 1, clock, isWorker: true) { Slowdown = slowdown };
            dispatcher.Join(worker);
            if (slowFor is TimeSpan time)
            {
                clock.After(start + time, () => worker.Slowdown = 1);
            }
        }

        clock.After(start, () => RunStage(0));
        Assert.True(clock.RunUntilQuiet(TimeSpan.FromHours(1)));
        dispatcher.RequireAllDone();
        return (end - start, widths.CountBy(width => width).MaxBy(same => same.Value).Key, dispatcher.Copies);

        void RunStage(int number)
        {
            if (number > 0 && number % Stages.Length == 0)
            {
                Submit(WorkPriority.Background, typeof(string), 5, () => end = clock.Now);
            }

            if (number < Steps * Stages.Length)
            {
                (Type kind, int work, bool isCut) = Stages[number % Stages.Length];
                widths.Add(dispatcher.WidthFor(Job));
                int count = isCut ? widths[^1] : work, open = count;
                for (int i = 0; i < count; i++)
                {
                    Submit(WorkPriority.Urgent, kind, (double)work / count, () =>
                    {
                        if (--open == 0)
                        {
                            RunStage(number + 1);
                        }
                    });
                }
            }
        }

        void Submit(WorkPriority priority, Type kind, double work, Action onResult) => dispatcher.Tell(new SchedulerEvent.ItemCame(
            new VirtualItem(Job, priority, TimeSpan.FromMilliseconds(work * item), kind) { OnResult = onResult }));
    }
}
