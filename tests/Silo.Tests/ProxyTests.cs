using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class ProxyTests
{
    [Fact]
    public async Task A_command_outlasts_whatever_a_proxy_answers_during_a_rollout()
    {
        await using WebApplication proxy = MockServer.Create();
        var failures = new Queue<int>([404, 500, 522]);
        proxy.MapGet("/api/token", () => Results.Json(new { name = "alice", role = "viewer", release = Release.Name }));
        proxy.MapGet("/api/jobs", () => failures.TryDequeue(out int status)
            ? Results.Text("no backend", statusCode: status)
            : Results.Text("""{"jobs": [], "total": 0, "next": null}""", "application/json"));
        await proxy.StartAsync(Token);

        using var console = new DownrunConsole();
        console.Variables["DOWNRUN_TOKEN"] = "any";
        ToolResult listed = console.Run("list", "--server", proxy.Urls.Single());
        Assert.True(listed.ExitCode == 0, $"{listed}");
        Assert.Empty(failures);
    }
}
