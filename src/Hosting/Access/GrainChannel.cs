using Downrun.Grains;

namespace Downrun.Hosting.Access;

/// <summary>Calls the grains themselves.</summary>
/// <param name="grains">A silo's or a client's grain factory.</param>
internal sealed class GrainChannel(IGrainFactory grains) : IJobChannel
{
    /// <summary>The token's name that submissions carry; null for a console at a gateway.</summary>
    public string? Submitter { get; init; }

    /// <summary>Whether actions hold against the wishes of a job's submitters, as an admin's do.</summary>
    public bool ActsForAll { get; init; } = true;

    private IOverviewGrain Overview => grains.GetGrain<IOverviewGrain>(0);

    public Task<JobStatus> SubmitAsync(JobSubmission submission, CancellationToken cancellation) =>
        grains.GetJob(submission.Kind, submission.Id).SubmitAsync(submission with { Submitter = Submitter });

    public Task<int?> UploadAsync(string kind, string id, int index, byte[] page, CancellationToken cancellation) =>
        grains.GetJob(kind, id).UploadAsync(index, page);

    public Task<JobStatus?> ActAsync(JobStatus job, JobOrder order, CancellationToken cancellation)
    {
        string actor = Submitter ?? $"the console of {Environment.UserName} on {Environment.MachineName}";
        return grains.GetJob(job.Kind, job.Id).ActAsync(order with { Submitter = Submitter, ActsForAll = ActsForAll, Actor = actor });
    }

    public Task<JobStatus> WaitForChangeAsync(JobStatus job, DateTime seen, CancellationToken cancellation) =>
        grains.GetJob(job.Kind, job.Id).WaitForChangeAsync(seen);

    public Task<JobList> ListAsync(JobQuery query, CancellationToken cancellation) => Overview.ListAsync(query);

    public Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation) => Overview.ReadRowAsync(id, name);

    public Task<SiloLoad[]> GetSilosAsync(CancellationToken cancellation) => Overview.GetSilosAsync();
}
