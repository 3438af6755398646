using Downrun.Grains;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Hosting.Access;

/// <summary>Manages jobs through a silo, be it in this process or in a cluster. It rides out the loss of a silo.</summary>
/// <param name="channel">The way to the silo.</param>
/// <param name="close">Ends the connection, or the embedded silo.</param>
internal sealed class JobClient(IJobChannel channel, Func<Task>? close = null) : JobReader, IAsyncDisposable
{
    private const int MostUploads = 3;

    private static readonly Retries ForCommands = new(IsTransient, TimeSpan.FromSeconds(45));
    private static readonly Retries ForWatching =
        new(failure => IsTransient(failure) || failure is JobException { Problem: JobProblem.Storage }, TimeSpan.FromMinutes(10));

    /// <param name="grains">A silo's or a client's grain factory.</param>
    /// <param name="close">Ends the connection, or the embedded silo.</param>
    public JobClient(IGrainFactory grains, Func<Task>? close = null)
        : this(new GrainChannel(grains), close)
    {
    }

    /// <summary>Starts the job, joins it or resumes it. A job that is done is returned as it is.</summary>
    public async Task<JobStatus> SubmitAsync(JobSubmission submission, CancellationToken cancellation = default)
    {
        for (int tries = 1; submission.Upload is not null && !await TryUploadAsync(submission, cancellation); tries++)
        {
            if (tries == MostUploads)
            {
                throw new JobException(
                    JobProblem.Unreachable, $"The silos have lost the upload of the steps {tries} times. Try again later.");
            }
        }

        return await CallAsync(() => channel.SubmitAsync(submission, cancellation), cancellation);
    }

    /// <inheritdoc cref="IJobGrain.UploadAsync"/>
    public Task<int?> UploadAsync(string kind, string id, int index, byte[] page, CancellationToken cancellation) =>
        CallAsync(() => channel.UploadAsync(kind, id, index, page, cancellation), cancellation);

    /// <summary>
    /// The status afterwards; null if the job is gone. A job goes on, or stays, for those of its submitters who wish that.
    /// </summary>
    public Task<JobStatus?> ActAsync(JobStatus job, JobOrder order, CancellationToken cancellation = default) =>
        CallAsync(() => channel.ActAsync(job, order, cancellation), cancellation);

    public Task<SiloLoad[]> GetSilosAsync(CancellationToken cancellation = default) =>
        CallAsync(() => channel.GetSilosAsync(cancellation), cancellation);

    public override Task<JobList> ListPageAsync(JobQuery query, CancellationToken cancellation = default) =>
        CallAsync(() => channel.ListAsync(query, cancellation), cancellation);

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
            // A running job can still say that it waits for the database, but only that knows its kind.
            Task<JobStatus>[] asked =
                [.. JobKinds.All.Select(kind =>
                    ReadLaterStatusAsync(new JobStatus { Id = prefix.ToLowerInvariant(), Kind = kind.Name }, default, cancellation))];
            await foreach (Task<JobStatus> answer in Task.WhenEach(asked))
            {
                if (answer.IsCompletedSuccessfully)
                {
                    return answer.Result;
                }
            }

            throw;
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
        DateTime updated = seen.Updated;
        Retries reporting = ForWatching with
        {
            OnRetry = failure =>
            {
                updated = default;
                report(seen with { Stage = failure is JobException ? failure.Message : $"reconnecting to the cluster{WordsOf(failure)}" });
            },
        };
        return await CallAsync(() => channel.WaitForChangeAsync(seen, updated, cancellation), cancellation, reporting);
    }

    /// <summary>Tries a call until a silo answers it.</summary>
    public static async Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancellation, Retries? retries = null)
    {
        retries ??= ForCommands;
        try
        {
            return await retries.RunAsync(async () => await call().WaitAsync(cancellation), cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested && IsTransient(failure))
        {
            throw new JobException(
                JobProblem.Unreachable,
                $"No silo has answered for {retries.Patience.TotalSeconds:F0} seconds{WordsOf(failure)}. "
                + "Submitted work goes on when the cluster is back.");
        }
    }

    private static bool IsTransient(Exception failure) =>
        failure is OrleansException or TimeoutException or OperationCanceledException or HttpRequestException;

    private static string WordsOf(Exception failure) =>
        failure is HttpRequestException ? $" ({failure.GetBaseException().Message.TrimEnd('.')})" : "";

    /// <summary>Sends the pages that the silo asks for. False if it has lost earlier ones, as when another silo took its place.</summary>
    private async Task<bool> TryUploadAsync(JobSubmission submission, CancellationToken cancellation)
    {
        int? wanted = 0;
        foreach ((int index, byte[] page) in PagedRows.Cut(submission.Upload!).Index())
        {
            wanted = index == wanted ? await UploadAsync(submission.Kind, submission.Id, index, page, cancellation) : wanted;
            if (wanted is null || wanted <= index)
            {
                break;
            }
        }

        return wanted is null;
    }
}
