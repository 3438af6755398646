using System.Net;
using System.Net.Http.Headers;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using Downrun.Silo.Web;
using Microsoft.AspNetCore.Http;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class StatusPageTests
{
    private const string StatusToken = "correct-horse-battery";

    private static readonly BigInteger Prime = BigInteger.Pow(10, 99) + 289;

    [Fact]
    public async Task Chromium_shows_jobs_and_silos_and_typed_text_stays_text()
    {
        using var silo = new SiloProcess("--status-token", StatusToken);
        await using JobClient jobs = await ConnectAsync(silo);
        await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(Prime)) { Label = "</h3><script>alert(1)</script><img src=x>&amp;" }));
        await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(Prime + 2)) { Label = "10^99+291" }));
        JobSubmission endless = JobSubmission.Of(new ProofJob(new ProofRequest(SamplePrimes.EndlessValue)) { Label = SamplePrimes.Endless });
        JobStatus running = await jobs.SubmitAsync(endless, Token);
        await jobs.PauseAsync(await jobs.UntilAsync(running, status => status.Steps > 0));

        ToolResult page = Chromium.Load($"http://any:{StatusToken}@127.0.0.1:{silo.HttpPort}/");
        string[] expected =
        [
            "<h3>&lt;/h3&gt;&lt;script&gt;alert(1)&lt;/script&gt;&lt;img src=x&gt;&amp;amp;</h3>",
            ">prime<", ">composite<", ">paused<", $"{SamplePrimes.DigitsOf(SamplePrimes.Endless):N0} digits",
            $"<td>{silo.Address}</td>", "<progress",
        ];
        Assert.All(expected, text => Assert.Contains(text, page.Output, StringComparison.Ordinal));
        Assert.Equal(2, Regex.Count(page.Output, """<polyline points="(\d+\.\d,\d+\.\d ){3,}"""));
        Assert.DoesNotMatch("<script|<img|<form|https?://", page.Output);

        // A style that broke the page's own policy, or an asset that it blocked, would be logged.
        Assert.DoesNotContain(":CONSOLE", page.Error, StringComparison.Ordinal);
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
        JobStatus mersenne = await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(BigInteger.Pow(2, 521) - 1)) { Label = "Mersenne" }));

        var files = new List<string>();
        foreach (Match link in Regex.Matches((await silo.RequestAsync("/")).Body, $"href=\"(certificates/{prime.Id}/(\\w+))\""))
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
    public async Task Many_jobs_are_spread_over_pages()
    {
        using var silo = new SiloProcess();
        await using JobClient jobs = await ConnectAsync(silo);
        var numbers = Enumerable.Range(100, StatusPage.JobsPerPage + 2);
        await Task.WhenAll(numbers.Select(number => jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(number)) { Label = $"{number}" }))));
        foreach ((string page, int cards) in new[] { ("1", StatusPage.JobsPerPage), ("2", 2), ("99", 2), ("x", StatusPage.JobsPerPage) })
        {
            Assert.Equal(cards, Regex.Count((await silo.RequestAsync($"/?page={page}")).Body, "<article"));
        }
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
            Stage = "<b>",
        };
        string card = JobCard.Render(job, new JobDetails { History = [new HistoryPoint(TimeSpan.FromHours(5), 900)] }).ToString();
        string[] expected = ["25% of the work", "about 1 d 6 h left", "52.0,8.0 194.0,17.0 336.0,53.0", "&lt;b&gt;"];
        Assert.All(expected, text => Assert.Contains(text, card, StringComparison.Ordinal));
    }

    private static async Task<JobClient> ConnectAsync(SiloProcess silo)
    {
        await silo.UntilReadyAsync();
        return await silo.Connection.ConnectAsync(Token);
    }
}
