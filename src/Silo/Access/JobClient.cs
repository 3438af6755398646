using System.Diagnostics;
using Downrun.Grains;
using Downrun.Grains.Storage;

namespace Downrun.Silo.Access;

/// <summary>Manages jobs through a silo, be it in this process or in a cluster. It rides out the loss of a silo.</summary>
/// <param name="channel">The way to the silo.</param>
/// <param name="close">Ends the connection, or the embedded silo.</param>
internal sealed class JobClient(IJobChannel channel, Func<Task>? close = null) : JobReader, IAsyncDisposable
{
    private const int MostUploads = 3;

    private static readonly TimeSpan CommandPatience = TimeSpan.FromSeconds(45);
    private static readonly TimeSpan WatchPatience = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    /// <param name="grains">A silo's or a client's grain factory.</param>
    /// <param name="close">Ends the connection, or the embedded silo.</param>
    public JobClient(IGrainFactory grains, Func<Task>? close = null)
        : this(new GrainChannel(grains), close)
    {
    }

    /// <summary>Starts the job, joins it or resumes it. A job that is done is returned as it is.</summary>
    public async Task<JobStatus> SubmitAsync(JobSubmission submission, CancellationToken cancellation = default)
    {
        for (int tries = 1; submission.Upload is { } parts && !await TryUploadAsync(submission.Id, parts, cancellation); tries++)
        {
            if (tries == MostUploads)
            {
                throw new JobException(
                    JobProblem.Unreachable, $"The silos have lost the upload of the steps {tries} times. Try again later.");
            }
        }

        return await CallAsync(() => channel.SubmitAsync(submission, cancellation), cancellation);
    }

    /// <inheritdoc cref="IProofGrain.UploadAsync"/>
    public Task<int?> UploadAsync(string id, int index, byte[] page, CancellationToken cancellation) =>
        CallAsync(() => channel.UploadAsync(id, index, page, cancellation), cancellation);

    /// <summary>
    /// The status afterwards; null if the job is gone. A job goes on, or stays, for those of its submitters who wish that.
    /// </summary>
    public Task<JobStatus?> ActAsync(JobStatus job, JobOrder order, CancellationToken cancellation = default) =>
        CallAsync(() => channel.ActAsync(job, order, cancellation), cancellation);

    public async Task<JobStatus> PauseAsync(JobStatus job, CancellationToken cancellation = default) =>
        (await ActAsync(job, new JobOrder(JobAction.Pause), cancellation))!;

    public async Task<JobStatus> ResumeAsync(JobStatus job, CancellationToken cancellation = default) =>
        (await ActAsync(job, new JobOrder(JobAction.Resume), cancellation))!;

    public async Task<JobStatus> CancelAsync(JobStatus job, CancellationToken cancellation = default) =>
        (await ActAsync(job, new JobOrder(JobAction.Cancel), cancellation))!;

    /// <summary>Removes a job with its certificate. Returns its status if it stays for its other submitters.</summary>
    public Task<JobStatus?> DeleteAsync(JobStatus job, bool force, CancellationToken cancellation = default) =>
        ActAsync(job, new JobOrder(JobAction.Delete) { Force = force }, cancellation);

    public Task<SiloLoad[]> GetSilosAsync(CancellationToken cancellation = default) =>
        CallAsync(() => channel.GetSilosAsync(cancellation), cancellation);

    public override Task<JobStatus[]> ListAsync(string prefix = "", CancellationToken cancellation = default) =>
        CallAsync(() => channel.ListAsync(prefix, cancellation), cancellation);

    /// <summary>The status, as soon as it is not the one updated at <paramref name="seen"/>, or after some seconds.</summary>
    public Task<JobStatus> ReadLaterStatusAsync(JobStatus job, DateTime seen, CancellationToken cancellation) =>
        CallAsync(() => channel.WaitForChangeAsync(job, seen, cancellation), cancellation);

    /// <summary>The live status, which also says what a running job waits for.</summary>
    public override async Task<JobStatus> FindAsync(string prefix, CancellationToken cancellation = default)
    {
        JobStatus job;
        try
        {
            job = await base.FindAsync(prefix, cancellation);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Storage && prefix.Length == JobStatus.IdLength)
        {
            // A running proof can still say that it waits for the database.
            job = new JobStatus { Id = prefix.ToLowerInvariant() };
        }

        // A restarted silo lists its own jobs as interrupted until it has taken them up. Only the job's grain knows that it will.
        return job.State is JobState.Running or JobState.Interrupted ? await ReadLaterStatusAsync(job, default, cancellation) : job;
    }

    /// <summary>Leaves a cluster's jobs running. An embedded silo saves its jobs as interrupted.</summary>
    public async ValueTask DisposeAsync() => await (close?.Invoke() ?? Task.CompletedTask);

    protected override Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation) =>
        CallAsync(() => channel.ReadRowAsync(id, name, cancellation), cancellation);

    protected override async Task<JobStatus> WaitForChangeAsync(JobStatus seen, Action<JobStatus> report, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        for (DateTime updated = seen.Updated; ; updated = default)
        {
            try
            {
                return await channel.WaitForChangeAsync(seen, updated, cancellation).WaitAsync(cancellation);
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested
                && (IsTransient(failure) || failure is JobException { Problem: JobProblem.Storage }))
            {
                if (Stopwatch.GetElapsedTime(start) > WatchPatience)
                {
                    throw failure as JobException ?? Unreachable(WatchPatience, failure);
                }

                report(seen with { Stage = failure is JobException ? failure.Message : "reconnecting to the cluster" });
                await Task.Delay(RetryPause, cancellation);
            }
        }
    }

    /// <summary>Sends the pages that the silo asks for. False if it has lost earlier ones, as when another silo took its place.</summary>
    private async Task<bool> TryUploadAsync(string id, IEnumerable<byte[]> parts, CancellationToken cancellation)
    {
        int? wanted = 0;
        foreach ((int index, byte[] page) in ResultPages.Cut(parts).Index())
        {
            wanted = index == wanted ? await UploadAsync(id, index, page, cancellation) : wanted;
            if (wanted is null || wanted <= index)
            {
                break;
            }
        }

        return wanted is null;
    }

    private static async Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            try
            {
                return await call().WaitAsync(cancellation);
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested && IsTransient(failure))
            {
                if (Stopwatch.GetElapsedTime(start) > CommandPatience)
                {
                    throw Unreachable(CommandPatience, failure);
                }

                await Task.Delay(RetryPause, cancellation);
            }
        }
    }

    private static bool IsTransient(Exception failure) =>
        failure is OrleansException or TimeoutException or OperationCanceledException or HttpRequestException;

    private static JobException Unreachable(TimeSpan patience, Exception last)
    {
        string cause = last is HttpRequestException ? $" ({last.GetBaseException().Message.TrimEnd('.')})" : "";
        return new JobException(
            JobProblem.Unreachable,
            $"No silo has answered for {patience.TotalSeconds:F0} seconds{cause}. Submitted work goes on when the cluster is back.");
    }
}
