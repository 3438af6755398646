using System.Text.Json;
using Downrun.Silo.Tests.Support;
using static System.Net.HttpStatusCode;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>Jobs whose single items take minutes to days.</summary>
[Trait("Category", "Thorough")]
public sealed class HeavyJobTests
{
    private const string SmallPrime = "10^79+49";

    [Theory]
    [InlineData("searches", """{"form": "n!+1", "range": "n=150000..200000"}""")]
    [InlineData("proofs", """{"number": "10^50000+65859"}""", """{"number": "10^49999+91701"}""")]
    public async Task A_small_proof_ends_while_heavy_jobs_hold_every_thread(string route, params string[] requests)
    {
        using var silo = new SiloProcess("--threads", "2");
        ApiClient api = await ConnectAsync(silo);
        List<string> heavy = [];
        foreach (string request in requests)
        {
            heavy.Add((await api.PostAsync($"/api/{route}", request)).Expect(Accepted).Text("id"));
        }

        await UntilAsync(async () => (await silo.RequestAsync("/metrics")).Body.Split('\n').Any(
            line => line.StartsWith("downrun_threads_busy", StringComparison.Ordinal) && line.Split(' ')[1] == "2"));
        JsonElement small = await api.FollowAsync(await api.StartAsync(SmallPrime)).WaitAsync(Limit, Token);

        Assert.Equal(("done", "prime"), (small.Text("state"), small.Text("verdict")));
        foreach (string id in heavy)
        {
            Assert.Equal("running", (await StatusAsync(api, id)).Text("state"));
        }
    }

    [Fact]
    public async Task A_job_whose_silo_dies_three_times_before_it_saves_fails_and_can_be_resumed()
    {
        using var data = new TemporaryFolder();
        string id = null;
        for (int deaths = 0; deaths < 3; deaths++)
        {
            using var doomed = new SiloProcess("--data", data.Path);
            ApiClient client = await ConnectAsync(doomed, data.Path);
            id ??= await client.StartAsync("10^999999+593499");
            await UntilComputingAsync(client, id);
        }

        using var silo = new SiloProcess("--data", data.Path);
        ApiClient api = await ConnectAsync(silo, data.Path);
        JsonElement failed = await api.FollowAsync(id).WaitAsync(Limit, Token);
        Assert.Equal("failed", failed.Text("state"));
        Assert.Contains("died three times", $"{failed}", StringComparison.Ordinal);

        Assert.Equal("running", await api.StateAfterAsync(id, "resume"));
        await UntilComputingAsync(api, id);
    }

    private static async Task<ApiClient> ConnectAsync(SiloProcess silo, string data = null)
    {
        await silo.UntilReadyAsync();
        return new ApiClient(silo.Url(""), File.ReadAllText(Path.Combine(data ?? silo.DataPath, "owner.token")).Trim());
    }

    private static async Task<JsonElement> StatusAsync(ApiClient api, string id) => (await api.GetAsync($"/api/jobs/{id}")).Expect(OK);

    /// <summary>Long enough for the run to have noted whatever it saves at its start.</summary>
    private static async Task UntilComputingAsync(ApiClient api, string id)
    {
        await UntilAsync(async () => (await api.GetAsync("/metrics")).Body.Contains($"job_id=\"{id}\"", StringComparison.Ordinal));
        double start = await SecondsAsync();
        await UntilAsync(async () => await SecondsAsync() > start + 1);

        async Task<double> SecondsAsync() => (await StatusAsync(api, id)).GetProperty("seconds").GetDouble();
    }
}
