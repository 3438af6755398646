using System.Net;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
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

        database.Stop();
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
}
