using System.Globalization;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web;

/// <summary>The cluster's silos and jobs, as one page.</summary>
internal static class StatusPage
{
    public const int JobsPerPage = 25;

    /// <summary>Longer than the wait for a silo that does not answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    /// <summary>A certificate of gigabytes is still being read after this. Its other formats show at a later load.</summary>
    private static readonly TimeSpan ResultPatience = TimeSpan.FromSeconds(3);

    public static async Task<IResult> RespondAsync(HttpContext context)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        limit.CancelAfter(Patience);
        Caller caller = Caller.Of(context);
        int page = int.TryParse(context.Request.Query["page"], NumberStyles.None, CultureInfo.InvariantCulture, out int asked) ? asked : 1;
        Html[] sections = await Task.WhenAll(
            OrProblemAsync(SilosAsync(Caller.JobsFor(context), limit.Token)), OrProblemAsync(JobsAsync(context, page, limit.Token)));
        Html reloading = caller.Role >= Role.Submitter
            ? Html.Of($"<script>{PageStyle.Script}</script>")
            : Html.Of($"""<meta http-equiv="refresh" content="{PageStyle.RefreshSeconds}">""");
        string who = caller.Name is null ? "" : $" · {caller.Name}, {EnumNames.Of(caller.Role)}";
        return Document(StatusCodes.Status200OK, reloading, Html.Of($"""
            <p class="faint">{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC · reloads every {PageStyle.RefreshSeconds} seconds{who}</p>
            {PageForms.Submission(caller)}
            <h2>Silos</h2>
            {sections[0]}
            <h2>Jobs</h2>
            {sections[1]}
            """));
    }

    /// <summary>Why a form was not carried out.</summary>
    public static IResult Refusal(string reason, int status) =>
        Document(status, Html.Empty, Html.Of($"""<p class="problem" role="alert">{reason}</p><p><a href="./">Back to the jobs</a></p>"""));

    public static Html SiloRow(SiloLoad silo)
    {
        // A young job may borrow a thread beyond the silo's own.
        int busy = Math.Min(silo.BusyThreads, silo.Threads);
        long megabytes = silo.MemoryBytes / 1_000_000;
        return silo.Threads == 0
            ? Html.Of($"""<tr><td>{silo.Address}</td><td colspan="5" class="failed">draining, or not answering</td></tr>""")
            : Html.Of($"""
                <tr><td>{silo.Address}</td><td><meter max="{silo.Threads}" value="{busy}"></meter> {busy} of {silo.Threads}</td>
                <td>{silo.QueuedItems:N0}</td><td>{silo.FinishedItems:N0}</td><td>{silo.Jobs}</td><td>{megabytes:N0} MB</td></tr>
                """);
    }

    private static IResult Document(int status, Html head, Html body)
    {
        Html document = Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            {head}
            <title>Downrun</title>
            <link rel="icon" href="data:,">
            <style>{PageStyle.Sheet}</style>
            </head>
            <body>
            <h1>Downrun</h1>
            {body}
            </body>
            </html>
            """);
        return Results.Content(document.ToString(), "text/html; charset=utf-8", statusCode: status);
    }

    /// <summary>The silos can be shown while the database is down.</summary>
    private static async Task<Html> OrProblemAsync(Task<Html> section)
    {
        try
        {
            return await section;
        }
        catch (Exception failure) when (failure is JobException or OperationCanceledException or OrleansException or TimeoutException)
        {
            string cause = failure is JobException
                ? Passwords.Hide(failure.Message)
                : "The cluster or its database did not answer in time.";
            return Html.Of($"""<p class="problem">{cause}</p>""");
        }
    }

    private static async Task<Html> SilosAsync(JobClient jobs, CancellationToken cancellation)
    {
        SiloLoad[] silos = await jobs.GetSilosAsync(cancellation);
        return Html.Of($"""
            <div class="table"><table>
            <tr><th>Address</th><th>Busy threads</th><th>Items queued</th><th>Items finished</th><th>Jobs driven</th><th>Memory</th></tr>
            {silos.Select(SiloRow)}
            </table></div>
            """);
    }

    private static async Task<Html> JobsAsync(HttpContext context, int page, CancellationToken cancellation)
    {
        JobStatus[] all = await Caller.JobsFor(context).ListAsync("", cancellation);
        if (all.Length == 0)
        {
            return Html.Of($"<p>None yet. Submit one with <code>downrun prove NUMBER --server URL</code>.</p>");
        }

        JobStatus[][] pages = all
            .OrderBy(job => job.State != JobState.Running)
            .ThenByDescending(job => job.Created)
            .Chunk(JobsPerPage)
            .ToArray();
        page = Math.Clamp(page, 1, pages.Length);
        Html[] cards = await Task.WhenAll(pages[page - 1].Select(job => CardAsync(context, job, cancellation)));
        Html previous = page > 1 ? Html.Of($""" <a href="?page={page - 1}">Previous</a>""") : Html.Empty;
        Html next = page < pages.Length ? Html.Of($""" <a href="?page={page + 1}">Next</a>""") : Html.Empty;
        int running = all.Count(job => job.State == JobState.Running);
        Html counts = Html.Of($"{running:N0} running, {all.Length:N0} in all");
        return Html.Of($"""{cards}<p class="faint">{counts} · page {page} of {pages.Length}{previous}{next}</p>""");
    }

    private static async Task<Html> CardAsync(HttpContext context, JobStatus job, CancellationToken cancellation)
    {
        JobClient jobs = Caller.JobsFor(context);
        string[] submitters = await JobLookup.ReadSubmittersAsync(context, job);
        var details = new JobDetails { Submitters = submitters, Buttons = PageForms.Buttons(Caller.Of(context), job, submitters) };
        return JobCard.Render(job, details);
    }
}
