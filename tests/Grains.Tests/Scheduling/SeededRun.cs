using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>Draws a cluster, its jobs and its misfortunes from a seed, and runs them to their end under the audits.</summary>
internal sealed class SeededRun
{
    private const int SmallJobStages = 30;

    /// <summary>Silos come and go and the network is bad only this long. A broken silo stays broken.</summary>
    private static readonly TimeSpan Storm = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan SmallItem = TimeSpan.FromMilliseconds(2);
    private static readonly TimeSpan SmallJobLimit = TimeSpan.FromSeconds(3);

    private readonly VirtualClock _clock = new();
    private readonly Random _random;
    private readonly VirtualDispatcher _dispatcher;
    private readonly bool _isCalm;
    private readonly double _mishapChance;
    private readonly int _threads;
    private readonly double _longestSeconds;

    public SeededRun(int seed)
    {
        _random = new Random(seed);
        _isCalm = Chance(0.3);
        _mishapChance = _isCalm ? 0 : Draw(0.002, 0.1);
        _threads = _random.Next(1, 5);
        _longestSeconds = Draw(0.02, 1.5);
        _dispatcher = new VirtualDispatcher(new VirtualSilo("home", _threads, _clock) { IsHome = true }, _clock, Transmit);
    }

    public TimeSpan Now => _clock.Now;

    public void Run()
    {
        for (int silo = _random.Next(_isCalm ? 0 : 1, 5); silo > 0; silo--)
        {
            AddSilo($"silo {silo}");
        }

        for (int job = _random.Next(1, 5); job > 0; job--)
        {
            AddJob(new JobShare($"job {job}", _random.GetItems(Enum.GetValues<JobPriority>(), 1)[0]));
        }

        _clock.After(InStorm(), RunSmallJob);
        Assert.True(_clock.RunUntilQuiet(TimeSpan.FromHours(1)), "It does not go quiet.");
        _dispatcher.RequireAllDone();
    }

    private bool Chance(double probability) => _random.NextDouble() < probability;

    /// <summary>Every order of magnitude is equally likely.</summary>
    private double Draw(double least, double most) => least * Math.Pow(most / least, _random.NextDouble());

    private TimeSpan Seconds(double least, double most) => TimeSpan.FromSeconds(Draw(least, most));

    private TimeSpan InStorm() => _random.NextDouble() * Storm;

    private void Transmit(Action arrive)
    {
        double mishap = _clock.Now < Storm ? _mishapChance : 0;
        for (int copies = Chance(mishap) ? 0 : Chance(mishap) ? 2 : 1; copies > 0; copies--)
        {
            _clock.After(Chance(mishap) ? Seconds(0.01, 4) : Seconds(0.0002, 0.002), arrive);
        }
    }

    private void AddSilo(string name)
    {
        var silo = new VirtualSilo(name, Chance(0.7) ? _threads : _random.Next(1, 5), _clock, isWorker: Chance(0.4))
        {
            Fault = _isCalm || Chance(0.75) ? SiloFault.None : (SiloFault)_random.Next(1, 3),
            Slowdown = _isCalm || Chance(0.75) ? 1 : Draw(1.5, 12),
        };
        TimeSpan joining = Chance(0.7) ? TimeSpan.Zero : InStorm();
        _clock.After(joining, () => _dispatcher.Join(silo));
        _clock.After(joining + InStorm(), () => Harm(silo));
    }

    private void Harm(VirtualSilo silo)
    {
        switch (_isCalm ? -1 : _random.Next(5))
        {
            case 0:
                silo.IsDead = true;
                _clock.After(Seconds(0.1, 20), Leave);
                break;
            case 1:
                silo.IsDraining = true;
                _clock.After(Seconds(0.1, 2), Leave);
                break;
            case 2:
                silo.Freeze(Seconds(0.1, 20));
                break;
            case 3:
                // It is declared dead, and yet wakes and answers.
                silo.Freeze(Seconds(2, 6));
                _clock.After(Seconds(0.5, 2), Leave);
                break;
        }

        void Leave() => _dispatcher.Tell(new SchedulerEvent.MemberLeft(silo.Member));
    }

    /// <summary>Stages that each wait for their urgent items, and leave background ones behind.</summary>
    private void AddJob(JobShare job)
    {
        List<VirtualItem> handedOut = [];
        bool isCancelled = false;
        int stages = _random.Next(1, 12);
        _clock.After(InStorm() / 3, RunStage);
        if (Chance(0.2))
        {
            _clock.After(InStorm(), () =>
            {
                isCancelled = true;
                handedOut.ForEach(Cancel);
            });
        }

        void RunStage()
        {
            if (isCancelled || stages-- == 0)
            {
                return;
            }

            VirtualItem[] urgent = DrawItems(job, WorkPriority.Urgent, (int)Draw(1, 30 * _threads));
            VirtualItem[] background = DrawItems(job, WorkPriority.Background, Chance(0.4) ? _random.Next(1, 4) : 0);

            // As in a search, which wants no more once it has a find.
            int wanted = Chance(0.2) ? _random.Next(1, urgent.Length + 1) : urgent.Length;
            Array.ForEach(urgent, item => item.OnResult = () =>
            {
                if (--wanted == 0)
                {
                    Array.ForEach(urgent, Cancel);
                    RunStage();
                }
            });
            handedOut.AddRange([.. background, .. urgent]);
            Array.ForEach([.. background, .. urgent], item => _dispatcher.Tell(new SchedulerEvent.ItemCame(item)));
        }

        void Cancel(VirtualItem item) => _dispatcher.Tell(new SchedulerEvent.ItemCancelled(item));
    }

    private VirtualItem[] DrawItems(JobShare job, WorkPriority priority, int count)
    {
        TimeSpan usual = Seconds(priority == WorkPriority.Urgent ? 0.002 : _longestSeconds / 2, _longestSeconds);
        (bool haveHomes, bool fanOut) = (Chance(0.1), Chance(0.1));
        return
        [
            .. Enumerable.Range(0, count).Select(index => new VirtualItem(job, priority, usual * Draw(0.7, 1.4))
            {
                Home = haveHomes ? index : null,
                HoldsCore = !fanOut,
                IsFaulty = Chance(_mishapChance / 10),
                IsTooLarge = Chance(_mishapChance / 10),
            }),
        ];
    }

    /// <summary>The shape of a proof of 80 digits: many stages, each of one short item.</summary>
    private void RunSmallJob()
    {
        (TimeSpan start, var job) = (_clock.Now, new JobShare("small"));
        RunStages(SmallJobStages);

        void RunStages(int count)
        {
            Assert.True(!_isCalm || _clock.Now - start <= SmallJobLimit, "A small job is held up by the others.");
            if (count > 0)
            {
                var item = new VirtualItem(job, WorkPriority.Urgent, SmallItem) { OnResult = () => RunStages(count - 1) };
                _dispatcher.Tell(new SchedulerEvent.ItemCame(item));
            }
        }
    }
}
