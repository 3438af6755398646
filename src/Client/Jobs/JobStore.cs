using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Client.Jobs;

/// <summary>
/// Where a command's jobs are kept: a data folder, or a cluster. A silo or a connection starts only when it is asked for.
/// </summary>
internal sealed class JobStore(ParseResult parsed, CancellationToken cancellation) : IAsyncDisposable
{
    // Steps are saved as they come, so all that a slow shutdown could still write is the word "interrupted".
    private static readonly TimeSpan ShutdownPatience = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private Task? _client;

    public ParseResult Parsed => parsed;

    public bool IsCluster { get; } = parsed.UsesCluster();

    public DataFolder Folder { get; } = parsed.DataFolder();

    /// <summary>This process's compute threads.</summary>
    public LocalRunner Runner { get; } = parsed.CreateRunner();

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
    public async Task<JobStatus> FindAsync(string prefix, CancellationToken stop)
    {
        ReadInputs.AddStoredJob();
        try
        {
            return await (await ReaderAsync()).FindAsync(prefix, stop);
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

    /// <summary>The result of a job that is done. It came from storage or a cluster, so it is checked here before it counts.</summary>
    public async Task<TResult> ReadCheckedResultAsync<TResult>(IJob<TResult> job, JobStatus status)
    {
        TResult result = await job.ReadResultAsync(await ReaderAsync(), status, cancellation);
        return await job.CheckAsync(result, this, cancellation)
            ? result
            : throw JobText.DoesNotVerify(job.Id, parsed);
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
