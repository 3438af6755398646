using Downrun.Grains.Scheduling;

namespace Downrun.Bench.Simulation;

/// <summary>Gives the real <see cref="ThreadShares"/> virtual threads. An item stops, or lends its thread, at any instant.</summary>
internal sealed class VirtualSilo(int threads, VirtualCluster cluster)
{
    private readonly ThreadShares _shares = new(threads);
    private readonly Dictionary<Attempt, Work> _open = [];
    private readonly List<Work> _background = [];

    private TimeSpan Now => TimeSpan.FromSeconds(cluster.Now);

    public void Take(Attempt attempt, double seconds)
    {
        _shares.Add(_open[attempt] = new Work(attempt) { SecondsLeft = attempt.Ticket.IsOver ? 0 : seconds }, Now);
        StartWhatMay();
    }

    public void Recall(Attempt attempt)
    {
        if (_open.TryGetValue(attempt, out Work? work))
        {
            bool runs = work.RunsSince is not null;
            Pause(work);
            work.SecondsLeft = 0;
            if (runs)
            {
                Resume(work);
            }
        }
    }

    public void StartWhatMay()
    {
        while (_shares.Next(Now) is Work work)
        {
            Start(work);
        }

        foreach (Work lender in _shares.Queued > 0 ? _background : [])
        {
            if (lender.RunsSince is double since
                && Lending.IsAllowed(Now - lender.Start, TimeSpan.FromSeconds(lender.Spent + cluster.Now - since))
                && _shares.NextOn(lender) is Work borrower)
            {
                Pause(borrower.Lender = lender);
                Start(borrower);
            }
        }
    }

    private void Start(Work work)
    {
        work.Start = Now;
        if (!work.IsUrgent)
        {
            _background.Add(work);
        }

        Resume(work);
    }

    private void Pause(Work work)
    {
        double seconds = cluster.Now - work.RunsSince ?? 0;
        cluster.NoteBusy(work.Attempt, seconds);
        (work.Spent, work.SecondsLeft) = (work.Spent + seconds, Math.Max(0, work.SecondsLeft - seconds));
        (work.RunsSince, work.Pauses) = (null, work.Pauses + 1);
    }

    private void Resume(Work work)
    {
        (work.RunsSince, int pauses) = (cluster.Now, work.Pauses);
        cluster.At(cluster.Now + work.SecondsLeft, () =>
        {
            if (work.Pauses == pauses)
            {
                End(work);
            }
        });
    }

    private void End(Work work)
    {
        Pause(work);
        _open.Remove(work.Attempt);
        _background.Remove(work);
        _shares.End(work, TimeSpan.FromSeconds(work.Spent), Now);
        if (work.Lender is not null)
        {
            Resume(work.Lender);
        }

        cluster.Answer(work.Attempt, TimeSpan.FromSeconds(work.Spent));
        StartWhatMay();
    }

    private sealed class Work(Attempt attempt) : Turn(attempt.Ticket.Share, attempt.Ticket.Priority, attempt.Number)
    {
        public Attempt Attempt => attempt;

        public TimeSpan Start { get; set; }

        public double Spent { get; set; }

        public double SecondsLeft { get; set; }

        /// <summary>Null while it is queued, or has lent its thread.</summary>
        public double? RunsSince { get; set; }

        public int Pauses { get; set; }

        public Work? Lender { get; set; }
    }
}
