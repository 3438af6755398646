using System.Net;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>A laptop's clock is set back when it wakes and learns the time.</summary>
[Trait("Category", "Thorough")]
public sealed class ClockTests
{
    [Fact]
    public async Task A_silo_takes_new_proofs_after_the_clock_has_stepped_back()
    {
        using var clock = new FakeClock();
        using var silo = new SiloProcess(clock.Variables);
        await silo.UntilReadyAsync();
        clock.Set(-200);

        var api = new ApiClient(silo.Url(""), silo.OwnerToken);
        string id = await api.StartAsync(SamplePrimes.Quick);
        Assert.Equal("done", (await api.FollowAsync(id)).Text("state"));
        Assert.Equal("prime", (await api.GetAsync($"/api/jobs/{id}/result")).Expect(HttpStatusCode.OK).Text("verdict"));
    }

    [Fact]
    public async Task The_proof_of_a_console_goes_on_after_the_clock_has_stepped_back()
    {
        using var clock = new FakeClock();
        using var console = new DownrunConsole();
        clock.Variables.ToList().ForEach(variable => console.Variables.Add(variable.Key, variable.Value));
        using RunningProcess proof = console.Start("prove", SamplePrimes.Lasting, "--threads", "1");
        int steps = 0;
        await Waiting.UntilAsync(async () => (steps = await SavedStepsAsync()) > 0);

        proof.Signal("STOP");
        clock.Set(-200);
        proof.Signal("CONT");
        await Waiting.UntilAsync(async () => await SavedStepsAsync() > steps + 5);

        async Task<int> SavedStepsAsync() => (await new DataFolder(console.DataFolder).ListAsync("", Waiting.Token)).Sum(job => job.Steps);
    }
}
