using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Client.Jobs;

/// <summary>A computation that can run on local threads or in a silo.</summary>
internal interface IJob<TResult>
{
    string Id { get; }

    /// <summary>The same for all jobs that can use each other's saved work; null if none can.</summary>
    string? Subject => null;

    /// <summary>Sure to take several seconds, unless it ends at once.</summary>
    bool IsClearlyLong { get; }

    Task<TResult> RunLocallyAsync(JobContext context, CancellationToken cancellation);

    JobSubmission CreateSubmission();

    /// <summary>The stored result of the job, which is done.</summary>
    Task<TResult> ReadResultAsync(JobReader reader, JobStatus status, CancellationToken cancellation);

    /// <summary>Whether a result that another process computed holds, as far as that is cheap to check.</summary>
    Task<bool> CheckAsync(TResult result, JobStore store, CancellationToken cancellation);
}
