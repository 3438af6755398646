using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Text;
using System.Text.RegularExpressions;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>With default settings, whoever has the store has the cluster, and nobody else does.</summary>
[Trait("Category", "Thorough")]
public sealed class StrangerTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task Another_account_gets_nothing_at_the_gateway()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Only root can act as a second account.");
        using var silo = new SiloProcess();
        using var home = new TemporaryFolder();
        File.SetUnixFileMode(home.Path, (UnixFileMode)0b111_111_111);
        File.SetUnixFileMode(silo.DataPath, (UnixFileMode)0b111_101_101);
        string id = _console.Run(["prove", "101", "--json", .. silo.AtGateway]).Json().Text("id");
        string[][] ways = [["--data", home.Path], ["--data", silo.DataPath], ["--insecure"]];
        foreach (string[] way in ways)
        {
            var start = new ProcessStartInfo(DownrunConsole.Program, ["delete", id, "--gateway", silo.Gateway, .. way])
            {
                UserName = "nobody",
                WorkingDirectory = home.Path,
            };
            ToolResult refused = Tool.Run(start);
            Assert.Equal((3, ""), (refused.ExitCode, refused.Output));
        }

        Assert.Equal(0, _console.Run(["delete", id, .. silo.AtGateway]).ExitCode);
        await silo.Process.WaitForErrorLineAsync($"{id}: Delete by the console of root");
    }

    [Fact]
    public async Task Reading_over_HTTP_needs_a_token_and_the_owner_has_one_from_the_start()
    {
        using var silo = new SiloProcess();
        await silo.UntilReadyAsync();
        foreach (string path in new[] { "/", "/api/jobs", "/api/silos", "/certificates/0/json" })
        {
            (await new ApiClient(silo.Url(""), null).GetAsync(path)).Expect(HttpStatusCode.Unauthorized);
        }

        var owner = new ApiClient(silo.Url(""), silo.OwnerToken);
        string id = await owner.StartAsync(SamplePrimes.Endless);
        Assert.Equal("paused", await owner.StateAfterAsync(id, "pause"));
        (await owner.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(HttpStatusCode.Conflict);
        (await owner.SendAsync("DELETE", $"/api/jobs/{id[..3]}?force=true")).Expect(HttpStatusCode.Conflict);
        (await owner.SendAsync("DELETE", $"/api/jobs/{id[..4]}?force=true")).Expect(HttpStatusCode.NoContent);

        string log = await silo.StopAsync();
        Assert.Matches($@"(?s){Regex.Escape(silo.DataPath)}.owner\.token.*{id}: Pause by \(owner\).*{id}: Delete by \(owner\)", log);
        Assert.DoesNotContain(silo.OwnerToken, log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_data_folder_has_credentials_for_each_cluster_until_its_secrets_are_reset()
    {
        using var database = new PostgresServer();
        using var alone = new SiloProcess();
        using var member = new SiloProcess("--cluster", database.Url, "--data", alone.DataPath);
        await Task.WhenAll(alone.UntilReadyAsync(), member.UntilReadyAsync());
        Assert.All([alone, member], silo => Assert.Equal(0, List(silo, alone.DataPath)));

        await member.StopAsync();
        Assert.Equal(0, Tool.Run(SiloProcess.StartInfo("reset-secrets", "--cluster", database.Url)).ExitCode);
        using var renewed = new SiloProcess("--cluster", database.Url);
        await renewed.UntilReadyAsync();
        Assert.Equal((3, 0), (List(renewed, alone.DataPath), List(renewed, renewed.DataPath)));

        int List(SiloProcess silo, string data) => _console.Run("list", "--gateway", silo.Gateway, "--data", data).ExitCode;
    }

    [Fact]
    public async Task A_lone_silo_whose_folder_is_removed_writes_it_again_and_ends()
    {
        using var silo = new SiloProcess();
        string id = _console.Run(["prove", "101", "--json", .. silo.AtGateway]).Json().Text("id");
        Directory.Delete(silo.DataPath, recursive: true);
        ToolResult ended = await silo.Process.WaitForExitAsync();
        Assert.True(ended.ExitCode == 3 && ended.Error.Contains("was written there again", StringComparison.Ordinal), $"{ended}");
        Assert.Equal(id, _console.Run("list", "--json", "--data", silo.DataPath).Json().Text("id"));
    }

    [Theory]
    [InlineData("", false, false)]
    [InlineData("?require_auth=!md5", false, false)]
    [InlineData("?sslmode=require", true, false)]
    [InlineData("?require_auth=password", false, true)]
    public async Task A_stand_in_for_the_database_is_sent_the_password_only_on_request(string query, bool hasTls, bool isSent)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Task<string> heard = AskForPasswordAsync(listener, hasTls);
        ToolResult result =
            await Task.Run(() => _console.Run("list", "--cluster", $"postgres://me:hunter2@{listener.LocalEndpoint}/d{query}"));
        Assert.Equal(isSent, (await heard.WaitAsync(Limit, Token)).Contains("hunter2", StringComparison.Ordinal));
        Assert.Equal((3, !isSent), (result.ExitCode, result.Error.Contains("require_auth=password", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("postgres://db.example/d", Npgsql.SslMode.VerifyFull)]
    [InlineData("Host=localhost,192.0.2.1", Npgsql.SslMode.VerifyFull)]
    [InlineData("postgres://localhost/d?hostaddr=192.0.2.1", Npgsql.SslMode.VerifyFull)]
    [InlineData("postgres://db.example/d?sslmode=disable", Npgsql.SslMode.Disable)]
    [InlineData("postgres://localhost,[::1]/d", Npgsql.SslMode.Prefer)]
    public void A_database_beyond_loopback_is_verified_by_default(string text, Npgsql.SslMode mode) =>
        Assert.Equal(mode, PostgresConnectionText.Parse(text, _ => null).Driver.SslMode);

    [Fact]
    public async Task Silos_in_two_network_namespaces_form_a_cluster_under_TLS_from_the_database_alone()
    {
        using var network = new TwoNamespaces();
        using var database = new PostgresServer();
        string[] cluster = ["--cluster", database.SocketUrl];
        using SiloProcess first = network.StartSilo(0, cluster), second = network.StartSilo(1, cluster);
        await first.Process.WaitForErrorLineAsync($"Silo {TwoNamespaces.AddressOf(1)}:.* has joined");

        ToolResult proof = network.Run(1, [DownrunConsole.Program, "prove", SamplePrimes.Quick, "-o", "/dev/null", .. cluster]);
        Assert.True(proof.ExitCode == 0, $"{proof}");
        foreach (int port in new[] { second.SiloPort, second.GatewayPort })
        {
            ToolResult handshake =
                network.Run(0, [Tool.Require("openssl"), "s_client", "-connect", $"{TwoNamespaces.AddressOf(1)}:{port}"]);
            Assert.Contains("Downrun authority", handshake.Output, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task The_local_cluster_keeps_its_proofs_and_its_consoles_need_no_option()
    {
        new PostgresServer().Dispose();
        using var folder = new TemporaryFolder();
        int port = Ports.NextOf(count: 22);
        var start = new ProcessStartInfo(Path.Combine(Repository.Root, "deploy", "local-cluster.sh"), ["1", folder.Path])
        {
            Environment =
            {
                ["DOWNRUN_SILO"] = SiloProcess.Program,
                ["DOWNRUN_DATA"] = _console.DataFolder,
                ["DOWNRUN_FIRST_PORT"] = $"{port}",
            },
        };
        foreach (string[] command in new string[][] { ["prove", "101", "--detach"], ["list"] })
        {
            using var cluster = new RunningProcess(start);
            await cluster.WaitForErrorLineAsync("Ready on");
            ToolResult result = _console.Run([.. command, "--json", "--gateway", $"127.0.0.1:{port + 1}"]);
            cluster.Signal("TERM");
            Assert.Contains($"kept in {folder.Path}", (await cluster.WaitForExitAsync()).Output, StringComparison.Ordinal);
            Assert.Equal("101", result.Json().Text("label"));
        }
    }

    /// <summary>Plays a server that asks for the password in the clear, and returns the answer.</summary>
    private static async Task<string> AskForPasswordAsync(TcpListener listener, bool hasTls)
    {
        byte[] buffer = new byte[1024];
        using TcpClient client = await listener.AcceptTcpClientAsync(Token);
        Stream stream = client.GetStream();
        await stream.ReadExactlyAsync(buffer.AsMemory(0, 8), Token);
        await stream.WriteAsync(hasTls ? "S"u8.ToArray() : "N"u8.ToArray(), Token);
        if (hasTls)
        {
            var secured = new System.Net.Security.SslStream(stream);
            await secured.AuthenticateAsServerAsync(PrivateAuthority.Create(DateTimeOffset.UtcNow.AddDays(1)).IssueForSilo().Certificate);
            stream = secured;
        }

        _ = await stream.ReadAsync(buffer, Token);
        await stream.WriteAsync("R\0\0\0\b\0\0\0\u0003"u8.ToArray(), Token);
        return Encoding.Latin1.GetString(buffer, 0, await stream.ReadAsync(buffer, Token));
    }
}
