using System.IO.Compression;
using System.Net;
using System.Text.RegularExpressions;
using Downrun.Client.Commands;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tests.Support;
using PuppeteerSharp;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class PageFormTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    private const string Markup = "\"></title></textarea><script>alert(1)</script><img src=x>&amp;";

    [Fact]
    public async Task Behind_a_proxy_a_submitter_signs_in_shares_a_job_stops_it_and_signs_out()
    {
        using var proxy = new Nginx(team.Silo.HttpPort);
        await using Tab tab = await Tab.OpenAsync(proxy.Url);
        await proxy.UntilReadyAsync();
        await tab.SignInAsync("wrong", "/submit");
        await tab.ShowsAsync("main", "This token is unknown", "owner.token");
        await tab.Page.TypeAsync("#token", team.Alice.Token);
        await tab.PressAsync("main button");
        CookieParam cookie = Assert.Single(await tab.Page.GetCookiesAsync());
        Assert.Equal((true, "/downrun"), (cookie.HttpOnly, cookie.Path));
        Assert.DoesNotContain(team.Alice.Token, cookie.Value, StringComparison.Ordinal);

        await tab.Page.TypeAsync("#field-number", SamplePrimes.Endless);
        await tab.UntilShownAsync("output", "takes about");
        string id = await tab.SubmitAsync();
        Assert.Equal($"{proxy.Url}/jobs/{id}", tab.Page.Url);
        await tab.PressAsync("#pause");
        Assert.Equal("paused", await tab.TextAsync(".badge"));
        Assert.DoesNotContain("id=\"buttons\"", (await team.Bob.GetAsync($"/jobs/{id}")).Body, StringComparison.Ordinal);
        Assert.Contains("id=\"buttons\"", (await team.Admin.GetAsync($"/jobs/{id}")).Body, StringComparison.Ordinal);

        // The question stays open, and keeps the focus, while the screen takes in another's wish.
        await tab.Page.ClickAsync("#ask-cancel summary");
        await team.Bob.StartAsync(SamplePrimes.Endless);
        await tab.UntilShownAsync("#wishes", "bob wants it to run");
        await tab.ShowsAsync("#wishes", "alice wants it paused");
        Assert.True(await tab.ReadAsync<bool>("document.activeElement.matches('#ask-cancel[open] summary')"));
        await tab.PressAsync("[value=cancel]");
        Assert.Equal("running", await tab.TextAsync(".badge"));
        Assert.Equal("cancelled", await team.Bob.StateAfterAsync(id, "cancel"));
        await tab.UntilShownAsync(".badge", "cancelled");
        await tab.PressAsync("#restart");
        Assert.Equal("running", await tab.TextAsync(".badge"));
        await tab.PressAsync("#pause");
        await tab.ShowsAsync("#acts", "alice submitted it", "alice asked to pause it", "bob submitted it", "bob asked to cancel it");
        Assert.Empty(tab.Complaints);

        // A form on another site does nothing, even if it has learnt the key.
        string key = await tab.ReadAsync<string>("document.querySelector('[name=key]').value");
        string foreign = $"<form method=post action={proxy.Url}/submit><input name=key value={key}><input name=number value=97><button>Go";
        await tab.Page.GoToAsync("data:text/html," + Uri.EscapeDataString(foreign));
        await tab.PressAsync("button");
        await tab.GoAsync("/?q=97");
        Assert.DoesNotContain("97", await tab.ReadAsync<string[]>("[...document.querySelectorAll('.label')].map(each => each.innerText)"));

        await tab.PressAsync("#sign-out");
        await tab.GoAsync($"/jobs/{id}");
        Assert.Equal("Sign in", await tab.TextAsync("h1"));
    }

    [Fact]
    public async Task Every_kind_has_a_form_results_are_readable_and_typed_text_stays_text()
    {
        await using Tab tab = await Tab.OpenAsync(team.Silo.Url(""));
        await tab.SignInAsync(team.Admin.Token);
        foreach (JobKind kind in KindCommands.All.Select(command => command.Kind))
        {
            string form = (await team.Bob.GetAsync($"/submit?kind={kind.Name}")).Body;
            Assert.All(kind.Fields, field => Assert.Contains($"id=\"field-{field.Name}\"", form, StringComparison.Ordinal));
        }

        await tab.GoAsync("/submit");
        await tab.SubmitAsync(("number", "23"), ("seed", Markup), ("label", Markup));
        await tab.ShowsAsync("#notes-seed .problem", "seed");
        Assert.Equal(Markup, await tab.ReadAsync<string>("document.activeElement.value"));
        await tab.SubmitAsync(("seed", ""), ("from", Markup));
        Assert.Equal(Markup, await tab.ReadAsync<string>("document.getElementById('field-from').value"));
        await StaysTextAsync();
        await tab.Page.ClickAsync("#field-safe");
        await FinishAsync(("from", ""));
        await tab.ShowsAsync("main", Markup, "Safe prime yes");
        Assert.Equal($"{Markup} · Downrun", await tab.Page.GetTitleAsync());
        await StaysTextAsync();
        await tab.GoAsync($"/?q={Uri.EscapeDataString(Markup)}");
        Assert.Equal(Markup, await tab.TextAsync("#jobs .label"));
        await StaysTextAsync();
        await tab.GoAsync($"/?submitter={Uri.EscapeDataString(Markup)}");
        await StaysTextAsync();

        await RunAsync("test", ("number", "1000001"));
        await tab.ShowsAsync("#result", "composite, so not prime");
        await RunAsync("factor", ("number", "2^5*1009^3"));
        await tab.ShowsAsync("#result", "Number Exponent", "2 5", "1009 3");
        await tab.GoAsync("/submit?kind=count");
        await tab.Page.ClickAsync("#field-group");
        await FinishAsync(("p", "7"), ("a", "-1"), ("b", "0"));
        Assert.Matches(@"Number of points 8 .*Group structure (4\W*2|2\W*4)", await tab.TextAsync("#result"));

        await RunAsync("proof", ("number", "2^89-1"));
        await tab.ShowsAsync("main", $"{BigInteger.Pow(2, 89) - 1}", "Not as PARI", "cannot carry");
        Assert.Equal(0, await tab.CountAsync("#downloads [href$=pari]"));
        await tab.PressAsync("#remake [value=pari]");
        await tab.UntilShownAsync("#downloads", "PARI");

        using var folder = new TemporaryFolder();
        await UploadAsync("10007\n10009+\n");
        await tab.ShowsAsync("#notes-number .problem", "numbers.txt, line 2");
        await UploadAsync("10007\n10^4+9\n");
        await tab.ShowsAsync("#jobs", "10007", "10^4+9");
        Assert.Empty(tab.Complaints);

        async Task StaysTextAsync() => Assert.Equal(1, await tab.CountAsync("script, img"));

        async Task RunAsync(string kind, params (string, string)[] fields)
        {
            await tab.GoAsync($"/submit?kind={kind}");
            await FinishAsync(fields);
        }

        async Task FinishAsync(params (string, string)[] fields)
        {
            await team.Admin.FollowAsync(await tab.SubmitAsync(fields));
            await tab.Page.ReloadAsync();
        }

        async Task UploadAsync(string text)
        {
            await File.WriteAllTextAsync(folder.Combine("numbers.txt"), text);
            await tab.GoAsync("/submit");
            await (await tab.Page.QuerySelectorAsync("[name=number-upload]")).UploadFileAsync(folder.Combine("numbers.txt"));
            await tab.SubmitAsync();
        }
    }

    [Fact]
    public async Task Every_find_of_a_search_has_its_certificate_singly_and_in_the_zip()
    {
        ApiAnswer started = await team.Bob.PostAsync("/api/searches", """{"form": "10^20+k", "range": "k=1..1000", "prove": true}""");
        string id = started.Expect(HttpStatusCode.Accepted).Text("id");
        await team.Bob.FollowAsync(id);
        MatchCollection links = Regex.Matches((await team.Viewer.GetAsync($"/jobs/{id}")).Body, "href=\"\\./\\.\\.(/certificates/[^\"]+)");

        // PARI counts 24 primes there.
        Assert.Equal(24, links.Count);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", team.Viewer.Token);
        using var zip =
            new ZipArchive(await http.GetStreamAsync(team.Silo.Url($"/jobs/{id}/certificates.zip"), TestContext.Current.CancellationToken));
        ApiAnswer[] singles = await Task.WhenAll(links.Select(link => team.Viewer.GetAsync(link.Groups[1].Value)));
        Assert.Equal(singles.Select(single => single.Body), zip.Entries.Select(entry => new StreamReader(entry.Open()).ReadToEnd()));
    }

    [Fact]
    public async Task A_form_needs_the_role_and_the_key_of_its_own_token_and_must_come_from_the_page()
    {
        string key = Regex.Match((await team.Bob.GetAsync("/submit")).Body, "name=\"key\" value=\"(\\w+)\"").Groups[1].Value;
        (ApiClient Client, string Key, string Site, HttpStatusCode Status)[] cases =
        [
            (new ApiClient(team.Silo.Url(""), null), key, "same-origin", HttpStatusCode.Unauthorized),
            (team.Viewer, key, "same-origin", HttpStatusCode.Forbidden),
            (team.Alice, key, "same-origin", HttpStatusCode.Forbidden),
            (team.Bob, "", "same-origin", HttpStatusCode.Forbidden),
            (team.Bob, key, "same-site", HttpStatusCode.Forbidden),
            (team.Bob, key, "same-origin", HttpStatusCode.SeeOther),
        ];
        string id = (await team.Bob.FollowAsync(await team.Bob.StartAsync("101"))).Text("id");
        foreach ((ApiClient client, string given, string site, HttpStatusCode status) in cases)
        {
            var fields = new Dictionary<string, string> { ["key"] = given, ["number"] = "101", ["job"] = id, ["change"] = "pause" };
            foreach (string path in new[] { "/submit", "/change" })
            {
                ApiAnswer answer = await PostAsync(client, path, site, fields);
                Assert.Equal(
                    (status, status == HttpStatusCode.SeeOther ? $"./jobs/{id}" : ""), (answer.Status, $"{answer.Headers.Location}"));
            }
        }

        Assert.DoesNotMatch("method=\"post\"|New job</a>", (await team.Viewer.GetAsync($"/jobs/{id}")).Body);
        Assert.Equal("/tools/", $"{(await team.Bob.GetAsync("/tools")).Headers.Location}");
    }

    [Fact]
    public async Task A_cookie_reads_but_changes_nothing_through_the_API_and_an_altered_one_is_void()
    {
        var nobody = new ApiClient(team.Silo.Url(""), null);
        var fields = new Dictionary<string, string> { ["token"] = team.Admin.Token, ["next"] = "jobs/12" };
        Assert.Equal(HttpStatusCode.Forbidden, (await PostAsync(nobody, "/sign-in", "cross-site", fields)).Status);
        ApiAnswer signedIn = await PostAsync(nobody, "/sign-in", "same-origin", fields);
        Assert.Equal("./jobs/12", $"{signedIn.Headers.Location}");

        string cookie = signedIn.Headers.GetValues("Set-Cookie").Single().Split(';')[0];
        Assert.Equal("admin", (await SendAsync("GET", "/api/token", cookie)).Expect(HttpStatusCode.OK).Text("name"));
        (await SendAsync("POST", "/api/proofs", cookie)).Expect(HttpStatusCode.Unauthorized);
        foreach (string altered in new[] { cookie[..^4], cookie[..30], cookie + "!" })
        {
            (await SendAsync("GET", "/", altered)).Expect(HttpStatusCode.Unauthorized);
        }

        Task<ApiAnswer> SendAsync(string method, string path, string sent) =>
            nobody.SendAsync(method, path, null, request => request.Headers.Add("Cookie", sent));
    }

    private static Task<ApiAnswer> PostAsync(ApiClient client, string path, string site, Dictionary<string, string> fields) =>
        client.SendAsync("POST", path, null, post =>
        {
            post.Content = new FormUrlEncodedContent(fields);
            post.Headers.Add("Sec-Fetch-Site", site);
        });
}
