using System.Diagnostics;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

/// <summary>How a run ended.</summary>
/// <param name="Status">The job's last status.</param>
/// <param name="Unsaved">Why that status is not in storage; null if it is.</param>
internal sealed record RunEnd(JobStatus Status, JobException? Unsaved);

/// <summary>
/// One run of a job, from its start or resumption until it ends or stops. It lives on the thread pool, so that
/// the driver never waits for a turn of its grain.
/// </summary>
internal sealed class JobRun : IDisposable
{
    private static readonly TimeSpan PublishPeriod = TimeSpan.FromMilliseconds(250);

    /// <summary>A status in which only the time has changed is shown this often.</summary>
    private static readonly TimeSpan ClockPeriod = TimeSpan.FromSeconds(1);

    /// <summary>The longest that the record goes unsaved while no step is added.</summary>
    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(5);

    /// <summary>How long a stopped driver may take to return before it is left behind.</summary>
    private static readonly TimeSpan StopPatience = TimeSpan.FromMilliseconds(500);

    private readonly JobServices _services;
    private readonly JobRows _ownedRows;
    private readonly PatientRows _rows;
    private readonly HeldJournal _journal;
    private readonly StepTrace _trace;
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource<RunEnd> _end = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CoreTime _coreTime = new();
    private readonly JobStatus _start;
    private readonly bool _isFirstRun;
    private readonly JobDriver _drive;
    private JobRecord _saved;
    private volatile JobProgress? _progress;
    private volatile JobState _stateOnStop;

    /// <summary>Takes over the rows, whose record must be written already.</summary>
    public JobRun(JobServices services, JobRows rows, JobRecord record, bool isFirstRun, JobDriver drive)
    {
        _drive = drive;
        (_services, _ownedRows, _saved, _start, _isFirstRun) = (services, rows, record, record.Status, isFirstRun);
        _rows = new PatientRows(rows, services.Settings.IsUnattended ? ShowStorageTrouble : null, _stop.Token);
        _journal = new HeldJournal(_rows);
        _trace = new StepTrace(_start, isResumed: _start.Elapsed > TimeSpan.Zero || record.BarrenRuns > 1, services.Telemetry);
        Board = new StatusBoard(_start);
    }

    public StatusBoard Board { get; }

    public Task<RunEnd> Completion => _end.Task;

    /// <summary>Its work is over, and it only saves its last status.</summary>
    public bool IsEnding { get; private set; }

    private string Id => _start.Id;

    /// <param name="job">Null to read it from the stored request.</param>
    public void Start(Job? job)
    {
        _services.Running.Add(this);
        ThreadPool.UnsafeQueueUserWorkItem(_ => _ = RunAsync(job), null);
    }

    public Task<RunEnd> StopAsync(JobState state)
    {
        _stateOnStop = state;
        _ = _stop.CancelAsync();
        return Completion;
    }

    /// <summary>Stops because the silo does. Unattended, the job keeps its turn for another silo.</summary>
    public Task<RunEnd> SuspendAsync() =>
        _stop.IsCancellationRequested ? Completion : StopAsync(_services.Settings.IsUnattended ? JobState.Running : JobState.Interrupted);

    /// <summary>Leaves the token's source alive: it holds no resource, and a late stop must find it usable.</summary>
    public void Dispose()
    {
        _ = _stop.CancelAsync();
        _trace.Dispose();
        _ownedRows.Dispose();
        _services.Running.Remove(this);
    }

    private async Task RunAsync(Job? job)
    {
        _services.Logger.JobStarted(Id, _start.Digits, _start.Steps);
        RunEnd end;
        try
        {
            end = await SaveEndAsync(await DriveToEndAsync(job));
        }
        catch (JobException takenOver)
        {
            end = new RunEnd(Board.Status, takenOver);
        }

        _trace.End(end.Status);
        Dispose();
        _services.Logger.JobEnded(Id, end.Status.Steps, end.Status.State, end.Unsaved?.Message ?? end.Status.Stage);
        _end.SetResult(end);
        Board.Publish(end.Status);
    }

    /// <summary>Fails only when another silo has taken the job over.</summary>
    private async Task<JobStatus> DriveToEndAsync(Job? job)
    {
        try
        {
            JobEnd result = await PublishWhileAsync(Task.Run(() => DriveAsync(job)));
            await _journal.ReleaseAsync(job is null || result.Verdict == JobVerdict.Undecided ? null : job.ResultNeeds);
            foreach ((int index, byte[] page) in PagedRows.Cut(result.Parts).Index())
            {
                await _rows.ReplaceRowAsync(RowNames.ResultPage(index), page);
            }

            JobStatus status = StatusAt(_progress);
            return status with
            {
                State = JobState.Done,
                Verdict = result.Verdict,
                Stage = "",
                Fraction = 1,
                RemainingDigits = 0,
                Steps = result.Steps ?? status.Steps,
            };
        }
        catch (Exception) when (_stop.IsCancellationRequested)
        {
            string stage = _stateOnStop == JobState.Running ? "waiting for a silo to take it up" : "";
            return CurrentStatus() with { State = _stateOnStop, Stage = stage, Silo = "" };
        }
        catch (Exception failure) when (failure is not JobException { Problem: JobProblem.Locked })
        {
            _services.Logger.JobFailed(failure, Id);
            return CurrentStatus() with { State = JobState.Failed, Stage = OutOfMemory.Describe(failure) ?? failure.Message };
        }
    }

