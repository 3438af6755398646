using System.Data.Common;
using System.Diagnostics.CodeAnalysis;
using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Microsoft.Data.Sqlite;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Jobs in one file, which several processes may share. It has a rollback journal, since a write-ahead log keeps deleted rows,
/// goes on taking writes when the file has been removed, and needs shared memory, which network file systems lack.
/// </summary>
/// <param name="file">Its path.</param>
/// <param name="isInReadOnlyFolder">Only read it, and create nothing beside it. An old one is migrated in memory.</param>
[SuppressMessage("Design", "CA1001", Justification = "A copy in memory is kept until the process ends.")]
internal sealed class SqliteDatabase(string file, bool isInReadOnlyFolder = false) : JobDatabase
{
    public const string FileName = "downrun.db";

    /// <summary>The wait for a lock outlasts another process's scrubbing of many gigabytes. Readers wait too.</summary>
    private const string Patience = "PRAGMA busy_timeout = 300000";

    /// <summary>Deleted rows are overwritten.</summary>
    private const string WriterSettings = $"{Patience}; PRAGMA secure_delete = ON; PRAGMA journal_mode = TRUNCATE";

    private const string ReadOnlyAdvice = "What it holds can still be listed and exported. For new work, name another folder with --data.";
    private const int BusyError = 5;
    private const int ReadOnlyError = 8;
    private const int InputOutputError = 10;
    private const int CorruptError = 11;
    private const int FullError = 13;
    private const int CannotOpenError = 14;
    private const int NotADatabaseError = 26;
    private const int MovedError = 1032;

    private static readonly string Queries = RowQueries.For(holdOwner: "");

    private readonly HostLease _lease = new(Path.GetDirectoryName(file)!);

    /// <summary>Keeps the migrated copy of a read-only store alive.</summary>
    private SqliteConnection? _copy;

    /// <summary>There once this process may write.</summary>
    private volatile SqliteRescue? _rescue;

    private bool _needsScrub;

    public override string Invariant => "System.Data.SQLite";

    public override DbDataSource DataSource => field ??= new Connections(this);

    public override string Name => file;

    public override bool HasOneWriter => true;

    /// <summary>It never creates the file.</summary>
    public string ConnectionString { get; } =
        new SqliteConnectionStringBuilder { DataSource = file, Mode = SqliteOpenMode.ReadWrite }.ToString();

    protected override Dialect Dialect { get; } = new(
        Blob: "blob",
        Begin: "BEGIN IMMEDIATE",
        LockSchema: "SELECT 1",
        FindSchema: "SELECT 1 FROM sqlite_master WHERE name = 'downrun_schema'",
        CreateMembers: "",
        DropQueries: "DROP TABLE IF EXISTS OrleansQuery",
        IsMember: "true");

    /// <summary>Why no file can be created in the folder; null if one can.</summary>
    public static string? FindWriteObstacle(string folder)
    {
        try
        {
            WholeFile.Probe(Path.Combine(folder, FileName));
            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure is UnauthorizedAccessException ? "permission is denied" : failure.Message.Split(" : ")[0];
        }
    }

    public override async Task<int> ReadVersionAsync() => File.Exists(file) ? await base.ReadVersionAsync() : 0;

    public override async Task MigrateAsync()
    {
        if (isInReadOnlyFolder)
        {
            _copy ??= await UseAsync(CopyToMemoryAsync);
            return;
        }

        CreateFile();
        await UseAsync(async connection =>
        {
            // A newer store stays as it is. Leaving the log fails while a process of an earlier release has the file open.
            await ReadVersionAsync(connection);
            await LeaveWriteAheadLogAsync(connection);
            return await MigrateAsync(connection);
        });
        _rescue ??= new SqliteRescue(file);
    }

    public override async Task DeleteAsync(string id)
    {
        await base.DeleteAsync(id);
        _needsScrub = true;
    }

    /// <summary>Overwriting a row misses the copies that SQLite left in a page's free space when it moved the row.</summary>
    public override async Task ScrubAsync()
    {
        if (Interlocked.Exchange(ref _needsScrub, false))
        {
            await UseAsync(connection => connection.ExecuteAsync("VACUUM"));
        }
    }

    public override void RequirePresent()
    {
        if (_rescue is { } rescue && (rescue.HasBegun || !File.Exists(file)))
        {
            throw rescue.Outcome;
        }
    }

    public override JobException? Explain(Exception failure) => failure is not SqliteException sqlite ? null
        : _rescue is { } rescue && (sqlite.SqliteExtendedErrorCode == MovedError || !File.Exists(file)) ? rescue.Outcome
        : new JobException(JobProblem.Storage, Describe(sqlite));

