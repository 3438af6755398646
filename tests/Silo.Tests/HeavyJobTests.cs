using System.Text.Json;
using System.Text.RegularExpressions;
using Downrun.Silo.Tests.Support;
using static System.Net.HttpStatusCode;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>Jobs whose single items take minutes to days.</summary>
[Trait("Category", "Thorough")]
public sealed class HeavyJobTests
{
    private const string SmallPrime = "10^79+49";

    /// <summary>After its trial division, the factoring seeks its number's form in one item of several minutes.</summary>
    [Fact]
    public async Task A_small_proof_ends_while_a_heavy_job_holds_every_thread()
    {
        using var silo = new SiloProcess("--threads", "1");
        ApiClient api = await ConnectAsync(silo);
        string heavy = (await api.PostAsync("/api/factorings", """{"number": "10^499999+7^500000+2"}""")).Expect(Accepted).Text("id");
        await UntilAsync(async () => (await silo.RequestAsync("/metrics")).Body is var metrics
            && Regex.IsMatch(metrics, @"(?m)^downrun_work_items_total\S* 1")
            && Regex.IsMatch(metrics, @"(?m)^downrun_threads_busy\S* 1"));
        JsonElement small = await api.FollowAsync(await api.StartAsync(SmallPrime)).WaitAsync(Limit, Token);

        Assert.Equal(("done", "prime"), (small.Text("state"), small.Text("verdict")));
        Assert.Equal("running", (await StatusAsync(api, heavy)).Text("state"));
    }

    /// <summary>The limit leaves a silo a little more memory than it has without a job, and this job saves nothing for long.</summary>
    [Fact]
    public async Task A_job_whose_silo_dies_three_times_before_it_saves_fails_and_can_be_resumed()
    {
        using var data = new TemporaryFolder();
        (string id, long? memoryLimit) = (null, null);
        for (int deaths = 0; deaths < 3; deaths++)
        {
            using var doomed = new SiloProcess("--data", data.Path);
            ApiClient client = await ConnectAsync(doomed, data.Path);
            memoryLimit ??= doomed.Process.ResidentBytes + (10 << 20);
            id ??= await client.StartAsync("10^999999+593499");
            await UntilComputingAsync(client, id);
            await UntilAsync(() => doomed.Process.ResidentBytes > memoryLimit);
            doomed.Process.Kill();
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
