using Downrun.Grains;
using Downrun.Grains.Storage;

namespace Downrun.Hosting.Access;

/// <summary>Reads jobs, from a data folder or through a silo. Every failure is a <see cref="JobException"/>.</summary>
internal abstract class JobReader
{
    /// <summary>One page of saved statuses.</summary>
    public abstract Task<JobList> ListPageAsync(JobQuery query, CancellationToken cancellation = default);

    /// <summary>The saved status of every job whose id has the prefix, oldest first.</summary>
    public Task<JobStatus[]> ListAsync(string prefix = "", CancellationToken cancellation = default) =>
        ListAsync(new JobQuery { Prefix = prefix }, cancellation);

    public async Task<JobStatus[]> ListAsync(JobQuery query, CancellationToken cancellation = default)
    {
        List<JobStatus> jobs = [];
        do
        {
            JobList page = await ListPageAsync(query, cancellation);
            jobs.AddRange(page.Jobs);
            query = query with { After = page.Next };
        }
        while (query.After is not null);
        return [.. jobs];
    }

    /// <summary>The status of the one job whose id has the prefix.</summary>
    public virtual async Task<JobStatus> FindAsync(string prefix, CancellationToken cancellation = default)
    {
        JobList page = await ListPageAsync(new JobQuery { Prefix = prefix.ToLowerInvariant(), Limit = 2 }, cancellation);
        JobStatus[] found = prefix.Length == 0 ? [] : page.Jobs;
        return found.Length switch
        {
            0 => throw JobException.NotFound(prefix),
            1 => found[0],
            _ => throw new JobException(
                JobProblem.NotFound,
                $"{page.Total} ids begin with {prefix}, among them {found[0].Id} and {found[1].Id}. Give more of the id."),
        };
    }

    /// <summary>Reports the status and each change, until the job neither runs nor waits to. Returns its last status.</summary>
    public async Task<JobStatus> WatchAsync(JobStatus job, Action<JobStatus> report, CancellationToken cancellation)
    {
        report(job);
        while (job.IsActive)
        {
            JobStatus next = await WaitForChangeAsync(job, report, cancellation);
            if (next.Updated != job.Updated)
            {
                report(next);
            }

            job = next;
        }

        return job;
    }

    /// <summary>Its request, journal and result.</summary>
    public StoredJob Open(JobStatus job, CancellationToken cancellation = default) =>
        new(job, name => ReadRowAsync(job.Id, name, cancellation));

    protected abstract Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation);

    /// <summary>A later status, or the same after a while. Meanwhile it may report that it is reconnecting.</summary>
    protected abstract Task<JobStatus> WaitForChangeAsync(JobStatus seen, Action<JobStatus> report, CancellationToken cancellation);
}
