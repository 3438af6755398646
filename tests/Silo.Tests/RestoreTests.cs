using System.Net;
using System.Text.Json;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class RestoreTests
{
    /// <summary>It runs the commands of the manual, while the original goes on.</summary>
    [Fact]
    public async Task A_restored_backup_is_a_cluster_of_its_own_and_goes_on_with_its_jobs()
    {
        using var server = new PostgresServer();
        using var original = new SiloProcess("--cluster", server.Url);
        await original.UntilReadyAsync();
        var live = new ApiClient(original.Url(""), original.OwnerToken);
        string running = await live.StartAsync(SamplePrimes.Lasting);
        int saved = 0;
        await UntilAsync(async () => (saved = (await JobAsync(live, running)).Number("steps")) > 0);

        string copyUrl = server.Url[..server.Url.LastIndexOf('/')] + "/restored";
        using var console = new DownrunConsole { Variables = { ["OLD"] = server.Url, ["NEW"] = copyUrl } };
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "operations.md"));
        string commands = manual.Split("## Restoring a backup")[1].Split("```sh")[1].Split("```")[0];
        ToolResult restored = console.RunInShell($"set -e; PATH={server.PathOf("")}:$PATH\n{commands}");
        Assert.True(restored.ExitCode == 0, restored.Error);
        Assert.Equal("paused", await live.StateAfterAsync(running, "pause"));

        using var second = new SiloProcess("--cluster", copyUrl);
        await second.UntilReadyAsync();
        var copy = new ApiClient(second.Url(""), original.OwnerToken);
        await second.Process.WaitForErrorLineAsync("runs here");
        JsonElement resumed = await JobAsync(copy, running);
        Assert.Equal("running", resumed.Text("state"));
        Assert.InRange(resumed.Number("resumedSteps"), saved, int.MaxValue);
        Assert.Equal("paused", await copy.StateAfterAsync(running, "pause"));

        foreach ((ApiClient own, ApiClient other, string prime) in new[] { (live, copy, "10^29+319"), (copy, live, "10^39+3") })
        {
            string id = await own.StartAsync(prime);
            Assert.Equal("prime", (await own.FollowAsync(id)).Text("verdict"));
            (await other.GetAsync($"/api/jobs/{id}")).Expect(HttpStatusCode.NotFound);
        }

        Assert.DoesNotContain("has joined", await second.StopAsync(), StringComparison.Ordinal);
        Assert.DoesNotContain("has joined", await original.StopAsync(), StringComparison.Ordinal);
    }

    private static async Task<JsonElement> JobAsync(ApiClient api, string id) =>
        (await api.GetAsync($"/api/jobs/{id}")).Expect(HttpStatusCode.OK);
}
