using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Client.Jobs;

/// <summary>The job of a request that runs and encodes itself.</summary>
internal class RequestJob<TResult>(JobKind kind, IJobRequest<TResult> request, string label) : IJob<TResult>
{
    public string Id { get; } = request.Id;

    public bool IsClearlyLong { get; init; }

    /// <summary>Journal rows that the job starts with, if it is new.</summary>
    public IReadOnlyDictionary<string, byte[]> InitialRows { get; init; } = new Dictionary<string, byte[]>();

    /// <summary>The journal of its run on local threads; null before there is one, and once a silo's result has been read.</summary>
    public IJournal? LocalJournal { get; private set; }

    public async Task<TResult> RunLocallyAsync(JobContext context, CancellationToken cancellation)
    {
        LocalJournal = context.Journal;
        foreach ((string key, byte[] row) in InitialRows)
        {
            await context.Journal.WriteAsync(key, row);
        }

        // Those rows are an earlier run's, so this one is resumed.
        return await request.RunAsync(InitialRows.Count > 0 ? context with { Start = RunStart.Ordinary } : context, cancellation);
    }

    public JobSubmission CreateSubmission() =>
        JobSubmission.Of(kind, request, label) with { InitialRows = [.. InitialRows.Select(row => new JournalRow(row.Key, row.Value))] };

    public async Task<TResult> ReadResultAsync(JobReader reader, JobStatus status, CancellationToken cancellation)
    {
        LocalJournal = null;
        return request.ReadResult(await reader.ReadResultAsync(status, kind, cancellation));
    }

    /// <summary>A job whose results stand in its log has them checked one by one, as they are read.</summary>
    public virtual Task<bool> CheckAsync(TResult result, JobStore store, CancellationToken cancellation) => Task.FromResult(true);

    /// <summary>Submits it to the cluster, and prints its id.</summary>
    public async Task<int> DetachAsync(JobStore store, CancellationToken cancellation)
    {
        JobText.PrintState(await (await store.ClusterToDetachFromAsync()).SubmitAsync(CreateSubmission(), cancellation), store.Parsed);
        return ExitCode.Success;
    }
}
