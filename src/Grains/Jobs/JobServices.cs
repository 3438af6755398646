using Downrun.Grains.Storage;
using Downrun.Grains.Workers;
using Microsoft.Extensions.Logging;

namespace Downrun.Grains.Jobs;

/// <summary>What a job needs of its silo.</summary>
internal sealed record JobServices(
    GrainSettings Settings,
    RowStore Store,
    IJobLocks Locks,
    IGrainFactory Grains,
    Dispatcher Dispatcher,
    ComputePool Pool,
    RunningJobs Running,
    GrainTelemetry Telemetry,
    ILogger<JobRun> Logger);