    /// <summary>
    /// An earlier release's write-ahead log needs an index in a file beside it. Where a writer has left none and none can be made, no
    /// writer is at work either, so the index is kept in memory, which SQLite does only in exclusive mode, and no lock is taken.
    /// </summary>
    protected override async Task<DbConnection> OpenAsync()
    {
        RequirePresent();
        RequireLease();
        bool lacksIndex = isInReadOnlyFolder && _copy is null && !File.Exists(file + "-shm");
        string way = File.Exists(file + "-wal") ? $"vfs={(OperatingSystem.IsWindows() ? "win32" : "unix")}-none" : "immutable=1";
        string unindexed = $"Data Source=\"file:{Uri.EscapeDataString(file)}?{way}\";Mode=ReadOnly;Pooling=false";
        var connection = new SqliteConnection(lacksIndex ? unindexed : _copy?.ConnectionString ?? ConnectionString);
        await connection.OpenAsync();
        await connection.ExecuteAsync(lacksIndex ? "PRAGMA locking_mode = EXCLUSIVE" : _rescue is null ? Patience : WriterSettings);
        return connection;
    }

    /// <summary>Earlier releases left what they deleted in the file's free pages.</summary>
    private static async Task LeaveWriteAheadLogAsync(DbConnection connection)
    {
        if (await connection.ExecuteAsync("PRAGMA journal_mode") is "wal")
        {
            await connection.ExecuteAsync("VACUUM");
            await connection.ExecuteAsync(WriterSettings);
        }
    }

    private async Task<SqliteConnection> CopyToMemoryAsync(DbConnection stored)
    {
        var copy = new SqliteConnection($"Data Source={Guid.NewGuid():N};Mode=Memory;Cache=Shared");
        await copy.OpenAsync();
        ((SqliteConnection)stored).BackupDatabase(copy);
        await MigrateAsync(copy);
        return copy;
    }

    private void RequireLease()
    {
        try
        {
            if (!isInReadOnlyFolder && _lease.Require())
            {
                // A network file system shows another host's writes only to a file that is opened anew.
                using var pooled = new SqliteConnection(ConnectionString);
                SqliteConnection.ClearPool(pooled);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new JobException(JobProblem.Storage, $"Cannot write beside {file}: {failure.Message}");
        }
    }

    /// <summary>SQLite would create it readable by all. Its journal takes this file's mode.</summary>
    private void CreateFile()
    {
        string folder = Path.GetDirectoryName(file)!;
        try
        {
            PrivateFiles.CreateFolder(folder);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new JobException(JobProblem.Storage, $"Cannot create the data folder {folder}: {failure.Message}");
        }

        if (FindWriteObstacle(folder) is { } obstacle)
        {
            throw new JobException(JobProblem.Storage, $"The data folder {folder} cannot be written: {obstacle}. {ReadOnlyAdvice}");
        }

        // Closing any handle of a file would end all the locks that this process has on it.
        if (!File.Exists(file))
        {
            PrivateFiles.Open(file, FileMode.OpenOrCreate, FileShare.ReadWrite).Dispose();
        }
    }

    private string Describe(SqliteException sqlite) => sqlite.SqliteErrorCode switch
    {
        BusyError => $"Another process holds {file} locked. If it is a console or silo of an earlier release, stop it first.",
        FullError => $"The disk that holds {file} is full. Saved steps are kept.",
        InputOutputError => $"Cannot read or write {file}: the disk is full or failing. Saved steps are kept.",
        ReadOnlyError => $"{file} cannot be written: check its permissions. {ReadOnlyAdvice}",
        CannotOpenError => $"Cannot open {file}: check its permissions, and that its disk has room.",
        CorruptError or NotADatabaseError =>
            $"{file} is damaged, or is not a database of Downrun's. Move it away, or choose another data folder.",
        _ => $"Cannot use {file}: {sqlite.Message}",
    };

    /// <summary>Gives Orleans connections with our settings.</summary>
    private sealed class Connections(SqliteDatabase database) : DbDataSource
    {
        public override string ConnectionString => database.ConnectionString;

        /// <summary>Orleans calls this only to learn the driver's type.</summary>
        protected override DbConnection CreateDbConnection() => new SqliteConnection();

        protected override async ValueTask<DbConnection> OpenDbConnectionAsync(CancellationToken cancellationToken = default) =>
            new OwnQueriesConnection(await database.OpenAsync(), Queries);
    }
}
