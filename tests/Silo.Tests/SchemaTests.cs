using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class SchemaTests
{
    [Fact]
    public async Task Many_may_create_the_PostgreSQL_schema_at_once_and_a_newer_one_is_refused()
    {
        using var server = new PostgresServer();
        await FailsAsync(JobProblem.Unreachable, () => new ClusterConnection { Database = server.Url }.ConnectAsync(Token));
        await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(new PostgresDatabase(server.Url).MigrateAsync)));
        Assert.Equal($"{Schema.Version}", server.Execute("SELECT string_agg(version::text, ',') FROM downrun_schema"));
        await FailsAsync(JobProblem.Unreachable, () => new ClusterConnection { Database = server.Url }.ConnectAsync(Token));

        server.Execute("UPDATE downrun_schema SET version = 1000");
        using var silo = new SiloProcess("--cluster", server.Url);
        ToolResult refused = await silo.Process.WaitForExitAsync();
        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("newer version", refused.Error, StringComparison.Ordinal);
        object version = server.Execute("SELECT version FROM downrun_schema");
        object clusters = server.Execute("SELECT count(*) FROM downrun_clusters");
        Assert.Equal((1000, 0L), (version, clusters));
    }

    /// <summary>The other application has Orleans' table of queries, with statements of its own under the same keys.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Another_Orleans_application_shares_the_database(bool isFirst)
    {
        const string Install = """
            CREATE TABLE OrleansQuery (QueryKey varchar(64) PRIMARY KEY, QueryText varchar(8000) NOT NULL);
            CREATE TABLE OrleansStorage (payload bytea);
            INSERT INTO OrleansQuery
            SELECT unnest(ARRAY['WriteToStorageKey', 'MembershipReadAllKey', 'GatewaysQueryKey']), 'SELECT theirs()';
            """;
        using var server = new PostgresServer();
        server.Execute(isFirst ? Install : "SELECT 1");
        await new PostgresDatabase(server.Url).MigrateAsync();
        server.Execute(isFirst ? "SELECT 1" : Install);

        using var silo = new SiloProcess("--cluster", server.Url);
        await silo.UntilReadyAsync();
        await using JobClient jobs = await new ClusterConnection { Database = server.Url }.ConnectAsync(Token);
        Assert.Equal(JobVerdict.Prime, (await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(1_000_003))))).Verdict);
        Assert.Equal(
            "3 3", server.Execute("SELECT count(*) || ' ' || count(*) FILTER (WHERE QueryText = 'SELECT theirs()') FROM OrleansQuery"));
        Assert.Equal("orleansquery orleansquery_pkey orleansstorage", server.Execute("""
            SELECT string_agg(relname, ' ' ORDER BY relname) FROM pg_class
            WHERE relnamespace = 'public'::regnamespace AND relname !~ '^downrun_'
            """));
    }

    [Fact]
    public async Task Many_may_create_the_SQLite_schema_at_once()
    {
        using var folder = new TemporaryFolder();
        for (int round = 0; round < 5; round++)
        {
            var database = new SqliteDatabase(folder.Combine($"{round}.db"));
            Task MigrateOnOwnThreadAsync() =>
                Task.Factory.StartNew(database.MigrateAsync, Token, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();
            await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => MigrateOnOwnThreadAsync()));
            Assert.True(await database.TryOpenAsync());
        }
    }

    [Fact]
    public async Task A_wrong_password_exits_3_and_is_not_shown()
    {
        using var server = new PostgresServer();
        string wrong = server.ConnectionString.Replace(PostgresServer.Password, "hunter2", StringComparison.Ordinal);
        using var silo = new SiloProcess("--cluster", wrong);
        ToolResult refused = await silo.Process.WaitForExitAsync();
        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("password authentication failed", refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", refused.Error, StringComparison.Ordinal);
    }
}
