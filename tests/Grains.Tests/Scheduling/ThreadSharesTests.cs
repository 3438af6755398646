using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>Histories that are longer than a seeded run's. The silo's <see cref="ShareAudit"/> watches them too.</summary>
public sealed class ThreadSharesTests
{
    private static readonly TimeSpan Short = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly VirtualClock _clock = new();
    private readonly Dictionary<(JobShare Job, int Minute), double> _served = [];
    private VirtualSilo _silo;
    private long _numbers;

    [Fact]
    public void Jobs_get_time_by_their_weights_however_long_their_items_are()
    {
        (JobShare low, JobShare normal, JobShare high) = (new("low", JobPriority.Low), new("normal"), new("high", JobPriority.High));
        Open(threads: 7);
        Keep(low, items: 20, 30 * Short, 0, 1);
        Keep(normal, items: 20, Short, 0, 1);
        Keep(high, items: 20, 5 * Short, 0, 1);
        Run();
        Assert.Equal(60, _served[(low, 0)], tolerance: 4);
        Assert.Equal(120, _served[(normal, 0)], tolerance: 4);
        Assert.Equal(240, _served[(high, 0)], tolerance: 4);
    }

    [Fact]
    public void A_job_that_long_wanted_only_one_thread_is_owed_nothing()
    {
        (JobShare modest, JobShare greedy) = (new("modest"), new("greedy"));
        Open(threads: 8);
        Keep(modest, items: 2, 10 * Short, 0, 2);
        Keep(greedy, items: 20, 10 * Short, 0, 3);
        Keep(modest, items: 20, 10 * Short, 2, 3);
        Run();
        Assert.Equal(240, _served[(greedy, 2)], tolerance: 4);
    }

    [Fact]
    public void A_job_that_long_lived_on_a_spare_thread_owes_little()
    {
        (JobShare small, JobShare large) = (new("small", JobPriority.Low), new("large", JobPriority.High));
        Open(threads: 1);
        Keep(large, items: 2, 100 * Short, 0, 2);
        Keep(small, items: 2, Short, 0, 3);
        Keep(large, items: 2, Short, 2, 3);
        Run();
        Assert.Equal(12, _served.GetValueOrDefault((small, 2)), tolerance: 2);
    }

    private void Open(int threads) => _silo = new VirtualSilo("home", threads, _clock)
    {
        IsHome = true,
        Answer = ended => _clock.After(TimeSpan.Zero, ((VirtualItem)ended.Attempt.Ticket).OnResult),
    };

    private void Run() => Assert.True(_clock.RunUntilQuiet(10 * Minute));

    /// <summary>The job has that many items on the silo between the two minutes.</summary>
    private void Keep(JobShare job, int items, TimeSpan length, int from, int until)
    {
        for (int i = 0; i < items; i++)
        {
            _clock.After((from * Minute) + (length * i / items), HandOut);
        }

        void HandOut()
        {
            var item = new VirtualItem(job, WorkPriority.Urgent, length) { OnResult = Count };
            _silo.Take(new Attempt(item, _silo.Member, ++_numbers, _clock.Now, turns: 1));
        }

        void Count()
        {
            int minute = (int)(_clock.Now / Minute);
            _served[(job, minute)] = _served.GetValueOrDefault((job, minute)) + length.TotalSeconds;
            if (minute < until)
            {
                HandOut();
            }
        }
    }
}
