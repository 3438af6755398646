using System.Text.Json;
using Downrun.Client.Parsing;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>The real console against a real silo: at its gateway, and through a proxy that adds a prefix to its HTTP port.</summary>
[Trait("Category", "Thorough")]
public sealed class ConsoleAsClientTests : IDisposable
{
    private readonly DownrunConsole _console = new();
    private readonly SiloProcess _silo = new();
    private Nginx _proxy;
    private string[] _place;

    public void Dispose()
    {
        _proxy?.Dispose();
        _silo.Dispose();
        _console.Dispose();
    }

    [Theory]
    [InlineData("--gateway")]
    [InlineData("--server")]
    public async Task A_long_proof_is_managed_from_consoles_that_come_and_go(string way)
    {
        await ConnectAsync(way);
        string id = Ask("prove", SamplePrimes.Endless, "--detach").Json().Text("id");
        using (RunningProcess watcher = _console.Start(["watch", id[..6], .. _place]))
        {
            await watcher.WaitForErrorLineAsync(@"\d+ step");
            watcher.Signal("TERM");
            Assert.Equal(130, (await watcher.WaitForExitAsync()).ExitCode);
        }

        Assert.Equal("running", Ask("status", id).Json().Text("state"));
        Assert.Equal("paused", Ask("pause", id).Json().Text("state"));
        Assert.Equal(3, Ask("watch", id).ExitCode);
        Assert.Equal(3, Ask("export", id).ExitCode);
        Assert.Equal(0, Ask("export", id, "--partial", "-o", "partial.json").ExitCode);
        Assert.Equal("running", Ask("resume", id).Json().Text("state"));
        Assert.Equal("cancelled", Ask("cancel", id).Json().Text("state"));
        Assert.Equal("deleted", Ask("delete", id).Json().Text("state"));
        Assert.Empty(Ask("list").JsonLines());
    }

    [Theory]
    [InlineData("--gateway")]
    [InlineData("--server")]
    public async Task Results_come_back_from_the_cluster_and_leave_no_local_state(string way)
    {
        await ConnectAsync(way);
        ToolResult result = Ask("prove", "--input", _console.Write("in.txt", "10^99+289\n2^128+1"), "--format", "pari");
        JsonElement[] lines = result.JsonLines();
        Assert.Equal((1, "prime", "composite"), (result.ExitCode, lines[0].Text("verdict"), lines[1].Text("verdict")));
        Assert.Equal([0, 1], lines.Select(line => Ask("watch", line.Text("id")).ExitCode));
        Assert.Equal(0, Ask("export", lines[0].Text("id"), "--format", "primo", "-o", "proof.out").ExitCode);
        Assert.Equal(0, _console.Run("verify", "proof.out", lines[0].Text("certificate"), "--number", "10^99+289").ExitCode);
        Assert.Equal("27", Ask("count", "--p", "19", "--a", "2", "--b", "1").Json().Text("order"));
        Assert.Equal("prime", Ask("prove", "--from", "proof.out").Json().Text("verdict"));
        JsonElement vetted =
            Ask("vet", Path.Combine(Repository.Root, "tests", "Vectors", "vetting", "dh-sound.pem"), "--security", "0").Json();
        Assert.True(vetted.GetProperty("sound").GetBoolean());
        Assert.Contains(Ask("list").JsonLines(), job => job.Number("digits") == vetted.Text("p").Length);
        Assert.False(Directory.Exists(_console.DataFolder));

        _silo.Process.Kill();
        await _silo.Process.WaitForExitAsync();
        ToolResult unreachable = Ask("prove", "7");
        Assert.Equal((3, ""), (unreachable.ExitCode, unreachable.Output));
        Assert.Contains(_place[1], unreachable.Error, StringComparison.Ordinal);
    }

    private async Task ConnectAsync(string way)
    {
        await _silo.UntilReadyAsync();
        if (way == "--server")
        {
            _proxy = new Nginx(_silo.HttpPort);
            await _proxy.UntilReadyAsync();
            _console.Variables["DOWNRUN_TOKEN"] = (await _silo.ClientAsync("alice", Role.Submitter)).Token;
        }

        _place = _proxy is null ? _silo.AtGateway : [way, _proxy.Url];
    }

    private ToolResult Ask(params string[] arguments) => _console.Run([.. arguments, .. _place, "--json"]);
}
