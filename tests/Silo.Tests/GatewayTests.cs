using System.Net;
using System.Net.Sockets;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Hosting.Security;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class GatewayTests
{
    [Fact]
    public async Task The_advice_after_a_failed_connection_lists_the_cause_and_nothing_falls_back_to_the_clear()
    {
        using var folder = new TemporaryFolder();
        PrivateAuthority.Create(folder.Path, DateTimeOffset.UtcNow.AddDays(1));
        using var plain = new SiloProcess("--insecure");
        using var secure = new SiloProcess();
        await Task.WhenAll(plain.UntilReadyAsync(), secure.UntilReadyAsync());
        string[] advice = await Task.WhenAll(
            AdviseAsync(new() { Gateways = $"127.0.0.1:{Ports.Next()}" }),
            AdviseAsync(new() { Gateways = "silos:1", Resolve = _ => throw new SocketException((int)SocketError.HostNotFound) }),
            AdviseAsync(secure.Connection with { Gateways = $"127.0.0.1:{secure.HttpPort}" }),
            AdviseAsync(plain.Connection),
            AdviseAsync(secure.Connection with { IsInsecure = true }),
            AdviseAsync(secure.Connection with { Tls = folder.Combine("client") }));
        string[] causes = ["Check that a silo runs", "cannot be found", "takes --server", "--insecure", "--insecure", "--tls"];
        Assert.All(causes.Zip(advice), pair => Assert.Contains(pair.First, pair.Second, StringComparison.Ordinal));
        await (await (plain.Connection with { IsInsecure = true }).ConnectAsync(Token)).DisposeAsync();

        static async Task<string> AdviseAsync(ClusterConnection connection) =>
            (await FailsAsync(JobProblem.Unreachable, () => connection.ConnectAsync(Token))).Message;
    }

    [Fact, Trait("Category", "Slow")]
    public async Task A_watch_follows_its_gateways_name_to_a_new_address()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux has a second loopback address by default.");
        using var first = new SiloProcess();
        await first.UntilReadyAsync();
        IPAddress address = IPAddress.Loopback;
        var connection =
            first.Connection with { Gateways = $"silos:{first.GatewayPort}", Resolve = _ => Task.FromResult<IPAddress[]>([address]) };
        await using JobClient jobs = await connection.ConnectAsync(Token);
        JobStatus job = await jobs.SubmitAsync(JobSubmission.Of(new ProofJob(new ProofRequest(SamplePrimes.EndlessValue))), Token);
        Task<JobStatus> moved = jobs.UntilAsync(job, status => status.Silo.StartsWith("127.0.0.2", StringComparison.Ordinal));

        await first.StopAsync();
        using var second = new SiloProcess("--data", first.DataPath, "--address", "127.0.0.2", "--gateway-port", $"{first.GatewayPort}");
        address = IPAddress.Parse("127.0.0.2");
        Assert.Equal(JobState.Running, (await moved).State);
    }
}