    private async Task<JobEnd> DriveAsync(Job? job)
    {
        job ??= await new StoredJob(_start, _rows.ReadRowAsync).ReadWholeAsync();
        IWorkRunner runner = _services.Dispatcher.RunnerFor(new JobShare(Id, _start.Priority), _coreTime, () => _trace.SpanId);
        var context = new JobContext(runner, _services.Settings.OpenJournal(_journal))
        {
            Start = _isFirstRun ? RunStart.AfterHeadStart : RunStart.Ordinary,
            FindOthers = FindOthersAsync,
            Report = progress =>
            {
                _progress = progress;
                _trace.Follow(progress);
            },
            ReportWrongResult = detail =>
            {
                _services.Logger.WrongResult(Id, detail);
                _services.Telemetry.CountRetry("wrong");
            },
        };
        return await _drive(job, context, _stop.Token);
    }

    private async Task<OtherJob[]> FindOthersAsync(string key)
    {
        IJobDatabase database = _services.Store.Database;
        List<OtherJob> others = [];
        foreach ((string id, string kind) in (await database.FindHoldersAsync(RowNames.Journal(key))).Where(holder => holder.Id != Id))
        {
            var stored = new StoredJob(new JobStatus { Id = id, Kind = kind }, name => database.ReadAsync(id, name));
            Task<Job> reading = stored.ReadAsync();
            await ((Task)reading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // Another job's damage must not stop this one.
            others.AddRange(
                reading is { IsCompletedSuccessfully: true, Result.SharedRequest: byte[] request } ? [new(request, stored.Journal)] : []);
        }

        return [.. others];
    }

    private async Task<JobEnd> PublishWhileAsync(Task<JobEnd> driving)
    {
        while (await Task.WhenAny(driving, Task.Delay(PublishPeriod, _stop.Token)) != driving && !_stop.IsCancellationRequested)
        {
            await _journal.ReleaseAsync();
            await PublishAsync();
        }

        await (driving.IsCompletedSuccessfully ? Task.CompletedTask : _journal.ReleaseAsync());
        return await driving.WaitAsync(StopPatience);
    }

    /// <summary>A new count of steps is saved before it is shown, so that no later look at the store shows fewer.</summary>
    private async Task PublishAsync()
    {
        _services.Store.Database.RequirePresent();
        JobStatus status = CurrentStatus();
        JobStatus shown = Board.Status;
        int barrenRuns = _rows.HasSaved ? 0 : _saved.BarrenRuns;
        if (status.Steps != _saved.Status.Steps || barrenRuns != _saved.BarrenRuns || status.Elapsed - _saved.Status.Elapsed >= SavePeriod)
        {
            _saved = _saved.With(status) with { BarrenRuns = barrenRuns };
            await _rows.WriteRecordAsync(_saved);
        }

        bool hasChanged =
            status with { Elapsed = shown.Elapsed, CoreTime = shown.CoreTime, Updated = shown.Updated, History = shown.History } != shown;
        bool isNews = hasChanged || status.Elapsed - shown.Elapsed >= ClockPeriod;
        if (isNews && !_rows.IsWaiting)
        {
            Board.Publish(status);
        }
    }

    private async Task<RunEnd> SaveEndAsync(JobStatus status)
    {
        IsEnding = true;
        JobRecord record = _saved.With(status) with { BarrenRuns = 0 };
        try
        {
            await _rows.WriteRecordAsync(record);
            return new RunEnd(record.Status, null);
        }
        catch (JobException failure) when (failure.Problem != JobProblem.Locked)
        {
            // An unattended job still has its turn, and will be revived.
            JobState state = _services.Settings.IsUnattended ? JobState.Running : JobState.Failed;
            return new RunEnd(Board.Status with { State = state, Stage = failure.Message }, failure);
        }
    }

    private JobStatus CurrentStatus() => StatusAt(_journal.IsStored ? _progress : null);

    private JobStatus StatusAt(JobProgress? progress)
    {
        JobStatus status = _start with
        {
            Elapsed = _start.Elapsed + _clock.Elapsed,
            CoreTime = _start.CoreTime + _coreTime.Total,
            Updated = JobStatus.Later(Board.Status.Updated),
            History = _saved.Status.History,
        };
        return progress is null ? status : status with
        {
            Stage = DescribeWait() ?? progress.Stage,
            Fraction = double.IsFinite(progress.Fraction) ? progress.Fraction : 0,
            Steps = progress.Steps,
            ResumedSteps = progress.ResumedSteps,
            ModelledSecondsLeft = progress.SecondsLeft,
            RemainingDigits = progress.RemainingDigits,
        };
    }

    /// <summary>What holds the job up, other than its own work; null if nothing does.</summary>
    private string? DescribeWait() =>
        _services.Dispatcher.FindHoldUp(Id) is string silo ? $"waiting for the silo {silo}, which does not answer"
        : _services.Pool.IsWaiting(Id) ? "waiting for a thread, which other jobs are using"
        : null;

    private void ShowStorageTrouble(string cause)
    {
        string stage = $"waiting for storage. {cause}";
        if (Board.Status.Stage != stage && !Completion.IsCompleted)
        {
            _services.Logger.JobWaitsForStorage(Id, cause);
            Board.Publish(Board.Status with { Stage = stage });
        }
    }
}
