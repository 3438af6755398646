using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.Silo.Access;

/// <summary>Reads jobs, from a data folder or through a silo. Every failure is a <see cref="JobException"/>.</summary>
internal abstract class JobReader
{
    /// <summary>The saved status of every job whose id has the prefix, oldest first.</summary>
    public abstract Task<JobStatus[]> ListAsync(string prefix = "", CancellationToken cancellation = default);

    /// <summary>The status of the one job whose id has the prefix.</summary>
    public virtual async Task<JobStatus> FindAsync(string prefix, CancellationToken cancellation = default)
    {
        JobStatus[] found = prefix.Length == 0 ? [] : await ListAsync(prefix.ToLowerInvariant(), cancellation);
        return found.Length switch
        {
            0 => throw JobException.NotFound(prefix),
            1 => found[0],
            _ => throw new JobException(
                JobProblem.NotFound,
                $"{found.Length} ids begin with {prefix}, among them {found[0].Id} and {found[1].Id}. Give more of the id."),
        };
    }

    /// <summary>Reports the status and each change, until the job no longer runs. Returns its last status.</summary>
    public async Task<JobStatus> WatchAsync(JobStatus job, Action<JobStatus> report, CancellationToken cancellation)
    {
        report(job);
        while (job.State == JobState.Running)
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

    /// <summary>Without its known steps if they are a <see cref="PagedRequest"/>, and then with another id than the job's.</summary>
    public Task<ProofRequest> ReadProofRequestAsync(JobStatus job, CancellationToken cancellation = default) =>
        ReadRequestAsync(job, JobKind.Proof, ProofRequest.Read, cancellation);

    public Task<CountRequest> ReadCountRequestAsync(JobStatus job, CancellationToken cancellation = default) =>
        ReadRequestAsync(job, JobKind.Count, CountRequest.Read, cancellation);

    public async Task<CountResult> ReadCountAsync(JobStatus job, CancellationToken cancellation = default) =>
        CountResult.Read(await ReadResultAsync(job, JobKind.Count, cancellation));

    /// <summary>
    /// How a proof that is done ended. A certificate in it was verified before it was stored. A large one needs this reader.
    /// </summary>
    public async Task<ProofOutcome> ReadOutcomeAsync(JobStatus job, CancellationToken cancellation = default) =>
        await PagedOutcome.ReadAsync(PagedRows.OfResult(job.Id, await RowsOfDoneAsync(job, JobKind.Proof, cancellation)), job.ResumedSteps);

    /// <summary>The saved steps of a proof in any state, unverified. The runner builds the curves that they still lack.</summary>
    public async Task<Certificate> ReadSavedStepsAsync(JobStatus job, IWorkRunner runner, CancellationToken cancellation = default) =>
        await ProofDriver.ReadSavedStepsAsync(
            await ReadWholeRequestAsync(job, cancellation), JournalOf(job.Id, cancellation), runner, cancellation);

    /// <summary>The descent of a proof in any state.</summary>
    public async Task<List<OutlineStep>> ReadOutlineAsync(JobStatus job, CancellationToken cancellation) =>
        await ProofDriver.ReadOutlineAsync(await ReadWholeRequestAsync(job, cancellation), JournalOf(job.Id, cancellation), cancellation);

    /// <summary>Digits left against running time, in at most 128 points.</summary>
    public async Task<HistoryPoint[]> ReadHistoryAsync(JobStatus job, CancellationToken cancellation = default) =>
        (await ReadRecordAsync(job.Id, cancellation)).History;

    public async Task<T> ReadRequestAsync<T>(JobStatus job, JobKind kind, Func<WireReader, T> read, CancellationToken cancellation)
    {
        await ReadStatusAsync(job, kind, cancellation);
        try
        {
            return read(new WireReader(await ReadRowAsync(job.Id, RowNames.Request, cancellation) ?? []));
        }
        catch (InvalidDataException)
        {
            throw JobRecord.Damaged(job.Id);
        }
    }

    public async Task<WireReader> ReadResultAsync(JobStatus job, JobKind kind, CancellationToken cancellation) =>
        new(await ResultPages.JoinAsync(job.Id, await RowsOfDoneAsync(job, kind, cancellation)));

    /// <summary>The job's journal, to read. It may be read while the job runs.</summary>
    public IJournal JournalOf(string id, CancellationToken cancellation = default) =>
        new ReadOnlyJournal(key => ReadRowAsync(id, RowNames.Journal(key), cancellation));

    protected abstract Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation);

    /// <summary>A later status, or the same after a while. Meanwhile it may report that it is reconnecting.</summary>
    protected abstract Task<JobStatus> WaitForChangeAsync(JobStatus seen, Action<JobStatus> report, CancellationToken cancellation);

    protected async Task<JobRecord> ReadRecordAsync(string id, CancellationToken cancellation) =>
        JobRecord.Decode(id, await ReadRowAsync(id, RowNames.Record, cancellation) ?? throw JobException.NotFound(id));

    private async Task<ProofRequest> ReadWholeRequestAsync(JobStatus job, CancellationToken cancellation) =>
        await PagedRequest.CompleteAsync(
            job.Id, await ReadProofRequestAsync(job, cancellation), name => ReadRowAsync(job.Id, name, cancellation));

    private async Task<Func<string, Task<byte[]?>>> RowsOfDoneAsync(JobStatus job, JobKind kind, CancellationToken cancellation) =>
        (await ReadStatusAsync(job, kind, cancellation)).State == JobState.Done
            ? name => ReadRowAsync(job.Id, name, cancellation)
            : throw new JobException(JobProblem.NotFinished, $"{job.Id} is not finished.");

    /// <summary>Reading the record first refuses the rows of a newer version.</summary>
    private async Task<JobStatus> ReadStatusAsync(JobStatus job, JobKind kind, CancellationToken cancellation)
    {
        JobStatus stored = (await ReadRecordAsync(job.Id, cancellation)).Status;
        return stored.Kind == kind
            ? stored
            : throw new JobException(JobProblem.Refused, $"{job.Id} is a {stored.Kind.Name()}, not a {kind.Name()}.");
    }
}
