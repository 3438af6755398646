using System.Security.Cryptography;

namespace Downrun.Grains.Storage;

/// <summary>
/// The rows of one job, for one holder of its lock. Its first write makes it the job's owner. A silo that wakes from a freeze may
/// still believe that it is; the database refuses each of its writes, in the statement that would make it.
/// </summary>
internal sealed class JobRows(string id, string kind, JobEntry? entry, RowStore store, IDisposable jobLock) : IDisposable
{
    private readonly string _run = RandomNumberGenerator.GetHexString(JobStatus.IdLength, lowercase: true);
    private bool _isOwner;

    /// <summary>As it was before this owner's first write; null if there was no such job.</summary>
    public JobEntry? Entry => entry;

    /// <summary>The first call must end before any other begins.</summary>
    public async Task TakeAsync()
    {
        _isOwner = _isOwner || await store.TryTakeAsync(id, kind, Entry, _run).ConfigureAwait(false);
        RequireOwner(_isOwner);
    }

    public async Task WriteRecordAsync(JobRecord record)
    {
        await TakeAsync().ConfigureAwait(false);
        RequireOwner(await store.TrySaveAsync(record, _run).ConfigureAwait(false));
    }

    public Task<byte[]?> ReadAsync(string name) => store.ReadAsync(id, name);

    /// <summary>Writes the row, or deletes it if there is no content. Safe to repeat after a failure.</summary>
    public async Task ReplaceAsync(string name, byte[]? content)
    {
        await TakeAsync().ConfigureAwait(false);
        RequireOwner(await store.TryReplaceAsync(id, _run, name, content).ConfigureAwait(false));
    }

    public void Dispose() => jobLock.Dispose();

    private void RequireOwner(bool isOwner)
    {
        if (!isOwner)
        {
            throw new JobException(JobProblem.Locked, $"Another silo has taken over {id}.");
        }
    }
}
