using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>Drives one job, and is keyed by its id. Every call is safe to repeat, and fails with a <see cref="JobException"/>.</summary>
[Alias("downrun.job")]
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Starts the job, joins it, or resumes it. Its request and initial rows are saved when this returns.</summary>
    [Alias("submit")]
    Task<JobStatus> SubmitAsync(JobSubmission submission);

    /// <summary>The status, as soon as it is not the one updated at <paramref name="seen"/>, or after some seconds.</summary>
    [Alias("status"), AlwaysInterleave]
    Task<JobStatus> WaitForChangeAsync(DateTime seen);

    /// <summary>For one submitter it acts as far as the job's other submitters wish the same. Null if the job is gone.</summary>
    Task<JobStatus?> ActAsync(JobOrder order);

    /// <summary>Runs the job again if it was lost with its silo.</summary>
    [Alias("revive")]
    Task ReviveAsync();
}

[Alias("downrun.proof")]
internal interface IProofGrain : IJobGrain
{
    /// <summary>
    /// Takes a page of a request that is too large to submit whole. Returns the index of the page that it wants next,
    /// which is 0 again if it has lost the others, or null when the request can be submitted without its known steps.
    /// </summary>
    [Alias("upload")]
    Task<int?> UploadAsync(int index, [Immutable] byte[] page);
}

[Alias("downrun.count")]
internal interface ICountGrain : IJobGrain;

[Alias("downrun.search")]
internal interface ISearchGrain : IJobGrain;

[Alias("downrun.factor")]
internal interface IFactorGrain : IJobGrain;

[Alias("downrun.test")]
internal interface ITestGrain : IJobGrain;

internal static class JobGrains
{
    public static IJobGrain GetJob(this IGrainFactory grains, JobKind kind, string id) => kind switch
    {
        JobKind.Proof => grains.GetGrain<IProofGrain>(id),
        JobKind.Count => grains.GetGrain<ICountGrain>(id),
        JobKind.Search => grains.GetGrain<ISearchGrain>(id),
        JobKind.Factor => grains.GetGrain<IFactorGrain>(id),
        JobKind.Test => grains.GetGrain<ITestGrain>(id),
        _ => throw new JobException(JobProblem.Refused, "This version knows no such kind of job."),
    };
}
