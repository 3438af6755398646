using Downrun.Grains;

namespace Downrun.Hosting.Access;

/// <summary>
/// One try at each call to a silo. A refusal is a <see cref="JobException"/>. A failure that may pass is an
/// <see cref="OrleansException"/>, a <see cref="TimeoutException"/> or an <see cref="HttpRequestException"/>.
/// </summary>
internal interface IJobChannel
{
    Task<JobStatus> SubmitAsync(JobSubmission submission, CancellationToken cancellation);

    /// <inheritdoc cref="IJobGrain.UploadAsync"/>
    Task<int?> UploadAsync(string kind, string id, int index, byte[] page, CancellationToken cancellation);

    /// <summary>The status afterwards; null if the job is gone.</summary>
    Task<JobStatus?> ActAsync(JobStatus job, JobOrder order, CancellationToken cancellation);

    /// <summary>The status, as soon as it is not the one updated at <paramref name="seen"/>, or after some seconds.</summary>
    Task<JobStatus> WaitForChangeAsync(JobStatus job, DateTime seen, CancellationToken cancellation);

    Task<JobList> ListAsync(JobQuery query, CancellationToken cancellation);

    Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation);

    Task<SiloLoad[]> GetSilosAsync(CancellationToken cancellation);
}
