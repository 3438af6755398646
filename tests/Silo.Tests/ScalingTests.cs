using System.Net;
using System.Text.RegularExpressions;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

[Trait("Category", "Slow")]
public sealed class ScalingTests
{
    private const int Jobs = 6;

    [Fact]
    public async Task No_job_restarts_while_other_silos_join_leave_and_are_killed()
    {
        using var database = new PostgresServer();
        using var home = new SiloProcess("--cluster", database.Url);
        await home.UntilReadyAsync();
        var api = new ApiClient(home.Url(""), home.OwnerToken);
        List<string> jobs = [];
        for (int i = 1; i <= Jobs; i++)
        {
            string search = $$"""{"form": "10^299+k", "range": "k={{i}}..1000000000"}""";
            jobs.Add((await api.PostAsync("/api/searches", search)).Expect(HttpStatusCode.Accepted).Text("id"));
        }

        foreach (string signal in new[] { "TERM", "KILL", "TERM" })
        {
            using var passing = new SiloProcess("--cluster", database.Url);
            await passing.UntilReadyAsync();
            await home.Process.WaitForErrorLineAsync($"{passing.Address} has joined");
            passing.Process.Signal(signal);
            await home.Process.WaitForErrorLineAsync($"{passing.Address} has left");
        }

        foreach (string id in jobs)
        {
            Assert.Equal("cancelled", await api.StateAfterAsync(id, "cancel"));
        }

        string log = await home.StopAsync();
        Assert.Equal(Jobs, Regex.Count(log, "runs here"));
        Assert.Equal(Jobs, Regex.Count(log, "has left off at step [0-9]+: Cancelled"));
    }
}
