using System.Net;
using System.Net.Http.Headers;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using Downrun.Silo.Web.Pages;
using PuppeteerSharp;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class StatusPageTests
{
    private const string StatusToken = "correct-horse-battery";

    private static readonly BigInteger Prime = BigInteger.Pow(10, 99) + 289;

    [Fact]
    public async Task On_a_phone_the_list_is_paged_searched_and_updated_in_place_and_no_error_is_JSON()
    {
        using var silo = new SiloProcess();
        await silo.UntilReadyAsync();
        ApiClient alice = await silo.ClientAsync("alice", Role.Submitter);
        var owner = new ApiClient(silo.Url(""), silo.OwnerToken);
        string first = await owner.StartAsync("10^99+289");
        await owner.FollowAsync(first);
        await Task.WhenAll(Enumerable.Range(100, Overview.JobsPerPage).Select(number => alice.StartAsync($"{number}")));

        await using Tab tab = await Tab.OpenAsync(silo.Url(""));
        await tab.Page.SetViewportAsync(new ViewPortOptions { Width = 360, Height = 640 });
        await tab.SignInAsync(alice.Token, "/");
        await tab.ShowsAsync("main", "26 jobs", silo.Address);
        Assert.InRange(await tab.ReadAsync<double>("document.querySelector('#jobs li').getBoundingClientRect().bottom"), 1, 640);
        await FitsAsync();
        await tab.PressAsync("#older");
        Assert.Equal(1, await tab.CountAsync("#jobs li"));
        await tab.PressAsync("#jobs a");
        await tab.ShowsAsync("main", $"{Prime}", "Processor time", "(owner) submitted it");
        await FitsAsync();

        (string Query, int Jobs)[] lists =
            [($"q={Prime}", 1), ($"q={first[..8]}", 1), ("submitter=(owner)", 1), ("kind=count", 0), ("state=paused", 0)];
        foreach ((string query, int jobs) in lists)
        {
            Assert.Equal(jobs, Regex.Count((await alice.GetAsync($"/?{query}")).Body, "<li id=\"job-"));
        }

        await tab.GoAsync("/");
        await tab.Page.ClickAsync("[name=submitter]");
        await tab.Page.Keyboard.DownAsync("Tab");
        await tab.Page.Keyboard.TypeAsync("/half typed");
        await alice.StartAsync("10007");
        await tab.UntilShownAsync("#jobs", "10007");
        Assert.Equal("half typed", await tab.ReadAsync<string>("document.activeElement.value"));
        Assert.Equal(1, await tab.CountAsync("[name=submitter]:checked"));

        foreach (string path in new[] { "/jobs/0123456789abcdef", "/no/such/page", "/api/jobs?limit=0", $"/certificates/{first}/pdf" })
        {
            await tab.GoAsync(path);
            Assert.NotEmpty(await tab.TextAsync(".problem"));
            Assert.Equal(silo.Url("/"), await tab.ReadAsync<string>("document.querySelector('main a').href"));
        }

        Assert.Empty(tab.Complaints);
        await tab.GoAsync("/");
        await silo.StopAsync();
        await tab.UntilShownAsync("#notice", "Not up to date");

        async Task FitsAsync()
        {
            Assert.Equal(360, await tab.ReadAsync<int>("document.documentElement.scrollWidth"));
            const string Controls = "[...document.querySelectorAll('button, .button, select, #q, .flag')]";
            Assert.Equal(44, await tab.ReadAsync<int>($"Math.min(...{Controls}.map(control => control.offsetHeight))"));
        }
    }

    [Fact]
    public async Task Every_linked_certificate_verifies_and_nothing_else_is_handed_out()
    {
        using var silo = new SiloProcess();
        using var console = new DownrunConsole();
        await using JobClient jobs = await ConnectAsync(silo);
        Assert.Contains("None yet", (await silo.RequestAsync("/")).Body, StringComparison.Ordinal);
        JobStatus prime = await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(Prime)) { Label = "prime" }));
        JobStatus composite = await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(Prime + 2)) { Label = "composite" }));
        JobStatus mersenne =
            await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(BigInteger.Pow(2, 521) - 1)) { Label = "Mersenne" }));

        var files = new List<string>();
        foreach (Match link in Regex.Matches((await silo.RequestAsync($"/jobs/{prime.Id}")).Body, $"(certificates/{prime.Id}/(\\w+))\""))
        {
            files.Add(console.Write(link.Groups[2].Value, (await silo.RequestAsync("/" + link.Groups[1].Value)).Body));
        }

        Assert.Equal(["json", "primo", "pari", "mpu", "coq"], files);
        Assert.Equal(0, console.Run(["verify", .. files[..^1], "--number", "10^99+289"]).ExitCode);
        Assert.Equal(HttpStatusCode.Conflict, (await silo.RequestAsync($"/certificates/{composite.Id}/json")).Status);
        Assert.Equal(HttpStatusCode.Conflict, (await silo.RequestAsync($"/certificates/{mersenne.Id}/pari")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await silo.RequestAsync($"/certificates/{prime.Id}/pdf")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await silo.RequestAsync("/certificates/0123456789abcdef/json")).Status);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await silo.RequestAsync("/", request => request.Method = HttpMethod.Post)).Status);
    }

    [Fact]
    public async Task A_token_guards_the_page_and_the_certificates_but_not_the_probes()
    {
        using var silo = new SiloProcess("--status-token", StatusToken);
        await silo.UntilReadyAsync();
        foreach (string authorization in new[] { "", "Bearer", $"Bearer {StatusToken}x", "Basic ???", "Basic YTpi" })
        {
            foreach (string path in new[] { "/", "/certificates/0/json" })
            {
                void Authorize(HttpRequestMessage request) => request.Headers.TryAddWithoutValidation("Authorization", authorization);
                (await new ApiClient(silo.Url(""), null).SendAsync("GET", path, prepare: Authorize)).Expect(HttpStatusCode.Unauthorized);
            }
        }

        var bearer = new AuthenticationHeaderValue("Bearer", StatusToken);
        Assert.Equal(HttpStatusCode.OK, (await silo.RequestAsync("/", request => request.Headers.Authorization = bearer)).Status);
        foreach (string path in new[] { "/healthz", "/readyz", "/metrics" })
        {
            Assert.Equal(HttpStatusCode.OK, (await new ApiClient(silo.Url(""), null).GetAsync(path)).Status);
        }

        Assert.DoesNotContain(StatusToken, await silo.StopAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_running_job_shows_its_time_left_and_its_downrun()
    {
        var job = new JobStatus
        {
            Id = "1",
            Digits = 1000,
            RemainingDigits = 500,
            Steps = 2,
            Fraction = 0.25,
            Elapsed = TimeSpan.FromHours(10),
            Stage = "Cornacchia",
            History = [new HistoryPoint(TimeSpan.FromHours(5), 900)],
        };
        Assert.Equal("25%, about 1 d 6 h left", Words.ProgressOf(job));
        Assert.Equal("52.0,8.0 194.0,17.0 336.0,53.0", Plot.LineOf(job));
        Assert.StartsWith("Cornacchia: finding", Words.StageOf(job), StringComparison.Ordinal);
    }

    private static async Task<JobClient> ConnectAsync(SiloProcess silo)
    {
        await silo.UntilReadyAsync();
        return await silo.Connection.ConnectAsync(Token);
    }
}
