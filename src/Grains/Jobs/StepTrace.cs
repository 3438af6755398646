using System.Diagnostics;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

/// <summary>Counts a job's steps as it reports them, and begins a new trace after each.</summary>
internal sealed class StepTrace(JobStatus start, bool isResumed, GrainTelemetry telemetry) : IDisposable
{
    private readonly Lock _gate = new();
    private Activity? _span = telemetry.StartStep(start.Id, start.Steps + 1, start.RemainingDigits)?.SetTag("downrun.resumed", isResumed);
    private int _steps = start.Steps;
    private bool _hasEnded;

    public string? SpanId => Volatile.Read(ref _span)?.Id;

    public void Follow(JobProgress progress)
    {
        lock (_gate)
        {
            if (progress.Steps > _steps && !_hasEnded)
            {
                telemetry.CountSteps(progress.Steps - _steps);
                _steps = progress.Steps;
                _span?.SetStatus(ActivityStatusCode.Ok).Dispose();
                _span = telemetry.StartStep(start.Id, _steps + 1, progress.RemainingDigits);
            }
        }
    }

    public void End(JobStatus status)
    {
        lock (_gate)
        {
            _span?.SetStatus(status.State == JobState.Failed ? ActivityStatusCode.Error : ActivityStatusCode.Ok, status.Stage);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _hasEnded = true;
            _span?.Dispose();
        }
    }
}
