using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>
/// Where a command's jobs are kept: a data folder, or a cluster. A silo or a connection starts only when it is asked for.
/// </summary>
internal sealed class JobStore(ParseResult parsed, CancellationToken cancellation) : IAsyncDisposable
{
    /// <summary>From here on a check takes some seconds, and is saved as it goes.</summary>
    private const int SavedCheckDigits = 1800;

    /// <summary>Enough to keep a small cluster busy, and few enough to follow each.</summary>
    private const int ClusterListWidth = 16;

    // Steps are saved as they come, so all that a slow shutdown could still write is the word "interrupted".
    private static readonly TimeSpan ShutdownPatience = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private Task? _client;

    public ParseResult Parsed => parsed;

    public CancellationToken Cancellation => cancellation;

    public bool PrintsJson => parsed.GetValue(SharedOptions.Json);

    public bool IsCluster { get; init; } = parsed.UsesCluster();

    public DataFolder Folder { get; } = parsed.DataFolder();

    /// <summary>This process's compute threads.</summary>
    public LocalRunner Runner { get; } = parsed.CreateRunner();

    /// <summary>How many jobs of a list run side by side. One more than the threads keeps them busy between two jobs.</summary>
    public int ListWidth => IsCluster ? ClusterListWidth : Runner.Width + 1;

    /// <summary>The cluster, or a silo in this process. The silo starts even after Ctrl-C, since it is what saves the work.</summary>
    public Task<JobClient> ClientAsync()
    {
        Installation.RequireRoomForLibraries();
        lock (_gate)
        {
            _client ??= IsCluster ? JobOptions.ConnectAsync(parsed, cancellation) : EmbeddedSilo.StartAsync(Folder, Runner.Width);
            return (Task<JobClient>)_client;
        }
    }

    public async Task<JobReader> ReaderAsync() => IsCluster ? await ClientAsync() : Folder;

    /// <summary>The job whose id begins so. A miss says where it was sought, since an option or a variable may be forgotten.</summary>
    public async Task<JobStatus> FindAsync(string prefix)
    {
        ReadInputs.AddStoredJob();
        try
        {
            return await (await ReaderAsync()).FindAsync(prefix, cancellation);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.NotFound)
        {
            throw UserError.BadInput(failure.Message).Advise(IsCluster
                ? $"It was sought in {parsed.DescribeCluster()}."
                : $"It was sought in the data folder {Folder.Path}; --data, --server, --cluster or --gateway names another place.");
        }
    }

    public Task<JobClient> ClusterToDetachFromAsync() => IsCluster
        ? ClientAsync()
        : throw UserError.BadInput("--detach needs a cluster that goes on with the work; give --server, --cluster or --gateway");

    /// <summary>Submits the job to the cluster, and prints its id.</summary>
    public async Task<int> DetachAsync(Job job)
    {
        await SubmitAndPrintAsync(job);
        return ExitCode.Success;
    }

    public async Task<JobStatus> SubmitAndPrintAsync(Job job)
    {
        JobStatus status = await (await ClusterToDetachFromAsync()).SubmitAsync(SubmissionOf(job), cancellation);
        JobText.PrintState(status, parsed);
        return status;
    }

    public JobSubmission SubmissionOf(Job job) => JobSubmission.Of(job) with { Priority = JobOptions.ReadPriority(parsed) };

    /// <summary>Takes the job to its result, and shows its progress.</summary>
    /// <param name="stored">Its status, if it was found in the store.</param>
    public async Task<TResult> RunAsync<TResult>(Job<TResult> job, JobStatus? stored = null)
    {
        using var progress = new ProgressDisplay(parsed, job);
        return await new JobRunner<TResult>(this, job, progress.Report).RunAsync(stored);
    }

    public async Task<StoredJob> OpenAsync(JobStatus status) => (await ReaderAsync()).Open(status, cancellation);

    /// <summary>The result of a job that is done. It came from storage or a cluster, so it is checked here before it counts.</summary>
    public async Task<TResult> ReadCheckedResultAsync<TResult>(Job<TResult> job, JobStatus status)
    {
        TResult result = await job.ReadResultAsync((await OpenAsync(status)).Result);
        return await CheckAsync(status, context => job.ConfirmsAsync(result, context, cancellation))
            ? result
            : throw JobText.DoesNotVerify(job.Id, parsed);
    }

    /// <summary>
    /// A long check is saved in the cache. The checks of a job in the user's own folder count too, and a cluster's do not.
    /// </summary>
    public async Task<T> CheckAsync<T>(JobStatus job, Func<JobContext, Task<T>> check)
    {
        if (job.Digits < SavedCheckDigits)
        {
            return await check(new JobContext(Runner, new MemoryJournal()));
        }

        using var progress = new ProgressDisplay(parsed, "checked step");
        IJournal? own = IsCluster ? null : Folder.Open(job, cancellation).Journal;
        return await check(
            new JobContext(Runner, new CacheJournal(Folder.Cache, $"check-{job.Id}")) { Report = progress.Report, EarlierChecks = own });
    }

    public async ValueTask DisposeAsync()
    {
        if (_client is { IsCompletedSuccessfully: true })
        {
            await CloseAsync();
        }
    }

    private async Task CloseAsync()
    {
        await Task.WhenAny((await ClientAsync()).DisposeAsync().AsTask(), Task.Delay(ShutdownPatience, CancellationToken.None));
        if (cancellation.IsCancellationRequested && !IsCluster)
        {
            // This takes the place of a message that would call the steps saved.
            Folder.Database.RequirePresent();
        }
    }
}
