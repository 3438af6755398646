using System.Data.Common;
using Downrun.Hosting.Storage;
using Microsoft.Data.Sqlite;

namespace Downrun.Grains.Tests;

public sealed class DeletionCostTests
{
    private const int Jobs = 3000;

    [Fact]
    public async Task Deleting_a_job_takes_fewer_instructions_than_the_store_has_jobs()
    {
        using var folder = new TemporaryFolder();
        var store = new SqliteDatabase(folder.Combine(SqliteDatabase.FileName));
        await store.MigrateAsync();
        await store.ExecuteAsync($"""
            WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {Jobs})
            INSERT INTO downrun_jobs (id, run, kind, state, created, subject)
            SELECT printf('%016x', n), '', 'proof', {(int)JobState.Done}, n, 'number ' || n FROM numbers;
            INSERT INTO downrun_rows SELECT id, 'request', 1, x'00' FROM downrun_jobs;
            INSERT INTO downrun_owners SELECT id, 'alice', 0, 0, created FROM downrun_jobs;
            INSERT INTO downrun_acts SELECT id, created, 'alice', 0 FROM downrun_jobs
            """);

        // A deletion finds the job, removes it, and asks whether another job has its number.
        const string Id = "0000000000000007";
        var counted = new CountedDatabase(store);
        Assert.NotNull(await counted.FindAsync(Id));
        await counted.DeleteAsync(Id);
        Assert.Equal(0, (await counted.ListAsync(new JobQuery { Subject = "number 7", Limit = 1 })).Total);

        Assert.InRange(counted.Instructions, 1, Jobs);
        Assert.Null(await store.ReadAsync(Id, "request"));
    }

    /// <summary>Counts the instructions of SQLite's virtual machine. A scan takes several for each row.</summary>
    private sealed class CountedDatabase(SqliteDatabase store) : JobDatabase
    {
        public int Instructions { get; private set; }

        public override string Invariant => store.Invariant;

        public override DbDataSource DataSource => store.DataSource;

        public override string Name => store.Name;

        public override bool HasOneWriter => true;

        protected override Dialect Dialect { get; } = new("", Begin: "BEGIN", "", "", "", "", "");

        public override JobException Explain(Exception failure) => null;

        protected override async Task<DbConnection> OpenAsync()
        {
            var connection = new SqliteConnection($"{store.ConnectionString};Pooling=false");
            await connection.OpenAsync();
            SQLitePCL.raw.sqlite3_progress_handler(connection.Handle, 1, Count, null);
            return connection;
        }

        private int Count(object state)
        {
            Instructions++;
            return SQLitePCL.raw.SQLITE_OK;
        }
    }
}
