using System.Net;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tests.Support;
using Downrun.Silo.Web;
using PuppeteerSharp;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class PageFormTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    [Fact]
    public async Task In_a_browser_behind_a_proxy_a_submitter_proves_pauses_resumes_and_cancels()
    {
        using var proxy = new Nginx(team.Silo.HttpPort);
        await using IBrowser browser = await Chromium.StartAsync();
        await proxy.UntilReadyAsync();
        IPage page = await browser.NewPageAsync();
        List<string> complaints = [];
        page.Console += (_, logged) => complaints.Add(logged.Message.Text);
        await page.AuthenticateAsync(new Credentials { Username = "any", Password = team.Alice.Token });
        await page.GoToAsync(proxy.Url + "/");

        await SubmitAsync(SamplePrimes.Endless);
        Assert.Equal(proxy.Url + "/", page.Url);
        Assert.Contains("by alice", await TextAsync("article"), StringComparison.Ordinal);
        string id = await page.EvaluateExpressionAsync<string>("document.querySelector('article').id");
        Assert.DoesNotMatch("<form|<button|<script", (await team.Viewer.GetAsync("/")).Body);
        Assert.DoesNotContain("action=\"change\"", (await team.Bob.GetAsync("/")).Body, StringComparison.Ordinal);
        Assert.Contains("action=\"change\"", (await team.Admin.GetAsync("/")).Body, StringComparison.Ordinal);
        foreach ((string button, string state) in new[] { ("pause", "paused"), ("resume", "running"), ("cancel", "cancelled") })
        {
            await PressAsync($"button[value={button}]");
            Assert.Equal(state, await TextAsync($"[id='{id}'] strong"));
        }

        // A script or a style that broke the page's own policy would be logged.
        Assert.Empty(complaints);
        await SubmitAsync("<img src=x>");
        Assert.Contains("<img src=x>", await TextAsync(".problem"), StringComparison.Ordinal);
        Assert.Null(await page.QuerySelectorAsync("img"));

        // The browser adds the password to a form on another site. Even one that has learnt the key is refused.
        await PressAsync("a");
        string key = await page.EvaluateExpressionAsync<string>("document.querySelector('[name=key]').value");
        string foreign =
            $"""<form method=post action={proxy.Url}/submit><input name=key value={key}><input name=number value=97><button>Go</button>""";
        await page.GoToAsync("data:text/html," + Uri.EscapeDataString(foreign));
        await PressAsync("button");
        Assert.Contains("nothing was done", await TextAsync(".problem"), StringComparison.Ordinal);
        Assert.DoesNotContain("\"label\":\"97\"", (await team.Viewer.GetAsync("/api/jobs")).Body, StringComparison.Ordinal);

        Task<string> TextAsync(string selector) =>
            page.EvaluateFunctionAsync<string>("css => document.querySelector(css).textContent", selector);

        Task PressAsync(string selector) => Task.WhenAll(page.WaitForNavigationAsync(), page.ClickAsync(selector));

        async Task SubmitAsync(string number)
        {
            await page.TypeAsync("#number", number);
            await PressAsync(".submission button");
        }
    }

    [Fact]
    public async Task A_form_needs_the_role_and_the_key_of_its_own_token()
    {
        string key = Regex.Match((await team.Bob.GetAsync("/")).Body, "name=\"key\" value=\"(\\w+)\"").Groups[1].Value;
        (ApiClient Client, string Key, HttpStatusCode Status)[] cases =
        [
            (new ApiClient(team.Silo.Url(""), null), key, HttpStatusCode.Unauthorized), (team.Viewer, key, HttpStatusCode.Forbidden),
            (team.Alice, key, HttpStatusCode.Forbidden), (team.Bob, "", HttpStatusCode.Forbidden), (team.Bob, key, HttpStatusCode.SeeOther),
        ];
        string id = (await team.Bob.FollowAsync(await team.Bob.StartAsync("101"))).Text("id");
        foreach ((ApiClient client, string given, HttpStatusCode status) in cases)
        {
            var fields = new Dictionary<string, string> { ["key"] = given, ["number"] = "101", ["job"] = id, ["change"] = "pause" };
            foreach (string path in new[] { "/submit", "/change" })
            {
                ApiAnswer answer = await client.SendAsync("POST", path, null, post => post.Content = new FormUrlEncodedContent(fields));
                Assert.Equal(status, answer.Status);
            }
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await team.Viewer.GetAsync("/sign-in")).Status);
        Assert.Equal("./", $"{(await team.Bob.GetAsync("/sign-in")).Headers.Location}");
        Assert.Equal("/tools/", $"{(await team.Bob.GetAsync("/tools")).Headers.Location}");
    }

    [Fact]
    public async Task Cards_show_the_evidence_and_link_only_to_formats_that_carry_the_proof()
    {
        string[] ids = await Task.WhenAll(new[] { "2^521-1", "(2^89-1)*(2^107-1)", "1000001" }.Select(team.Bob.StartAsync));
        await Task.WhenAll(ids.Select(team.Bob.FollowAsync));
        string page = (await team.Viewer.GetAsync("/")).Body;
        Assert.Matches(@"fails the [\w-]+ test with the witness \d", page);
        Assert.Contains("has the factor 101.", page, StringComparison.Ordinal);
        Assert.DoesNotContain($"{ids[0]}/pari", page, StringComparison.Ordinal);
        foreach (string format in Enum.GetValues<NumberTheory.Certificates.CertificateFormat>().Select(EnumNames.Of))
        {
            string link = $"certificates/{ids[0]}/{format}";
            Assert.Equal(
                (await team.Viewer.GetAsync("/" + link)).Status == HttpStatusCode.OK, page.Contains(link, StringComparison.Ordinal));
        }
    }

    [Fact]
    public void Figures_make_sense_at_their_edges()
    {
        Assert.Contains(
            "1 of 1", $"{StatusPage.SiloRow(new SiloLoad("silo", Threads: 1, BusyThreads: 2, 0, 0, 0, 0))}", StringComparison.Ordinal);
        var job = new JobStatus { Id = "1", State = JobState.Done, Digits = 1, Steps = 1, Elapsed = TimeSpan.FromMilliseconds(12) };
        Assert.Contains("1 digit · 1 step in 12 ms", $"{JobCard.Render(job, new JobDetails())}", StringComparison.Ordinal);
    }
}
