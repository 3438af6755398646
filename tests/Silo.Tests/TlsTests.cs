using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Security;
using Downrun.Silo.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class TlsTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public TlsTests()
    {
        PrivateAuthority.Create(PathOf("ours"), DateTimeOffset.UtcNow.AddDays(10));
        PrivateAuthority.Create(PathOf("theirs"), DateTimeOffset.UtcNow.AddDays(10));
    }

    public void Dispose() => _console.Dispose();

    [Fact]
    public void One_command_creates_certificates_that_OpenSSL_accepts_and_never_replaces_them()
    {
        Assert.Equal(0, Tool.Run(SiloProcess.StartInfo("create-tls", PathOf("new"))).ExitCode);
        Assert.True(Accepts("silo", "sslserver"));
        Assert.True(Accepts("silo", "sslclient"));
        Assert.True(Accepts("client", "sslclient"));
        Assert.False(Accepts("client", "sslserver"));
        using X509Certificate2 server = X509CertificateLoader.LoadCertificateFromFile(PathOf("new/silo/tls.crt"));
        Assert.InRange((server.NotAfter.ToUniversalTime() - server.NotBefore.ToUniversalTime()).TotalDays, 365, 825);
        foreach (string file in new[] { "ca.key", "silo/tls.key", "client/tls.key" })
        {
            const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(PathOf($"new/{file}")) == OwnerOnly, file);
        }

        string key = _console.Read("new/ca.key");
        Assert.Equal(2, Tool.Run(SiloProcess.StartInfo("create-tls", PathOf("new"))).ExitCode);
        Assert.Equal(key, _console.Read("new/ca.key"));

        bool Accepts(string holder, string purpose)
        {
            string authority = PathOf("new/ca.crt"), certificate = PathOf($"new/{holder}/tls.crt");
            string[] arguments = ["verify", "-x509_strict", "-purpose", purpose, "-CAfile", authority, certificate];
            return Tool.Run(Tool.Require("openssl"), arguments).ExitCode == 0;
        }
    }

    [Fact]
    public async Task Only_a_console_with_a_certificate_of_the_authority_is_served()
    {
        using var silo = new SiloProcess("--tls", PathOf("ours/silo"));
        await silo.Process.WaitForErrorLineAsync("warn: .*certificate expires on");
        await silo.UntilReadyAsync();
        Assert.Equal("prime", Prove("10^99+289", "--tls", "ours/client").Json().Text("verdict"));

        // The stranger trusts our authority too, so it is the silo that refuses.
        File.AppendAllText(PathOf("theirs/client/ca.crt"), _console.Read("ours/ca.crt"));
        foreach (ToolResult refused in new[] { Prove("101"), Prove("103", "--tls", "theirs/client") })
        {
            Assert.Equal((3, ""), (refused.ExitCode, refused.Output));
            Assert.Contains("TLS", refused.Error, StringComparison.Ordinal);
        }

        _console.Variables["DOWNRUN_TLS"] = "ours/client";
        Assert.Single(_console.Run("list", "--gateway", silo.Gateway, "--json").JsonLines());
        string log = await silo.StopAsync();
        Assert.Contains("Authentication failed", log, StringComparison.Ordinal);
        Assert.DoesNotContain(" at System.", log, StringComparison.Ordinal);

        ToolResult Prove(params string[] arguments) => _console.Run(["prove", .. arguments, "--gateway", silo.Gateway, "--json"]);
    }

    [Fact]
    public async Task Each_port_admits_only_the_certificates_meant_for_it()
    {
        using var silo = new SiloProcess("--tls", PathOf("ours/silo"));
        await silo.UntilReadyAsync();
        var admitted = new List<(string Holder, bool AsSilo, bool AsClient)>();
        foreach (string holder in new[] { null, "ours/silo", "ours/client", "theirs/silo", "theirs/client" })
        {
            X509Certificate2 certificate = holder is null ? null : TlsCredentials.ReadForClient(PathOf(holder)).Certificate;
            admitted.Add((holder, await IsGreetedAsync(silo.SiloPort, certificate), await ConnectsAsync(silo.GatewayPort, certificate)));
        }

        Assert.Equal([("ours/silo", true, true), ("ours/client", false, true)], admitted.Where(entry => entry.AsSilo || entry.AsClient));
    }

    [Fact]
    public async Task A_console_refuses_a_silo_of_another_authority()
    {
        File.AppendAllText(PathOf("theirs/silo/ca.crt"), _console.Read("ours/ca.crt"));
        using var silo = new SiloProcess("--tls", PathOf("theirs/silo"));
        await silo.UntilReadyAsync();
        Assert.Equal(3, _console.Run("list", "--gateway", silo.Gateway, "--tls", "ours/client").ExitCode);

        // With both authorities trusted on both sides, as during a rotation, it is served.
        File.AppendAllText(PathOf("ours/client/ca.crt"), _console.Read("theirs/ca.crt"));
        Assert.Equal(0, _console.Run("list", "--gateway", silo.Gateway, "--tls", "ours/client").ExitCode);
    }

    [Theory]
    [InlineData("has no tls.crt", "ours", null, null)]
    [InlineData("has no ca.crt", "nowhere", null, null)]
    [InlineData("not a silo's", "ours/client", null, null)]
    [InlineData("not signed by", "ours/silo", "ca.crt", "theirs/ca.crt")]
    [InlineData("ca.crt holds no PEM certificate", "ours/silo", "ca.crt", "ours/ca.key")]
    [InlineData("key of tls.crt", "ours/silo", "tls.key", "ours/client/tls.key")]
    [InlineData("PEM certificates", "ours/silo", "tls.crt", "ours/ca.key")]
    [InlineData("expired", "old/silo", null, null)]
    public void An_unusable_folder_is_refused_with_the_cause(string cause, string folder, string? replaced, string? replacement)
    {
        PrivateAuthority.Create(PathOf("old"), DateTimeOffset.UtcNow.AddHours(-1));
        if (replaced is not null)
        {
            File.Copy(PathOf(replacement), PathOf($"{folder}/{replaced}"), overwrite: true);
        }

        Assert.Contains(
            cause, Assert.Throws<JobException>(() => TlsCredentials.ReadForSilo(PathOf(folder))).Message, StringComparison.Ordinal);
    }

    /// <summary>A plain Orleans client, since the console would not offer TLS without a certificate.</summary>
    private static async Task<bool> ConnectsAsync(int port, X509Certificate2 certificate)
    {
        await using ServiceProvider services = new ServiceCollection().AddLogging().AddOrleansClient(client => client
            .Configure<ClusterOptions>(ClusterIdentity.Apply)
            .UseStaticClustering(new IPEndPoint(IPAddress.Loopback, port))
            .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
            .UseTls(options =>
            {
                options.LocalCertificate = certificate;
                options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = TlsCredentials.SiloName;
                options.AllowAnyRemoteCertificate();
            })).BuildServiceProvider();
        var lifetime = (IHostedService)services.GetRequiredService<IClusterClient>();
        Exception failure = await Record.ExceptionAsync(() => lifetime.StartAsync(Token));
        await lifetime.StopAsync(Token);
        return failure is null;
    }

    private string PathOf(string name) => _console.PathOf(name);

    /// <summary>On its silo port a silo speaks first. In TLS 1.3 a client learns of its refusal only after the handshake.</summary>
    private async Task<bool> IsGreetedAsync(int port, X509Certificate2 certificate)
    {
        using var socket = new TcpClient("127.0.0.1", port);
        await using var stream = new SslStream(socket.GetStream());
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = TlsCredentials.SiloName,
            CertificateChainPolicy = TlsCredentials.ReadForClient(PathOf("ours/client")).Trust(TlsCredentials.ServerUsage),
            ClientCertificates = certificate is null ? null : [certificate],
        };
        try
        {
            await stream.AuthenticateAsClientAsync(options, Token);
            return await stream.ReadAsync(new byte[1], Token).AsTask().WaitAsync(Limit) > 0;
        }
        catch (Exception failure) when (failure is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
