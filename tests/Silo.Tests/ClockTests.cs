using System.Net;
using Downrun.Grains.Tests.Support;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>What a laptop's clocks do.</summary>
[Trait("Category", "Thorough")]
public sealed class ClockTests
{
    [Fact]
    public async Task A_silo_takes_new_proofs_after_the_clock_has_stepped_back()
    {
        using var clock = new FakeClock(movesUptime: false);
        using var silo = new SiloProcess(clock.Variables);
        await silo.UntilReadyAsync();
        clock.Set(-200);

        var api = new ApiClient(silo.Url(""), silo.OwnerToken);
        string id = await api.StartAsync(SamplePrimes.Quick);
        Assert.Equal("done", (await api.FollowAsync(id)).Text("state"));
        Assert.Equal("prime", (await api.GetAsync($"/api/jobs/{id}/result")).Expect(HttpStatusCode.OK).Text("verdict"));
    }

    [Theory]
    [InlineData(-200, false)]
    [InlineData(3600, true)]
    public async Task The_proof_of_a_console_goes_on_after_a_sleep(int seconds, bool movesUptime)
    {
        using var clock = new FakeClock(movesUptime);
        using var console = new DownrunConsole();
        clock.Variables.ToList().ForEach(variable => console.Variables.Add(variable.Key, variable.Value));
        using RunningProcess proof = console.Start("prove", SamplePrimes.Lasting, "--threads", "1", "--json");
        await Waiting.UntilAsync(() => proof.HasExited || console.Run("list", "--json").Output.Contains("running", StringComparison.Ordinal));

        proof.Signal("STOP");
        clock.Set(seconds);
        proof.Signal("CONT");

        ToolResult end = await proof.WaitForExitAsync();
        Assert.True(end.ExitCode == 0, end.Error);
        Assert.Equal("prime", end.Json().Text("verdict"));
    }
}
