using System.Net;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using Npgsql;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class DatabaseOutageTests
{
    [Fact]
    public async Task A_silo_waits_for_its_database_at_the_start_and_does_not_at_the_end()
    {
        using var database = new PostgresServer();
        database.Stop();
        using var silo = new SiloProcess("--cluster", database.Url);
        await silo.Process.WaitForErrorLineAsync("waiting for the database.*refused");
        Assert.Equal((HttpStatusCode.ServiceUnavailable, "waiting for the database\n"), await silo.RequestAsync("/readyz"));
        Assert.Equal(HttpStatusCode.OK, (await silo.RequestAsync("/healthz")).Status);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await silo.RequestAsync("/api/jobs")).Status);

        database.Start();
        await silo.UntilReadyAsync();
        await using (JobClient jobs = await silo.Connection.ConnectAsync(Token))
        {
            await jobs.SubmitAsync(JobSubmission.Of(new ProofJob(new ProofRequest(SamplePrimes.EndlessValue))), Token);
        }

        await UntilMetricAsync(silo, """downrun_jobs{.*state="running".*} 1""");
        database.Stop();
        await UntilMetricAsync(silo, @"downrun_database_up\S* 0");
        string log = await silo.StopAsync();
        Assert.Contains("Ending without a word to the database", log, StringComparison.Ordinal);
        Assert.Single(Regex.Matches(log, "waiting for the database.*refused"));
    }

    [Fact]
    public async Task A_silo_that_still_waits_for_its_database_ends_on_SIGTERM()
    {
        using var silo = new SiloProcess("--cluster", $"postgres://me@127.0.0.1:{Ports.Next()}/db");
        await silo.Process.WaitForErrorLineAsync("waiting for the database");
        Assert.DoesNotContain("Ready on", await silo.StopAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_silo_waits_for_a_server_that_only_reads_at_first()
    {
        using var database = new PostgresServer("default_transaction_read_only = on");
        using var silo = new SiloProcess("--cluster", database.Url);
        await silo.Process.WaitForErrorLineAsync("waiting for the database.*read");
        database.Execute("ALTER SYSTEM SET default_transaction_read_only = off");
        database.Execute("SELECT pg_reload_conf()");
        await silo.UntilReadyAsync();
    }

    [Fact]
    public async Task A_full_server_is_waited_for_also_among_several_hosts()
    {
        using var server = new PostgresServer("max_connections = 1\nsuperuser_reserved_connections = 0\nmax_wal_senders = 0");
        var database = new PostgresDatabase($"{server.Url}?target_session_attrs=read-write");
        Task<bool> asking;
        await using (var only = new NpgsqlConnection($"{server.ConnectionString};Pooling=false"))
        {
            await only.OpenAsync(Token);
            asking = database.ExecuteAsync("SELECT 1");
            await UntilAsync(() => asking.IsCompleted || server.Log.Contains("too many clients", StringComparison.Ordinal));
        }

        Assert.True(await asking);
    }

    private static Task UntilMetricAsync(SiloProcess silo, string pattern) =>
        UntilAsync(async () => Regex.IsMatch((await silo.RequestAsync("/metrics")).Body, pattern));
}
