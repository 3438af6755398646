using Downrun.Grains.Storage;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

/// <summary>A running job's rows, and its journal among them. It can wait for storage that has failed.</summary>
/// <param name="rows">The job's rows.</param>
/// <param name="onTrouble">Told of each failure that is waited out; null to fail at once.</param>
/// <param name="stop">Ends the waiting, and closes the journal.</param>
internal sealed class PatientRows(JobRows rows, Action<string>? onTrouble, CancellationToken stop) : IJournal
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);
    private int _waiting;

    public bool IsWaiting => Volatile.Read(ref _waiting) > 0;

    /// <summary>Whether the journal has got a row.</summary>
    public bool HasSaved { get; private set; }

    public Task<byte[]?> ReadAsync(string key) => ReadRowAsync(RowNames.Journal(key));

    public Task WriteAsync(string key, byte[] row) => ReplaceUnlessStoppedAsync(key, row);

    public Task DeleteAsync(string key) => ReplaceUnlessStoppedAsync(key, null);

    public Task<byte[]?> ReadRowAsync(string name) => PersistAsync(() => rows.ReadAsync(name));

    public Task ReplaceRowAsync(string name, byte[]? content) => PersistAsync(() => rows.ReplaceAsync(name, content));

    public Task WriteRecordAsync(JobRecord record) => PersistAsync(() => rows.WriteRecordAsync(record));

    public async Task ReplaceJournalRowAsync(string key, byte[]? content)
    {
        await ReplaceRowAsync(RowNames.Journal(key), content).ConfigureAwait(false);
        HasSaved |= content is not null;
    }

    private Task ReplaceUnlessStoppedAsync(string key, byte[]? content) =>
        stop.IsCancellationRequested ? Task.FromCanceled(stop) : ReplaceJournalRowAsync(key, content);

    private Task<bool> PersistAsync(Func<Task> attempt) => PersistAsync(async () =>
    {
        await attempt().ConfigureAwait(false);
        return true;
    });

    private async Task<T> PersistAsync<T>(Func<Task<T>> attempt)
    {
        int failures = 0;
        bool IsWaitedOut(Exception failure) => onTrouble is not null && failure is JobException { Problem: JobProblem.Storage };
        var retries = new Retries(IsWaitedOut, TimeSpan.MaxValue)
        {
            Pause = RetryPause,
            OnRetry = failure =>
            {
                Interlocked.Add(ref _waiting, failures++ == 0 ? 1 : 0);
                onTrouble!(failure.Message);
            },
        };
        try
        {
            return await retries.RunAsync(attempt, stop).ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Add(ref _waiting, failures > 0 ? -1 : 0);
        }
    }
}
