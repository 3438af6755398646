using Downrun.NumberTheory.Jobs;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>Drives one job, and is keyed by its id. Every call is safe to repeat, and fails with a <see cref="JobException"/>.</summary>
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Starts the job, queues it, joins it, or resumes it. Its request and initial rows are saved when this returns.</summary>
    Task<JobStatus> SubmitAsync(JobSubmission submission);

    /// <summary>
    /// Takes a page of a request that is too large to submit whole. Returns the index of the page that it wants next,
    /// which is 0 again if it has lost the others, or null when the request can be submitted in its short form.
    /// </summary>
    Task<int?> UploadAsync(int index, [Immutable] byte[] page);

    /// <summary>The status, as soon as it is not the one updated at <paramref name="seen"/>, or after some seconds.</summary>
    [AlwaysInterleave]
    Task<JobStatus> WaitForChangeAsync(DateTime seen);

    /// <summary>For one submitter it acts as far as the job's other submitters wish the same. Null if the job is gone.</summary>
    Task<JobStatus?> ActAsync(JobOrder order);

    /// <summary>Runs the job if its turn has come, or if it was lost with its silo.</summary>
    Task ReviveAsync();
}

/// <summary>Drives the downrun of one number.</summary>
internal interface IProofGrain : IJobGrain;

/// <summary>Drives a job whose kind has no grain of its own.</summary>
internal interface IPlainJobGrain : IJobGrain;

internal static class JobGrains
{
    public static IJobGrain GetJob(this IGrainFactory grains, string kind, string id) =>
        kind == ProofJob.Definition.Name ? grains.GetGrain<IProofGrain>(id) : grains.GetGrain<IPlainJobGrain>(id);
}
