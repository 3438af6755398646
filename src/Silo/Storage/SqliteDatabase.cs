using System.Data.Common;
using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Microsoft.Data.Sqlite;

namespace Downrun.Silo.Storage;

/// <summary>
/// Jobs in one file, which several processes may share. It has a rollback journal, since a write-ahead log keeps deleted rows,
/// goes on taking writes when the file has been removed, and needs shared memory, which network file systems lack.
/// </summary>
/// <param name="file">Its path.</param>
/// <param name="isInReadOnlyFolder">Only read it, and create nothing beside it.</param>
internal sealed class SqliteDatabase(string file, bool isInReadOnlyFolder = false) : JobDatabase
{
    public const string FileName = "downrun.db";

    private const string CreateQueries = $"""
        CREATE TABLE OrleansQuery (QueryKey text PRIMARY KEY, QueryText text NOT NULL);
        INSERT INTO OrleansQuery VALUES {RowQueries};
        """;

    /// <summary>Deleted rows are overwritten. The wait for a lock outlasts another process's scrubbing of many gigabytes.</summary>
    private const string WriterSettings = "PRAGMA busy_timeout = 300000; PRAGMA secure_delete = ON; PRAGMA journal_mode = TRUNCATE";

    private const string ReadOnlyAdvice = "What it holds can still be listed and exported. For new work, name another folder with --data.";
    private const int BusyError = 5;
    private const int ReadOnlyError = 8;
    private const int InputOutputError = 10;
    private const int CorruptError = 11;
    private const int FullError = 13;
    private const int CannotOpenError = 14;
    private const int NotADatabaseError = 26;
    private const int MovedError = 1032;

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

    protected override string[] Migrations => [CreateRows("blob") + CreateQueries];

    protected override string CountSchemaTables => "SELECT count(*) FROM sqlite_master WHERE name = 'downrun_schema'";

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

    public override async Task<bool> HasSchemaAsync() => File.Exists(file) && await base.HasSchemaAsync();

    public override async Task MigrateAsync()
    {
        CreateFile();
        await base.MigrateAsync();
        _rescue ??= await UseAsync(async connection =>
        {
            await LeaveWriteAheadLogAsync(connection);
            return new SqliteRescue(file);
        });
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
            await UseAsync(connection => ExecuteAsync(connection, "VACUUM"));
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
        bool lacksIndex = isInReadOnlyFolder && !File.Exists(file + "-shm");
        string way = File.Exists(file + "-wal") ? $"vfs={(OperatingSystem.IsWindows() ? "win32" : "unix")}-none" : "immutable=1";
        string unindexed = $"Data Source=\"file:{Uri.EscapeDataString(file)}?{way}\";Mode=ReadOnly;Pooling=false";
        var connection = new SqliteConnection(lacksIndex ? unindexed : ConnectionString);
        await connection.OpenAsync();
        if (lacksIndex || _rescue is not null)
        {
            await ExecuteAsync(connection, lacksIndex ? "PRAGMA locking_mode = EXCLUSIVE" : WriterSettings);
        }

        return connection;
    }

    protected override Task BeginMigrationAsync(DbConnection connection) => ExecuteAsync(connection, "BEGIN IMMEDIATE");

    /// <summary>Earlier releases left what they deleted in the file's free pages.</summary>
    private static async Task LeaveWriteAheadLogAsync(DbConnection connection)
    {
        if (await ExecuteAsync(connection, "PRAGMA journal_mode") is "wal")
        {
            await ExecuteAsync(connection, "VACUUM");
            await ExecuteAsync(connection, WriterSettings);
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
            await database.OpenAsync();
    }
}
