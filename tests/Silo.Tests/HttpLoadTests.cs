using System.Diagnostics;
using System.Net;
using System.Text;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>It asserts no time, and prints the latencies and the memory as diagnostic messages.</summary>
[Trait("Category", "Slow")]
public sealed class HttpLoadTests
{
    private const int Clients = 200;

    [Fact]
    public async Task Two_hundred_clients_submit_and_follow_small_proofs_beside_a_large_one()
    {
        string[] primes = Pari.Run($"p = 10^99; for(i = 0, {Clients}, print(p = nextprime(p + 1)))");
        await using RealCluster cluster = await RealCluster.StartAsync(2, "--max-jobs", $"{Clients + 1}");
        var tokens = new TokenStore(new PostgresDatabase(cluster.Database.Url));
        ApiClient[] clients = await Task.WhenAll(Enumerable.Range(0, Clients + 1).Select(
            async i => new ApiClient(cluster.Silos[i % 2].Url(""), await tokens.CreateAsync($"client-{i}", Role.Submitter))));
        ApiClient owner = clients[Clients];
        string large = await owner.StartAsync("10^1999+7321");
        async Task<int> StepsOfLargeAsync() => (await owner.GetAsync($"/api/jobs/{large}")).Expect(HttpStatusCode.OK).Number("steps");
        await Task.WhenAll(ProveAsync(clients[0], primes[Clients]), ProveAsync(clients[1], primes[Clients]));
        await UntilAsync(async () => await StepsOfLargeAsync() > 0);
        (int stepsBefore, long memoryBefore) = (await StepsOfLargeAsync(), await MemoryAsync(cluster));

        Task<Visit[]> burst = Task.WhenAll(Enumerable.Range(0, Clients).Select(i => ProveAsync(clients[i], primes[i])));
        (long peak, List<double> reads) = (memoryBefore, []);
        while (await Task.WhenAny(burst, Task.Delay(200, Token)) != burst)
        {
            long start = Stopwatch.GetTimestamp();
            await StepsOfLargeAsync();
            reads.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            peak = Math.Max(peak, await MemoryAsync(cluster));
        }

        Visit[] visits = await burst;
        int stepsAfter = await StepsOfLargeAsync();
        Report("202 after", visits.Select(visit => visit.Accepted));
        Report("verdict after", visits.Select(visit => visit.Done));
        Report("download took", visits.Select(visit => visit.Fetched - visit.Done));
        Report("status of the large proof took", reads);
        TestContext.Current.SendDiagnosticMessage(
            $"The larger silo had {memoryBefore / 1_000_000} MB before and {peak / 1_000_000} MB at most. "
            + $"The large proof went from step {stepsBefore} to {stepsAfter}.");

        await UntilAsync(async () => await StepsOfLargeAsync() > stepsAfter);
        await owner.StateAfterAsync(large, "cancel");
        using var runner = new LocalRunner();
        foreach ((Visit visit, string prime) in visits.Zip(primes))
        {
            var text = new MemoryStream(Encoding.ASCII.GetBytes(visit.Certificate));
            Certificate certificate = CertificateReader.ReadAll(text, cancellation: TestContext.Current.CancellationToken);
            Assert.Equal((prime, true), ($"{certificate.Number}", (await Verifier.VerifyAsync(certificate, runner, Token)).IsValid));
        }

        Assert.Equal(0L, cluster.Database.Execute("SELECT count(*) FROM downrun_rows WHERE name = 'queued'"));
    }

    /// <summary>No request is repeated, so any refusal fails the test.</summary>
    private static async Task<Visit> ProveAsync(ApiClient client, string prime)
    {
        var clock = Stopwatch.StartNew();
        string id = await client.StartAsync(prime);
        double accepted = clock.Elapsed.TotalSeconds;
        Assert.Equal("prime", (await client.FollowAsync(id)).Text("verdict"));
        double done = clock.Elapsed.TotalSeconds;
        string certificate = (await client.GetAsync($"/certificates/{id}/json")).Body;
        return new Visit(accepted, done, clock.Elapsed.TotalSeconds, certificate);
    }

    private static async Task<long> MemoryAsync(RealCluster cluster) =>
        (await cluster.Jobs.GetSilosAsync(Token)).Max(silo => silo.MemoryBytes);

    private static void Report(string what, IEnumerable<double> seconds)
    {
        double[] sorted = [.. seconds.Order()];
        TestContext.Current.SendDiagnosticMessage(
            $"{what}: median {sorted[sorted.Length / 2]:F3} s, 95% {sorted[sorted.Length * 95 / 100]:F3} s, longest {sorted[^1]:F3} s");
    }

    /// <summary>The times are seconds from the submission.</summary>
    private sealed record Visit(double Accepted, double Done, double Fetched, string Certificate);
}
