using System.CommandLine;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Startup;
using Downrun.Silo.Tests.Support;
using Npgsql;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class CommandLineTests
{
    [Theory]
    [InlineData("--threads", "--threads", "0")]
    [InlineData("--silo-port", "--silo-port", "65536")]
    [InlineData("--max-jobs", "--max-jobs", "many")]
    [InlineData("must differ", "--silo-port", "12001", "--gateway-port", "12001")]
    [InlineData("IP address", "--address", "my-machine")]
    [InlineData("no option --clutser", "--clutser=postgres://me:hunter2@localhost/db")]
    [InlineData("without its option", "--cluster", "Host=localhost", "Password=hunter2")]
    [InlineData("USER:PASSWORD@HOST", "--cluster", "postgres://me:hunter2/x@localhost/db")]
    public async Task Bad_usage_exits_2_and_names_the_cause(string cause, params string[] arguments)
    {
        using var silo = new SiloProcess(arguments);
        ToolResult result = await silo.Process.WaitForExitAsync();
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, Assert.Single(result.Error.Split('\n')), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", result.Error + result.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("postgres://me:hunter2/x@localhost/db")]
    [InlineData("postgres://me:12/hunter2@localhost/db")]
    [InlineData("postgres://me:hunter2@localhost/db?hunter2")]
    [InlineData("postgress://me:hunter2@localhost/db")]
    [InlineData("Host=localhost Password=hunter2")]
    [InlineData("Host=localhost;Password=x;hunter2=y")]
    [InlineData("Host=localhost;Port=hunter2")]
    [InlineData("Password=hunter2")]
    public void A_mistyped_connection_is_refused_without_being_repeated(string text)
    {
        var refusal = Assert.Throws<JobException>(() => PostgresConnectionText.Parse(text));
        Assert.DoesNotContain("hunter2", refusal.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task HTTP_beyond_loopback_needs_TLS_or_consent()
    {
        Assert.Equal([IPAddress.Loopback], (await ParseAsync("--address", "192.0.2.1")).HttpAddresses);
        JobException refusal = await FailsAsync(JobProblem.Refused, () => ParseAsync("--http-address", "0.0.0.0"));
        Assert.Contains("--http-insecure", refusal.Message, StringComparison.Ordinal);
        Assert.False((await ParseAsync("--http-address", "0.0.0.0", "--http-insecure")).IsInsecure);
        await FailsAsync(JobProblem.Refused, () => ParseAsync("--address", "0.0.0.0", "--insecure"));

        // Only the arguments are read; nothing is started.
        static async Task<SiloSettings> ParseAsync(params string[] arguments)
        {
            SiloSettings read = null;
            await SiloCommandLine.Parse(arguments, settings => Task.FromResult(read = settings))
                .InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
            return read;
        }
    }

    [Fact]
    public void A_url_means_what_it_means_to_libpq()
    {
        NpgsqlConnectionStringBuilder read = PostgresConnectionText.Parse(
            "postgresql://m%40e:p%3Bw:d@[::1]:6543/my%20db?sslmode=verify-full&connect_timeout=3&application_name=x").Driver;
        Assert.Equal(
            ("::1", 6543, "m@e", "p;w:d", "my db", SslMode.VerifyFull, 3, "x"),
            (read.Host, read.Port, read.Username, read.Password, read.Database, read.SslMode, read.Timeout, read.ApplicationName));
        Assert.Equal("/run/postgresql", PostgresConnectionText.Parse("postgres:///db?host=/run/postgresql").Driver.Host);
    }

    [Theory]
    [InlineData("no command 'postgres://me:hun@ter2@db/x'", "no command 'postgres://me:***@db/x'")]
    [InlineData("bad: Host=a;PASSWORD = hun;ter2", "bad: Host=a;PASSWORD =***")]
    [InlineData("see http://localhost:8080/", "see http://localhost:8080/")]
    public void Passwords_are_hidden_in_messages(string message, string shown) => Assert.Equal(shown, Passwords.Hide(message));

    [Fact]
    public async Task Alone_it_serves_loopback_keeps_its_ports_and_stops_on_SIGTERM()
    {
        using var silo = new SiloProcess();
        await silo.UntilReadyAsync();
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        var ours = listeners.Where(listener => listener.Port == silo.SiloPort || listener.Port == silo.GatewayPort);
        Assert.Equal([IPAddress.Loopback, IPAddress.Loopback], ours.Select(listener => listener.Address));

        using var second = new SiloProcess("--gateway-port", $"{silo.GatewayPort}");
        ToolResult refused = await second.Process.WaitForExitAsync();
        Assert.Equal(3, refused.ExitCode);
        Assert.Contains("--gateway-port", refused.Error, StringComparison.Ordinal);

        await using (JobClient jobs = await (silo.Connection with { Gateways = $"localhost:{silo.GatewayPort}" }).ConnectAsync(Token))
        {
            JobStatus job = await jobs.FinishAsync(
                JobSubmission.Of(new ProofJob(new ProofRequest(BigInteger.Pow(10, 99) + 289)) { Label = "10^99+289" }));
            Assert.IsType<ProofOutcome.Prime>(await jobs.ReadOutcomeAsync(job));
        }

        silo.Process.Signal("TERM");
        ToolResult stopped = await silo.Process.WaitForExitAsync();
        Assert.True(stopped.ExitCode == 0 && stopped.Error.Contains("Draining", StringComparison.Ordinal), stopped.Error);
    }

    [Fact]
    public async Task A_client_waits_for_a_silo_that_is_starting()
    {
        using var silo = new SiloProcess();
        await using JobClient jobs = await silo.Connection.ConnectAsync(Token);
        Assert.Empty(await jobs.ListAsync(cancellation: Token));
    }

    [Fact]
    public async Task A_silo_that_is_told_to_stop_while_it_joins_exits_0()
    {
        await using RealCluster cluster = await RealCluster.StartAsync(1);

        // A newcomer cannot join while a member does not answer.
        cluster.Silos[0].Process.Signal("STOP");
        using var joining = new SiloProcess("--cluster", cluster.Database.Url);
        static IPEndPoint[] Listeners() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        await UntilAsync(() => Listeners().Any(listener => listener.Port == joining.SiloPort));
        Assert.DoesNotContain("Ready on", await joining.StopAsync(), StringComparison.Ordinal);
        cluster.Silos[0].Process.Signal("CONT");
    }

    [Fact]
    public async Task A_gateway_that_refuses_is_unreachable()
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await FailsAsync(JobProblem.Unreachable, () => new ClusterConnection { Gateways = $"{closed.LocalEndPoint}" }.ConnectAsync(Token));
        await FailsAsync(JobProblem.Refused, () => new ClusterConnection { Gateways = "localhost" }.ConnectAsync(Token));
    }
}
