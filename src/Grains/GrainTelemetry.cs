using System.Diagnostics;
using System.Diagnostics.Metrics;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>The grains' traces and metrics. They cost next to nothing while no one listens.</summary>
internal sealed class GrainTelemetry : IDisposable
{
    /// <summary>The name of both the activity source and the meter.</summary>
    public const string Name = "Downrun";

    private readonly ActivitySource _source = new(Name);
    private readonly Counter<long> _steps;
    private readonly Counter<long> _items;
    private readonly Counter<long> _retries;
    private readonly Counter<long> _takeovers;

    public GrainTelemetry()
    {
        _steps = Meter.CreateCounter<long>("downrun.steps", "{step}", "Steps and residues saved by the jobs that this silo drives.");
        _items = Meter.CreateCounter<long>("downrun.work.items", "{item}", "Work items that this silo has finished.");
        _retries = Meter.CreateCounter<long>("downrun.work.retries", "{item}", "Work that this silo has handed out again.");
        _takeovers = Meter.CreateCounter<long>("downrun.takeovers", "{job}", "Jobs that this silo has taken over from one that was lost.");
    }

    public Meter Meter { get; } = new(Name);

    /// <summary>A rate needs a sample from before the first event. It must be called once the exporters listen.</summary>
    public void StartCounters()
    {
        _steps.Add(0);
        _takeovers.Add(0);
        Array.ForEach(["lost", "late", "failed", "wrong"], reason => CountRetry(reason, 0));
    }

    public void Observe(string name, string description, Func<long> read) =>
        Meter.CreateObservableGauge($"downrun.{name}", read, null, description);

    /// <summary>A gauge with one label.</summary>
    public void Observe(string name, string description, string label, Func<IEnumerable<(string Label, double Value)>> read) =>
        Meter.CreateObservableGauge(
            $"downrun.{name}",
            () => read().Select(each => new Measurement<double>(each.Value, new KeyValuePair<string, object?>(label, each.Label))),
            null,
            description);

    public void CountTakeover() => _takeovers.Add(1);

    public void CountSteps(int steps) => _steps.Add(steps);

    public void CountItem(WorkRole role)
    {
        if (_items.Enabled)
        {
            _items.Add(1, new KeyValuePair<string, object?>("role", role.ToString()));
        }
    }

    public void CountRetry(string reason, int count = 1) => _retries.Add(count, new KeyValuePair<string, object?>("reason", reason));

    /// <summary>Starts a trace of its own for the work that leads to a job's next step.</summary>
    public Activity? StartStep(string jobId, int step, int remainingDigits) =>
        Start("step", null)?.SetTag("downrun.job", jobId).SetTag("downrun.step", step).SetTag("downrun.digits_left", remainingDigits);

    /// <param name="wait">How long the item has waited for a thread.</param>
    public Activity? StartWork(WorkOrder order, WorkItem item, string silo, TimeSpan wait) => order.TraceParent is null
        ? null
        : Start(WorkCatalog.KindOf(item), order.TraceParent)
            ?.SetTag("downrun.job", order.Share.JobId)
            .SetTag("downrun.role", item.Role.ToString())
            .SetTag("downrun.silo", silo)
            .SetTag("downrun.attempt", order.Attempt)
            .SetTag("downrun.wait_seconds", wait.TotalSeconds)
            .SetTag("downrun.l", (item as TraceWork)?.Prime);

    /// <summary>An item that was cancelled has not failed: another has found what it sought.</summary>
    public static void EndWork(Activity? span, Exception? failure) => _ = failure is null or OperationCanceledException
        ? span?.SetStatus(ActivityStatusCode.Ok).SetTag("downrun.cancelled", failure is null ? null : true)
        : span?.SetStatus(ActivityStatusCode.Error, failure.Message);

    public void Dispose()
    {
        _source.Dispose();
        Meter.Dispose();
    }

    /// <summary>These spans end on other threads than they begin on, so none takes or becomes the ambient one.</summary>
    private Activity? Start(string name, string? parent)
    {
        if (!_source.HasListeners())
        {
            return null;
        }

        Activity? ambient = Activity.Current;
        Activity.Current = null;
        Activity? started = ActivityContext.TryParse(parent, null, out ActivityContext context)
            ? _source.StartActivity(name, ActivityKind.Consumer, context)
            : _source.StartActivity(name);
        Activity.Current = ambient is { IsStopped: false } ? ambient : null;
        return started;
    }
}
