using Downrun.Client.Jobs;
using Downrun.Grains;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Client.Counting;

internal sealed class CountJob(CountRequest request) : IJob<CountResult>
{
    public string Id { get; } = request.Id;

    // A special curve is counted at once at any size.
    public bool IsClearlyLong => false;

    public Task<CountResult> RunLocallyAsync(JobContext context, CancellationToken cancellation) =>
        PointCounter.CountAsync(request, context, cancellation);

    public JobSubmission CreateSubmission() => JobSubmission.Of(request, CountLabel.Of(request));

    public Task<CountResult> ReadResultAsync(JobReader reader, JobStatus status, CancellationToken cancellation) =>
        reader.ReadCountAsync(status, cancellation);

    public Task<bool> CheckAsync(CountResult result, JobStore store, CancellationToken cancellation) =>
        Task.FromResult(PointCounter.Confirms(request, result, cancellation));
}
