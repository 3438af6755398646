using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Tests.Support;
using Downrun.Silo.Web;
using static System.Net.HttpStatusCode;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

public sealed class ApiTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    /// <summary>The routes come from the OpenAPI document, so a new one is tried too. What each needs is stated here.</summary>
    [Fact]
    public async Task Every_route_is_tried_with_every_role_with_no_token_and_with_a_revoked_one()
    {
        var nobody = new ApiClient(team.Silo.Url(""), null);
        ApiClient revoked = await team.Silo.ClientAsync("former", Role.Admin);
        (await revoked.GetAsync("/api/jobs")).Expect(OK);
        Assert.Equal(0, team.Silo.RunCommand("revoke-token", "former").ExitCode);
        await UntilAsync(async () => (await revoked.GetAsync("/api/jobs")).Status == Unauthorized);

        (string Method, string Path)[] routes =
        [
            .. from path in (await nobody.GetAsync("/openapi/v1.json")).Expect(OK).GetProperty("paths").EnumerateObject()
               from operation in path.Value.EnumerateObject()
               select (operation.Name.ToUpperInvariant(), path.Name),
            ("GET", "/"),
        ];
        string[] contract =
        [
            "POST /api/proofs", "POST /api/counts", "GET /api/jobs", "GET /api/jobs/{id}", "GET /api/jobs/{id}/events",
            "POST /api/jobs/{id}/pause", "POST /api/jobs/{id}/resume", "POST /api/jobs/{id}/cancel", "DELETE /api/jobs/{id}",
            "GET /certificates/{id}/{format}",
        ];
        Assert.Empty(contract.Except(routes.Select(route => $"{route.Method} {route.Path}")));

        // Alice has submitted the job, and Bob has not.
        (ApiClient Client, int Rank)[] callers =
        [
            (nobody, 0), (revoked, 0), (new ApiClient(team.Silo.Url(""), "downrun_unknown"), 0), (team.Viewer, 1),
            (new ApiClient(team.Silo.Url(""), TeamSilo.StatusToken), 1), (team.Bob, 2), (team.Alice, 3), (team.Admin, 3),
        ];
        foreach ((string method, string template) in routes)
        {
            bool changesJob = method is "POST" or "DELETE" && template.Contains("{id}", StringComparison.Ordinal);
            int needed = method is "GET" or "HEAD" ? 1 : changesJob ? 3 : 2;
            foreach ((ApiClient client, int rank) in callers)
            {
                string id = (await team.Alice.FollowAsync(await team.Alice.StartAsync("1000003"))).Text("id");
                string path = template.Replace("{id}", id, StringComparison.Ordinal).Replace("{format}", "json", StringComparison.Ordinal);
                path = path.Replace("{index}", "0", StringComparison.Ordinal);
                ApiAnswer answer = await client.SendAsync(method, path + "?name=record&kind=proof", needed == 2 ? "{}" : null);

                // The empty object gets as far as being read. The page of a finished job is not wanted, which is no error.
                bool isPage = template.Contains("/pages/", StringComparison.Ordinal);
                HttpStatusCode[] allowed = needed == 2 && !isPage ? [BadRequest] : [OK, NoContent];
                HttpStatusCode[] expected = rank == 0 ? [Unauthorized] : rank < needed ? [Forbidden] : allowed;
                Assert.True(expected.Contains(answer.Status), $"{method} {template} as caller {rank}: {answer}");
                Assert.True(
                    answer.Status < BadRequest || answer.ContentType == "application/problem+json", $"{method} {template}: {answer}");
                Assert.Equal(rank == 0, answer.Headers.WwwAuthenticate.Count > 0);
            }
        }
    }

    [Fact]
    public async Task A_proof_is_submitted_followed_and_fetched_and_is_the_one_that_the_console_names()
    {
        const string Body = """{"number": "10^119+69", "format": "pari", "method": "ecpp"}""";
        ApiAnswer accepted = await team.Alice.PostAsync("/tools/api/proofs", Body);
        string id = accepted.Expect(Accepted).Text("id");
        Assert.Equal(
            team.Silo.Url($"/tools/api/jobs/{id}"), $"{new Uri(new Uri(team.Silo.Url("/tools/api/proofs")), accepted.Headers.Location)}");
        Assert.Equal("prime", (await team.Viewer.FollowAsync(id)).Text("verdict"));
        Assert.Equal(id, (await team.Bob.PostAsync("/api/proofs", Body)).Expect(Accepted).Text("id"));

        using var console = new DownrunConsole();
        JsonElement status =
            console.Run(["prove", "10^119+69", "--method", "ecpp", "--detach", .. team.Silo.AtGateway, "--json"]).Json();
        JsonElement job = (await team.Viewer.GetAsync($"/api/jobs/{id[..8]}")).Expect(OK);
        Assert.All(
            status.EnumerateObject(), field => Assert.True(JsonElement.DeepEquals(field.Value, job.GetProperty(field.Name)), field.Name));
        Assert.Equal("""["alice","bob"]""", job.GetProperty("submitters").GetRawText());
        Assert.True(Pari.AcceptsCertificate((await team.Viewer.GetAsync($"/certificates/{id}/pari")).Body));

        string composite =
            (await team.Alice.PostAsync("/api/proofs", """{"number": 1000000000000000000001}""")).Expect(Accepted).Text("id");
        await team.Alice.FollowAsync(composite);
        Assert.Equal("7", (await team.Viewer.GetAsync($"/api/jobs/{composite}/result")).Expect(OK).Text("factor"));
    }

    [Fact]
    public async Task A_count_agrees_with_PARI()
    {
        string id = (await team.Bob.PostAsync("/api/counts", """{"p": "2^61-1", "a": -3, "b": "5"}""")).Expect(Accepted).Text("id");
        Assert.Equal("count", (await team.Bob.FollowAsync(id)).Text("kind"));
        string order = (await team.Bob.GetAsync($"/api/jobs/{id}/result")).Expect(OK).Text("order");
        Assert.Equal([order], Pari.Run("print(ellcard(ellinit([-3, 5], 2^61-1)))"));
        (await team.Bob.PostAsync("/api/counts", """{"p": 21, "a": 1, "b": 1}""")).Expect(BadRequest);
    }

    [Fact]
    public async Task Neither_of_two_submitters_can_take_the_job_from_the_other()
    {
        string id = await team.Alice.StartAsync(SamplePrimes.Endless);
        Assert.Equal(id, await team.Bob.StartAsync(SamplePrimes.Endless));
        Assert.Equal("running", await team.Bob.StateAfterAsync(id, "cancel"));
        Assert.Equal("paused", await team.Alice.StateAfterAsync(id, "pause"));
        Assert.Equal("running", await team.Bob.StateAfterAsync(id, "resume"));
        Assert.Equal("running", await team.Alice.StateAfterAsync(id, "cancel"));

        // An admin's stop outweighs Bob's older wish.
        Assert.Equal("paused", await team.Admin.StateAfterAsync(id, "pause"));
        Assert.Equal("running", await team.Alice.StateAfterAsync(id, "resume"));
        Assert.Equal("paused", await team.Alice.StateAfterAsync(id, "cancel"));

        Assert.Equal(
            """["bob"]""", (await team.Alice.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(OK).GetProperty("submitters").GetRawText());
        (await team.Alice.PostAsync($"/api/jobs/{id}/resume")).Expect(Forbidden);
        (await team.Bob.SendAsync("DELETE", $"/api/jobs/{id}?force=true")).Expect(NoContent);
        (await team.Bob.GetAsync($"/api/jobs/{id}")).Expect(NotFound);

        // Nor can a token take it from a console at a gateway.
        using var console = new DownrunConsole();
        Assert.Equal(0, console.Run(["prove", SamplePrimes.Endless, "--detach", .. team.Silo.AtGateway]).ExitCode);
        Assert.Equal("running", await team.Alice.StateAfterAsync(await team.Alice.StartAsync(SamplePrimes.Endless), "cancel"));
        Assert.Equal("cancelled", await team.Admin.StateAfterAsync(id, "cancel"));
        (await team.Admin.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(NoContent);
    }

    [Theory]
    [InlineData("", "JSON object")]
    [InlineData("null", "JSON object")]
    [InlineData("[7]", "JSON object")]
    [InlineData("""{"number": null}""", "'number'")]
    [InlineData("""{"number": 1e30}""", "'number'")]
    [InlineData("""{"number": 2305843009213694000}""", "rounded to a double")]
    [InlineData("""{"number": "7", "number": "9"}""", "'number'")]
    [InlineData("""{"number": "7", "save": true}""", "'save'")]
    [InlineData("""{"number": "\ud800"}""", "'number'")]
    [InlineData("""{"number": "7", "format": "pdf"}""", "primo")]
    [InlineData("""{"number": "7", "method": "aks"}""", "ecpp")]
    [InlineData("""{"number": "7", "format": "pari", "safe": true}""", "safe")]
    [InlineData("""{"number": "10^999+7", "method": "gk"}""", "Goldwasser")]
    [InlineData("""{"number": "-7"}""", "negative")]
    [InlineData("""{"number": "7+"}""", "the end")]
    [InlineData("""{"number": "9^9^9^9"}""", "1,000,000 digits")]
    [InlineData("""{"number": "(10^9)!"}""", "1,000,000 digits")]
    public async Task Bad_input_gets_400_and_its_cause(string body, string cause) =>
        Assert.Contains(
            cause, (await team.Alice.PostAsync("/api/proofs", body)).Expect(BadRequest).Text("detail"), StringComparison.Ordinal);

    [Fact]
    public async Task Other_mistakes_get_problem_details_and_tokens_are_no_rows()
    {
        (await team.Viewer.GetAsync("/api/nothing")).Expect(NotFound);
        (await team.Viewer.GetAsync("/api/proofs")).Expect(MethodNotAllowed);
        (await team.Viewer.GetAsync("/api/jobs?limit=many")).Expect(BadRequest);
        (await team.Viewer.GetAsync("/api/jobs?limit=0")).Expect(BadRequest);
        (await team.Viewer.GetAsync("/api/jobs?after=1")).Expect(BadRequest);
        (await team.Admin.GetAsync("/api/jobs/token:alice/row?name=token")).Expect(NotFound);

        // A browser would add this header to a request that another site makes.
        var password = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"any:{team.Admin.Token}")));
        void UsePassword(HttpRequestMessage request) => request.Headers.Authorization = password;
        (await team.Admin.SendAsync("POST", "/api/proofs", """{"number": 7}""", UsePassword)).Expect(Unauthorized);
    }

    [Fact]
    public async Task Limits_on_bodies_and_jobs_hold_for_each_token()
    {
        (string, string, int)[] limits = [("POST", "/api/proofs", 2 << 20), ("PUT", "/api/jobs/0?kind=proof", 64 << 20)];
        foreach ((string method, string path, int bytes) in limits)
        {
            (await team.Alice.SendAsync(method, path, null, request =>
            {
                request.Content = new ByteArrayContent(new byte[bytes + 1]);
                request.Headers.ExpectContinue = true;
            })).Expect(RequestEntityTooLarge);
        }

        // Each format makes a job of its own.
        Task<ApiAnswer> SubmitAsync(ApiClient client, string format) =>
            client.PostAsync("/api/proofs", JsonSerializer.Serialize(new { number = SamplePrimes.Endless, format }));
        ApiAnswer[] answers =
            await Task.WhenAll(new[] { "json", "primo", "pari", "mpu" }.Select(format => SubmitAsync(team.Alice, format)));
        Assert.Equal(["queued", "running", "running", "running"], answers.Select(answer => answer.Expect(Accepted).Text("state")).Order());
        await team.Bob.FollowAsync(await team.Bob.StartAsync("1000033"));

        foreach (string id in answers.Select(answer => answer.Json.Text("id")))
        {
            await team.Alice.StateAfterAsync(id, "cancel");
            (await team.Alice.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(NoContent);
        }

        await team.Alice.FollowAsync(await team.Alice.StartAsync("1000037"));
    }

    [Fact]
    public async Task A_flood_is_refused_for_its_own_token_only()
    {
        ApiClient flooder = await team.Silo.ClientAsync("flooder", Role.Viewer);
        ApiAnswer refused = null;
        int allowed = 0;
        await UntilAsync(async () =>
        {
            ApiAnswer[] answers = await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => flooder.GetAsync("/api/token")));
            allowed += answers.Count(answer => answer.Status == OK);
            return (refused = answers.FirstOrDefault(answer => answer.Status != OK)) is not null;
        });
        Assert.Contains("--request-rate", refused.Expect(TooManyRequests).Text("detail"), StringComparison.Ordinal);
        Assert.InRange(allowed, 5 * RequestLimits.DefaultRate, int.MaxValue);
        (await team.Viewer.GetAsync("/api/token")).Expect(OK);
    }

    [Fact]
    public async Task Pages_of_jobs_add_up_to_the_list_though_jobs_go_meanwhile()
    {
        foreach (int number in Enumerable.Range(2000, 5))
        {
            await team.Bob.FollowAsync(await team.Bob.StartAsync($"{number}"));
        }

        string[] all = IdsIn((await team.Viewer.GetAsync("/api/jobs")).Expect(OK));
        JsonElement page = (await team.Viewer.GetAsync("/api/jobs?limit=2")).Expect(OK);
        List<string> paged = [.. IdsIn(page)];
        (await team.Admin.SendAsync("DELETE", $"/api/jobs/{paged[1]}")).Expect(NoContent);
        while (page.Text("next") is { } next)
        {
            page = (await team.Viewer.GetAsync($"/api/jobs?limit=2&after={next}")).Expect(OK);
            paged.AddRange(IdsIn(page));
        }

        Assert.Equal(all, paged);
        Assert.Equal(all.Length - 1, page.Number("total"));

        static string[] IdsIn(JsonElement page) => [.. page.GetProperty("jobs").EnumerateArray().Select(job => job.Text("id"))];
    }
}
