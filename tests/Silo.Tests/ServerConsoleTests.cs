using System.Text.Json;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Access;
using Downrun.Hosting.Security;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>What is particular to <c>--server</c>. <see cref="ConsoleAsClientTests"/> runs the commands through it.</summary>
[Trait("Category", "Thorough")]
public sealed class ServerConsoleTests(TeamSilo team) : IClassFixture<TeamSilo>, IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Refusals_name_their_cause()
    {
        _console.Variables["DOWNRUN_SERVER"] = team.Silo.Url("/tools/");
        Refuses(3, "DOWNRUN_TOKEN", "list");
        _console.Variables["DOWNRUN_TOKEN"] = team.Viewer.Token;
        Refuses(3, "role submitter", "prove", "7");
        Refuses(2, "has the id", "status", "0123456789abcdef");
        Refuses(3, "prefix", "list", "--server", team.Silo.Url("/elsewhere"));
        Refuses(2, "takes a URL", "list", "--server", team.Silo.Gateway);
        Refuses(2, "only one", "list", "--server", team.Silo.Url(""), "--gateway", team.Silo.Gateway);
        Assert.Contains(_console.DataFolder, _console.Run("list", "--data", _console.DataFolder).Error, StringComparison.Ordinal);
    }

    /// <summary>The server is given another name, and a proxy setting takes that name's requests to it.</summary>
    [Fact]
    public void The_token_leaves_loopback_in_the_clear_only_when_the_console_is_told_so()
    {
        _console.Variables["http_proxy"] = _console.Variables["HTTP_PROXY"] = team.Silo.Url("");
        _console.Variables["no_proxy"] = _console.Variables["NO_PROXY"] = "";
        _console.Variables["DOWNRUN_TOKEN"] = team.Viewer.Token;
        Refuses(2, "--insecure", "list", "--server", "http://downrun.invalid");
        Assert.Equal(0, _console.Run("list", "--server", "http://downrun.invalid", "--insecure").ExitCode);
    }

    [Fact]
    public async Task The_HTTP_port_serves_TLS_that_the_console_and_curl_verify()
    {
        string curl = Tool.Require("curl");
        PrivateAuthority.Create(_console.PathOf("ours"), DateTimeOffset.UtcNow.AddDays(1));
        PrivateAuthority.Create(_console.PathOf("theirs"), DateTimeOffset.UtcNow.AddDays(1));
        using var silo = new SiloProcess("--http-tls", _console.PathOf("ours/silo"));
        await silo.UntilReadyAsync();
        string url = $"https://localhost:{silo.HttpPort}";
        _console.Variables["DOWNRUN_TOKEN"] = (await silo.ClientAsync("alice", Role.Submitter)).Token;

        Assert.Equal(0, _console.Run("prove", "2^127-1", "--server", url, "--tls", "ours").ExitCode);
        Refuses(3, "authority", "list", "--server", url, "--tls", "theirs");
        Refuses(3, "authority", "list", "--server", url, "--insecure");
        ToolResult probe = Tool.Run(curl, ["-sS", "--noproxy", "*", "--cacert", _console.PathOf("ours/ca.crt"), $"{url}/readyz"]);
        Assert.Equal("ready\n", probe.Output);
    }

    [Fact]
    public async Task The_console_does_not_believe_a_false_proof_from_the_server()
    {
        _console.Variables["DOWNRUN_TOKEN"] = team.Alice.Token;
        JsonElement job = await team.Alice.FollowAsync(await team.Alice.StartAsync("2^128+51"));
        await ReplaceCertificateAsync(job.Text("id"), new Certificate(BigInteger.Pow(2, 128) + 51, []));
        Refuses(3, "does not verify", "prove", "2^128+51", "--server", team.Silo.Url(""));
    }

    [Fact]
    public async Task Requests_and_certificates_of_several_pages_pass_a_proxy_whole()
    {
        using var proxy = new Nginx(team.Silo.HttpPort);
        await proxy.UntilReadyAsync();
        var random = new Random(1);
        EllipticStep NextStep() => new(Next(), Next(), Next(), Next(), Next(), Next(), Next());
        ProofStep[] steps = [.. Enumerable.Range(0, 1300).Select(_ => NextStep())];
        var request = new ProofRequest(1_000_039) { KnownSteps = steps };
        JobSubmission submission = JobSubmission.Of(new ProofJob(request) { Label = "large" });
        Assert.InRange(submission.Request.Length, 2 * PagedRows.PageBytes, int.MaxValue);

        await using JobClient strict = await new ServerConnection(proxy.StrictUrl) { Token = team.Alice.Token }.ConnectAsync(Token);
        JobException refusal = await FailsAsync(JobProblem.Refused, () => strict.SubmitAsync(submission));
        Assert.Contains("proxy", refusal.Message, StringComparison.Ordinal);
        await using JobClient jobs = await new ServerConnection(proxy.Url) { Token = team.Alice.Token }.ConnectAsync(Token);
        JobStatus job = await jobs.EndOfAsync(await jobs.SubmitAsync(submission, Token));
        Assert.Equal(request.Id, (await jobs.ReadProofRequestAsync(job)).Id);

        // The steps prove nothing, and only stand in for a certificate of that size.
        job = await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(1_000_081))));
        await ReplaceCertificateAsync(job.Id, new Certificate(1_000_081, steps));
        Assert.Equal(steps, Assert.IsType<ProofOutcome.Prime>(await jobs.ReadOutcomeAsync(job)).Certificate.Steps);
        using var expected = new MemoryStream();
        CertificateWriter.Write(1_000_081, steps, CertificateFormat.Json, expected);
        var client = new ApiClient(proxy.Url, team.Viewer.Token);
        var download = await client.GetAsync($"/certificates/{job.Id}/json");
        Assert.Equal(System.Text.Encoding.ASCII.GetString(expected.ToArray()), download.Body);

        // Damage in the last page must not end as a download that looks whole.
        byte[] last = await team.Silo.Database.ReadAsync(job.Id, RowNames.ResultPage(2));
        await team.Silo.Database.ForgeAsync(job.Id, RowNames.ResultPage(2), [(byte)(last[0] ^ 1), .. last[1..]]);
        (await client.GetAsync($"/certificates/{job.Id}/json")).Expect(System.Net.HttpStatusCode.ServiceUnavailable);

        BigInteger Next() => new(random.GetItems<byte>([.. Enumerable.Range(1, 255).Select(value => (byte)value)], 1000), isUnsigned: true);
    }

    [Fact, Trait("Category", "Slow")]
    public async Task Watch_outlasts_a_restart_of_the_silo_behind_a_proxy()
    {
        using var first = new SiloProcess();
        using var proxy = new Nginx(first.HttpPort);
        await Task.WhenAll(first.UntilReadyAsync(), proxy.UntilReadyAsync());
        ApiClient alice = await first.ClientAsync("alice", Role.Submitter);
        _console.Variables["DOWNRUN_TOKEN"] = alice.Token;
        using RunningProcess watcher = _console.Start("watch", await alice.StartAsync(SamplePrimes.Lasting), "--server", proxy.Url);
        await watcher.WaitForErrorLineAsync(@"\d+ step");
        first.Process.Kill();
        await watcher.WaitForErrorLineAsync("reconnecting");

        using var second = new SiloProcess("--data", first.DataPath, "--http-port", $"{first.HttpPort}");
        ToolResult watched = await watcher.WaitForExitAsync();
        Assert.True(watched.ExitCode == 0 && watched.Output.Contains("is prime", StringComparison.Ordinal), $"{watched}");
    }

    private async Task ReplaceCertificateAsync(string id, Certificate certificate)
    {
        foreach ((int index, byte[] page) in PagedRows.Cut(OutcomeWire.Encode(new ProofOutcome.Prime(certificate, 0))).Index())
        {
            await team.Silo.Database.ForgeAsync(id, RowNames.ResultPage(index), page);
        }
    }

    private void Refuses(int code, string cause, params string[] arguments)
    {
        ToolResult result = _console.Run(arguments);
        bool namesCause = result.Error.Contains(cause, StringComparison.Ordinal);
        Assert.True(result is { Output: "" } && result.ExitCode == code && namesCause, $"{result}");
    }
}
