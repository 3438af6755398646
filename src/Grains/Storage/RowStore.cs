using Orleans.Storage;

namespace Downrun.Grains.Storage;

/// <summary>The state that grain storage keeps for one row.</summary>
[GenerateSerializer]
internal sealed class StoredRow
{
    [Id(0)]
    public byte[] Content { get; init; } = [];
}

/// <summary>
/// All writes of a job: its rows through Orleans' grain storage, and its record. Each names its run, and returns false if the job
/// is another's. Other failures are a <see cref="JobException"/>.
/// </summary>
internal sealed class RowStore(IGrainStorage storage, IJobDatabase database, ILocalSiloDetails self) : IDisposable
{
    /// <summary>
    /// The run guards a write in place of an ETag. Orleans takes a write as done if the version that it gets back is another.
    /// </summary>
    private const string AnyVersion = "1";

    private readonly SemaphoreSlim _writers = new(database.HasOneWriter ? 1 : int.MaxValue);

    public IJobDatabase Database => database;

    public async Task<byte[]?> ReadAsync(string id, string name)
    {
        var state = new GrainState<StoredRow>();
        await CallAsync(() => storage.ReadStateAsync(name, KeyOf(id, ""), state)).ConfigureAwait(false);
        return state.RecordExists ? state.State!.Content : null;
    }

    public Task<bool> TryTakeAsync(string id, string kind, JobEntry? seen, string run) =>
        WriteAsync(() => database.TryTakeAsync(id, kind, seen, run, self.SiloAddress));

    public Task<bool> TrySaveAsync(JobRecord record, string run) => WriteAsync(() => database.TrySaveAsync(record, run));

    /// <summary>Writes the row, or deletes it if there is no content.</summary>
    public Task<bool> TryReplaceAsync(string id, string run, string name, byte[]? content) => WriteAsync(() =>
    {
        var state = new GrainState<StoredRow>(new StoredRow { Content = content ?? [] }, AnyVersion) { RecordExists = true };
        return CallAsync(() =>
            content is null ? storage.ClearStateAsync(name, KeyOf(id, run), state) : storage.WriteStateAsync(name, KeyOf(id, run), state));
    });

    public void Dispose() => _writers.Dispose();

    /// <summary>Orleans would take a bare id for a hexadecimal number.</summary>
    private static GrainId KeyOf(string id, string run) => GrainId.Create("job", $"job-{id}{run}");

    private async Task<bool> WriteAsync(Func<Task<bool>> write)
    {
        // SQLite's driver blocks until the disk has the row, which must not hold up the caller.
        await _writers.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return await write().ConfigureAwait(false);
        }
        finally
        {
            _writers.Release();
        }
    }

    private async Task<bool> CallAsync(Func<Task> call)
    {
        try
        {
            await call().ConfigureAwait(false);
            return true;
        }
        catch (InconsistentStateException)
        {
            return false;
        }
        catch (Exception failure) when (database.Explain(failure) is { } explained)
        {
            throw explained;
        }
    }
}
