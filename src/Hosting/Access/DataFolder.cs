using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Access;

/// <summary>A folder of jobs and caches. Reading it needs no silo, creates no store, and works while others prove in it.</summary>
internal sealed class DataFolder : JobReader
{
    public const string OwnerTokenName = "owner.token";

    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(250);

    private SqliteDatabase? _database;
    private SqliteDatabase? _readable;

    /// <param name="path">Null for the default one. It need not exist yet.</param>
    public DataFolder(string? path)
    {
        Path = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path ?? DefaultPath));

        // Earlier releases left all this open. A folder that the user named may hold other things, and stays as it is.
        if (Path == DefaultPath)
        {
            PrivateFiles.Close(Path);
        }

        if (File.Exists(DatabaseFile))
        {
            Array.ForEach([DatabaseFile, $"{DatabaseFile}-wal", $"{DatabaseFile}-shm", CacheFolder, LockFolder], PrivateFiles.Close);
        }
    }

    public string Path { get; }

    public string DatabaseFile => System.IO.Path.Combine(Path, SqliteDatabase.FileName);

    public SqliteDatabase Database => LazyInitializer.EnsureInitialized(ref _database, () => new SqliteDatabase(DatabaseFile));

    public string CacheFolder => System.IO.Path.Combine(Path, "cache");

    /// <summary>Has a folder of credentials for each cluster that a silo of this data folder has been a member of.</summary>
    public string ClustersFolder => System.IO.Path.Combine(Path, "clusters");

    public string OwnerTokenFile => System.IO.Path.Combine(Path, OwnerTokenName);

    public IBlobCache Cache => new FolderCache(CacheFolder);

    public IJobLocks Locks => new FileLocks(LockFolder);

    private static string DefaultPath => System.IO.Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "downrun");

    private string LockFolder => System.IO.Path.Combine(Path, "locks");

    /// <summary>Whether a path without links is one of this folder's own files, or the database or token of any data folder.</summary>
    public bool IsPartOfStore(string path)
    {
        string name = System.IO.Path.GetFileName(path);
        return name.Split('-')[0] == SqliteDatabase.FileName || name == OwnerTokenName
            || Array.Exists([CacheFolder, ClustersFolder, LockFolder, System.IO.Path.Combine(Path, "hosts")], IsWithin);

        bool IsWithin(string folder) =>
            path.StartsWith(WholeFile.Resolve(folder) + System.IO.Path.DirectorySeparatorChar, StringComparison.Ordinal);
    }

    /// <summary>A guess that opens no database: a stored job has a lock file, and one for its number.</summary>
    public bool MayHold(Job job) =>
        HasLock(job.Id) || (job.Subject is string subject && HasLock(subject)) || LooseCheckpoints.MayServe(Path, job);

    public bool HasLock(string name) => File.Exists(System.IO.Path.Combine(LockFolder, name));

    public IJournal OpenJournal(IJournal rows) => new LooseCheckpoints(Path, rows);

    public override async Task<JobList> ListPageAsync(JobQuery query, CancellationToken cancellation = default) =>
        await OpenAsync() is { } database ? await JobRecord.ListAsync(database, Locks, query) : new JobList([], 0, null);

    protected override async Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation) =>
        await OpenAsync() is { } database ? await database.ReadAsync(id, name) : null;

    protected override async Task<JobStatus> WaitForChangeAsync(JobStatus seen, Action<JobStatus> report, CancellationToken cancellation)
    {
        await Task.Delay(PollPeriod, cancellation);
        JobStatus status = await FindAsync(seen.Id, cancellation);

        // The job may have finished between reading its record and trying its lock.
        return status.State == JobState.Interrupted ? await FindAsync(seen.Id, cancellation) : status;
    }

    private async Task<SqliteDatabase?> OpenAsync()
    {
        if (_readable is null && File.Exists(DatabaseFile))
        {
            try
            {
                _readable = await IfSetUpAsync(Database);
            }
            catch (JobException failure) when (failure.Problem == JobProblem.Storage && SqliteDatabase.FindWriteObstacle(Path) is not null)
            {
                _readable = await IfSetUpAsync(new SqliteDatabase(DatabaseFile, isInReadOnlyFolder: true));
            }
        }

        return _readable;

        static async Task<SqliteDatabase?> IfSetUpAsync(SqliteDatabase database) => await database.TryOpenAsync() ? database : null;
    }
}
