namespace Downrun.Grains.Jobs;

/// <summary>The jobs that this silo drives.</summary>
internal sealed class RunningJobs
{
    private readonly HashSet<JobRun> _runs = [];
    private volatile bool _isClosed;

    public RunningJobs(GrainTelemetry telemetry)
    {
        telemetry.Observe("jobs.running", "Jobs that this silo drives.", () => Count);
        Observe("digits.left", "Digits of the number that each job still has to prove.", status => status.RemainingDigits);
        Observe("job.fraction", "The share of each job's work that is done.", status => status.Fraction);
        Observe("job.seconds_left", "The time that each job is expected to go on.", status => status.TimeLeft?.TotalSeconds);

        void Observe(string name, string description, Func<JobStatus, double?> read) => telemetry.Observe(name, description, "job_id", () =>
            from run in Snapshot()
            let value = read(run.Board.Status)
            where value is not null
            select (run.Board.Status.Id, value.Value));
    }

    public int Count => Snapshot().Length;

    /// <summary>The silo is stopping, and starts no job.</summary>
    public bool IsClosed => _isClosed;

    public void Add(JobRun run)
    {
        lock (_runs)
        {
            _runs.Add(run);
        }

        if (_isClosed)
        {
            _ = run.SuspendAsync();
        }
    }

    public void Remove(JobRun run)
    {
        lock (_runs)
        {
            _runs.Remove(run);
        }
    }

    /// <summary>Saves and stops every job, for good on this silo.</summary>
    public Task StopAllAsync()
    {
        _isClosed = true;
        return Task.WhenAll(Snapshot().Select(run => (Task)run.SuspendAsync()));
    }

    private JobRun[] Snapshot()
    {
        lock (_runs)
        {
            return [.. _runs];
        }
    }
}
