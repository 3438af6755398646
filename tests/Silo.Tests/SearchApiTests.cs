using System.Text.Json;
using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.Silo.Tests.Support;
using static System.Net.HttpStatusCode;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class SearchApiTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    [Fact]
    public async Task A_search_through_the_API_gives_its_finds_in_pages_and_their_certificates()
    {
        const string Body = """{"form": "10^29+k", "range": "k=1..12000", "prove": true, "format": "pari"}""";
        string id = (await team.Bob.PostAsync("/api/searches", Body)).Expect(Accepted).Text("id");
        Assert.Equal("search", (await team.Bob.FollowAsync(id)).Text("kind"));
        List<JsonElement> finds = [];
        for ((int after, int before) = (0, -1); finds.Count > before;)
        {
            JsonElement page = (await team.Viewer.GetAsync($"/api/jobs/{id}/finds?after={after}")).Expect(OK);
            (after, before) = (page.Number("next"), finds.Count);
            finds.AddRange(page.GetProperty("finds").EnumerateArray());
        }

        Assert.Equal(Pari.Run("forprime(p=10^29,10^29+12000,print(\"10^29+\",p-10^29))"), finds.Select(find => find.Text("expression")));
        Assert.Equal(finds.Count, (await team.Viewer.GetAsync($"/api/jobs/{id}/result")).Expect(OK).Number("finds"));
        string certificate = (await team.Viewer.GetAsync("/" + finds[^1].Text("certificate"))).Body;
        Assert.True(Pari.AcceptsCertificate(certificate));
        Assert.Contains($"{BigInteger.Pow(10, 29) + int.Parse(finds[^1].Text("at"), null)}", certificate, StringComparison.Ordinal);
        (await team.Viewer.GetAsync($"/certificates/{id}/pari?find=0-99999")).Expect(NotFound);

        // The console joins the same job.
        using var console = new DownrunConsole();
        string[] search = ["search", "10^29 + k", "--range", "k=1..12000", "--prove", "--format", "pari", .. team.Silo.AtGateway];
        Assert.Equal(id, console.Run([.. search, "--detach", "--json"]).Json().Text("id"));
    }

    [Fact]
    public async Task A_damaged_page_of_finds_is_searched_again_with_its_certificates()
    {
        const string Body = """{"form": "10^40+k", "range": "k=1..2000", "prove": true, "format": "pari"}""";
        string id = (await team.Bob.PostAsync("/api/searches", Body)).Expect(Accepted).Text("id");
        await team.Bob.FollowAsync(id);
        await team.Silo.Database.ForgeAsync(id, RowNames.Journal("results/0"), [0]);

        JsonElement[] finds = [.. (await team.Viewer.GetAsync($"/api/jobs/{id}/finds")).Expect(OK).GetProperty("finds").EnumerateArray()];
        Assert.Equal(Pari.Run("forprime(p=10^40,10^40+2000,print(p))"), finds.Select(find => find.Text("number")));
        string certificate = (await team.Viewer.GetAsync("/" + finds[0].Text("certificate"))).Body;
        Assert.True(Pari.AcceptsCertificate(certificate));
        Assert.Contains(finds[0].Text("number"), certificate, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"form": "10^9+k"}""", "'range'")]
    [InlineData("""{"form": "10^9+k", "range": "k=9..1"}""", "reversed")]
    [InlineData("""{"form": "k*2^n+1", "range": "k=1..9"}""", "more than one variable")]
    public async Task A_bad_search_is_refused_with_the_cause(string body, string cause)
    {
        var reply = await team.Bob.PostAsync("/api/searches", body);
        Assert.Contains(cause, reply.Expect(BadRequest).Text("detail"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Tests_and_factors_run_on_a_cluster()
    {
        using var console = new DownrunConsole();
        string file = console.Write("list.abcd", "ABCD 3*2^$a+1 [189]\n12\n1\n");
        ToolResult tests = console.Run(["test", "--input", file, "--method", "proth", "--json", .. team.Silo.AtGateway]);
        Assert.Equal(["prime", "prime", "composite"], tests.JsonLines().Select(line => line.Text("verdict")));

        string id = console.Run(["factor", "2^67-1", "--json", .. team.Silo.AtGateway]).Json().Text("id");
        JsonElement result = (await team.Viewer.GetAsync($"/api/jobs/{id}/result")).Expect(OK);
        Assert.Equal("""["193707721","761838257287"]""", result.GetProperty("factors").GetRawText());
        Assert.Contains("proth: ", (await team.Viewer.GetAsync("/")).Body, StringComparison.Ordinal);
    }
}
