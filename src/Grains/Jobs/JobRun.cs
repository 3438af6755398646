using System.Diagnostics;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Proving;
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
    private readonly StepTrace _trace;
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource<RunEnd> _end = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CoreTime _coreTime = new();
    private readonly JobStatus _start;
    private readonly bool _isFirstRun;
    private JobRecord _saved;
    private volatile JobProgress? _progress;
    private volatile JobState _stateOnStop;

    /// <summary>Takes over the rows, whose record must be written already.</summary>
    public JobRun(JobServices services, JobRows rows, JobRecord record, bool isFirstRun)
    {
        (_services, _ownedRows, _saved, _start, _isFirstRun) = (services, rows, record, record.Status, isFirstRun);
        _rows = new PatientRows(rows, services.Settings.IsUnattended ? ShowStorageTrouble : null, _stop.Token);
        _trace = new StepTrace(_start, services.Telemetry);
        Board = new StatusBoard(_start);
    }

    public StatusBoard Board { get; }

    public Task<RunEnd> Completion => _end.Task;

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

    /// <summary>Stops because the silo does. Unattended, the job stays on the list for another silo.</summary>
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
            JobResult result = await PublishWhileAsync(Task.Run(() => DriveAsync(job)));
            foreach ((string name, byte[] page) in ResultPages.Split(result.Parts))
            {
                await _rows.ReplaceRowAsync(name, page);
            }

            JobStatus status = CurrentStatus();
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
            return CurrentStatus() with { State = _stateOnStop, Stage = stage };
        }
        catch (Exception failure) when (failure is not JobException { Problem: JobProblem.Locked })
        {
            _services.Logger.JobFailed(failure, Id);
            return CurrentStatus() with { State = JobState.Failed, Stage = failure.Message };
        }
    }

    private async Task<JobResult> DriveAsync(Job? job)
    {
        job ??= await ReadJobAsync();
        if (job.Id != Id)
        {
            throw JobRecord.Damaged(Id);
        }

        var context = new JobContext(_services.Dispatcher.RunnerFor(Id, _coreTime, () => _trace.SpanId), _rows)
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
        return await job.RunAsync(context, _stop.Token);
    }

    private async Task<OtherJob[]> FindOthersAsync(string key)
    {
        IJobDatabase database = _services.Store.Database;
        List<OtherJob> others = [];
        foreach ((string id, _) in await database.ReadAllAsync(RowNames.Journal(key), ""))
        {
            if (id != Id && await database.ReadAsync(id, RowNames.Request) is { } request)
            {
                others.Add(new OtherJob(request, new ReadOnlyJournal(name => database.ReadAsync(id, RowNames.Journal(name)))));
            }
        }

        return [.. others];
    }

    private async Task<Job> ReadJobAsync()
    {
        byte[] request = await _rows.ReadRowAsync(RowNames.Request) ?? [];
        Job job = _services.Settings.Catalog.ReadJob(_start.Kind, request);
        return job.Id != Id && _start.Kind == JobKind.Proof
            ? JobCatalog.ProofJob(await PagedRequest.CompleteAsync(Id, ProofRequest.Read(new WireReader(request)), _rows.ReadRowAsync))
            : job;
    }

    private async Task<JobResult> PublishWhileAsync(Task<JobResult> driving)
    {
        while (await Task.WhenAny(driving, Task.Delay(PublishPeriod, _stop.Token)) != driving && !_stop.IsCancellationRequested)
        {
            await PublishAsync();
        }

        return await driving.WaitAsync(StopPatience);
    }

    /// <summary>A new count of steps is saved before it is shown, so that no later look at the store shows fewer.</summary>
    private async Task PublishAsync()
    {
        _services.Store.Database.RequirePresent();
        JobStatus status = CurrentStatus();
        JobStatus shown = Board.Status;
        if (status.Steps != _saved.Status.Steps || status.Elapsed - _saved.Status.Elapsed >= SavePeriod)
        {
            _saved = _saved.With(status);
            await _rows.WriteRecordAsync(_saved);
        }

        bool hasChanged = status with { Elapsed = shown.Elapsed, CoreTime = shown.CoreTime, Updated = shown.Updated } != shown;
        bool isNews = hasChanged || status.Elapsed - shown.Elapsed >= ClockPeriod;
        if (isNews && !_rows.IsWaiting)
        {
            Board.Publish(status);
        }
    }

    private async Task<RunEnd> SaveEndAsync(JobStatus status)
    {
        JobRecord record = _saved.With(status);
        try
        {
            await _rows.WriteRecordAsync(record);
            if (_services.Settings.IsUnattended && status.State != JobState.Running)
            {
                await _rows.ReplaceRowAsync(RowNames.Queued, null);
            }

            return new RunEnd(record.Status, null);
        }
        catch (JobException failure) when (failure.Problem != JobProblem.Locked)
        {
            // An unattended job is still on the list, and will be revived.
            JobState state = _services.Settings.IsUnattended ? JobState.Running : JobState.Failed;
            return new RunEnd(Board.Status with { State = state, Stage = failure.Message }, failure);
        }
    }

    private JobStatus CurrentStatus()
    {
        JobStatus status = _start with
        {
            Elapsed = _start.Elapsed + _clock.Elapsed,
            CoreTime = _start.CoreTime + _coreTime.Total,
            Updated = DateTime.UtcNow
        };
        return _progress is not { } progress ? status : status with
        {
            Stage = _services.Dispatcher.DescribeWait(Id) ?? progress.Stage,
            Fraction = double.IsFinite(progress.Fraction) ? progress.Fraction : 0,
            Steps = progress.Steps,
            ResumedSteps = _isFirstRun && _start.Kind != JobKind.Proof ? 0 : progress.ResumedSteps,
            ModelledSecondsLeft = progress.SecondsLeft,
            RemainingDigits = progress.RemainingDigits,
        };
    }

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
