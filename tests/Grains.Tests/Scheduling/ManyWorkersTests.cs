using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>A thousand virtual threads, whose messages all wait for one busy silo.</summary>
public sealed class ManyWorkersTests
{
    private const int Members = 65, Threads = 16;

    private static readonly JobShare Job = new("proof");
    private static readonly TimeSpan MessageTime = TimeSpan.FromMilliseconds(0.1);

    /// <summary>A step of short items, and then one whose items of the same kinds are up to ten times as long.</summary>
    private static readonly (Type Kind, int ItemsPerThread, int Milliseconds)[] Stages =
    [
        (typeof(byte), 1, 200), (typeof(short), 2, 100), (typeof(int), 1, 300), (typeof(long), 3, 200),
        (typeof(byte), 1, 2000), (typeof(short), 3, 500), (typeof(int), 1, 1000), (typeof(long), 2, 2000),
    ];

    [Fact]
    public void Workers_are_as_busy_as_silos_and_few_items_are_copied()
    {
        (double busy, double copied) = Run(areWorkers: true);
        Assert.InRange(busy, Math.Max(0.8, 0.99 * Run(areWorkers: false).Busy), 1);
        Assert.InRange(copied, 0, 0.02);
    }

    /// <summary>The shares of the threads' time that is of use, and of the items that are copied.</summary>
    private static (double Busy, double Copied) Run(bool areWorkers)
    {
        var clock = new VirtualClock();
        TimeSpan start = TimeSpan.FromSeconds(1), end = default, siloFree = default, work = default;
        int items = 0;
        var dispatcher = new VirtualDispatcher(new VirtualSilo("home", Threads, clock) { IsHome = true }, clock, Transmit);
        for (int i = 1; i < Members; i++)
        {
            dispatcher.Join(new VirtualSilo($"member {i}", Threads, clock, areWorkers));
        }

        clock.After(start, () => RunStage(0));
        Assert.True(clock.RunUntilQuiet(TimeSpan.FromHours(1)));
        dispatcher.RequireAllDone();
        return (work / (Members * Threads * (end - start)), (double)dispatcher.Copies / items);

        void Transmit(Action arrive)
        {
            siloFree = (siloFree > clock.Now ? siloFree : clock.Now) + MessageTime;
            clock.After(siloFree - clock.Now, arrive);
        }

        void RunStage(int number)
        {
            end = clock.Now;
            if (number == Stages.Length)
            {
                return;
            }

            (Type kind, int itemsPerThread, int milliseconds) = Stages[number];
            (int open, TimeSpan length) = (itemsPerThread * dispatcher.WidthFor(Job), TimeSpan.FromMilliseconds(milliseconds));
            (items, work) = (items + open, work + (open * length));
            for (int i = open; i > 0; i--)
            {
                // The first result comes well before the others.
                var item = new VirtualItem(Job, WorkPriority.Urgent, i == open ? 0.95 * length : length, kind) { OnResult = Count };
                dispatcher.Tell(new SchedulerEvent.ItemCame(item));
            }

            void Count()
            {
                if (--open == 0)
                {
                    RunStage(number + 1);
                }
            }
        }
    }
}
