using System.Text;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Tests.Support;
using static System.Net.HttpStatusCode;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class TokenTests
{
    [Fact]
    public async Task Tokens_are_made_and_revoked_and_only_their_hashes_are_stored()
    {
        using var silo = new SiloProcess();
        await silo.UntilReadyAsync();
        var nobody = new ApiClient(silo.Url(""), null);
        (await nobody.ProveAsync("7")).Expect(Unauthorized);

        ToolResult created = silo.RunCommand("create-token", "alice", "--role", "submitter");
        var alice = new ApiClient(silo.Url(""), created.Output.TrimEnd('\n'));
        Assert.Matches(@"^downrun_[\w-]{43}$", alice.Token);
        string id = (await alice.FollowAsync(await alice.StartAsync("7"))).Text("id");
        (await nobody.GetAsync("/api/jobs")).Expect(Unauthorized);
        Assert.Matches(@"^alice +submitter +\d{4}-\d\d-\d\d\n$", silo.RunCommand("list-tokens").Output);

        string[][] mistakes =
        [
            ["create-token", "alice", "--role", "admin"], ["create-token", "a b", "--role", "admin"],
            ["create-token", "bob", "--role", "boss"], ["create-token", "bob"], ["revoke-token", "bob"],
        ];
        Assert.All(mistakes.Select(silo.RunCommand), refused => Assert.Equal((2, ""), (refused.ExitCode, refused.Output)));

        // The last token's end opens nothing, and its successor has its jobs.
        Assert.Equal(0, silo.RunCommand("revoke-token", "alice").ExitCode);
        await UntilAsync(async () => (await alice.GetAsync("/api/jobs")).Status == Unauthorized);
        (await nobody.GetAsync("/")).Expect(Unauthorized);
        ApiClient successor = await silo.ClientAsync("alice", Role.Submitter);
        (await successor.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(NoContent);

        string log = await silo.StopAsync();
        string stored = string.Concat(Directory.GetFiles(silo.DataPath).Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file))));
        Assert.Contains("alice", stored, StringComparison.Ordinal);
        Assert.All([alice.Token, successor.Token], token => Assert.DoesNotContain(
            token["downrun_".Length..], log + stored, StringComparison.Ordinal));
    }

    [Fact, Trait("Category", "Slow")]
    public async Task A_revocation_holds_on_every_silo_ends_its_streams_and_is_not_outlasted_without_the_database()
    {
        await using RealCluster cluster = await RealCluster.StartAsync(2);
        ToolResult Run(params string[] arguments) => Tool.Run(SiloProcess.StartInfo([.. arguments, "--cluster", cluster.Database.Url]));
        ApiClient[] ClientsOf(string name) => Run("create-token", name, "--role", "admin").Output.Trim() is var token
            ? [.. cluster.Silos.Select(silo => new ApiClient(silo.Url(""), token))]
            : [];
        (ApiClient[] alice, ApiClient[] bob) = (ClientsOf("alice"), ClientsOf("bob"));
        Task<System.Text.Json.JsonElement> stream = alice[1].FollowAsync(await alice[0].StartAsync(SamplePrimes.Endless));
        (await alice[1].GetAsync("/api/token")).Expect(OK);

        Assert.Equal(0, Run("revoke-token", "alice").ExitCode);
        await Task.Delay(TimeSpan.FromSeconds(10), Token);
        Assert.All(await Task.WhenAll(alice.Select(client => client.GetAsync("/api/token"))), answer => answer.Expect(Unauthorized));
        Assert.Equal("running", (await stream).Text("state"));

        (await bob[0].GetAsync("/api/token")).Expect(OK);
        cluster.Database.Stop();
        await Task.Delay(TimeSpan.FromSeconds(10), Token);
        (await bob[0].GetAsync("/api/token")).Expect(ServiceUnavailable);
    }
}
