using System.Globalization;
using System.Text.Json.Nodes;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web.Api;

/// <summary>Everything under <c>/api</c>.</summary>
internal static class ApiRoutes
{
    public const string Prefix = "/api";

    private const int DefaultPerPage = 100;

    public static void Map(IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder api = routes.MapGroup(Prefix).RequireRole(Role.Viewer).WithTags("Jobs");
        SubmissionRoutes.Map(api);
        api.MapGet("token", (HttpContext context) => new TokenView(Caller.Of(context).Name, Caller.Of(context).Role, Release.Name))
            .WithName("getToken")
            .WithSummary("The name and role of the caller's token");
        api.MapGet("silos", (HttpContext context, CancellationToken cancellation) => Caller.JobsFor(context).GetSilosAsync(cancellation))
            .WithName("getSilos")
            .WithSummary("The silos and their load");
        api.MapGet("jobs", ListAsync).WithName("listJobs").WithSummary("The jobs, oldest first");

        RouteGroupBuilder job = api.MapGroup("jobs/{id}").ProducesProblem(StatusCodes.Status404NotFound);
        job.MapGet("", GetAsync)
            .WithName("getJob")
            .RequireRateLimiting(RequestLimits.Following)
            .WithSummary("A job. Given its last 'updated' as 'seen', waits some seconds for a change");
        job.MapGet("events", JobEvents.RespondAsync)
            .WithName("followJob")
            .RequireRateLimiting(RequestLimits.Following)
            .WithSummary("The job at each change, as server-sent events, until it no longer runs")
            .Produces<JobView>(contentType: "text/event-stream");
        job.MapGet("result", GetResultAsync)
            .WithName("getResult")
            .RequireRateLimiting(RequestLimits.Downloading)
            .WithSummary("How a job that is done ended")
            .ProducesProblem(StatusCodes.Status409Conflict);
        foreach (string entries in (string[])["finds", "results"])
        {
            job.MapGet(entries, (HttpContext context, string id, int after = 0) => GetEntriesAsync(context, id, entries, after))
                .WithName($"get{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(entries)}")
                .RequireRateLimiting(RequestLimits.Downloading)
                .WithSummary($"The {entries} so far of a job that has many. Given the last 'next' as 'after', those that follow");
        }

        job.MapGet("row", GetRowAsync)
            .WithName("getRow")
            .WithSummary("A stored row, from which downrun --server reads requests, steps and results")
            .Produces<Stream>(contentType: "application/octet-stream")
            .Produces(StatusCodes.Status204NoContent);
        foreach (JobAction action in Enum.GetValues<JobAction>())
        {
            MapAction(job, action);
        }
    }

    private static void MapAction(RouteGroupBuilder job, JobAction action)
    {
        RouteHandlerBuilder route = action == JobAction.Delete
            ? job.MapDelete("", DeleteAsync).Produces(StatusCodes.Status204NoContent)
            : job.MapPost(EnumNames.Of(action), (HttpContext context, string id) => ActAsync(context, id, new JobOrder(action)));
        route.RequireRole(Role.Submitter)
            .WithName($"{EnumNames.Of(action)}Job")
            .WithSummary($"{action} a job: for all as an admin, or for oneself as one of its submitters")
            .Produces<JobView>()
            .ProducesProblem(StatusCodes.Status409Conflict);
    }

    private static Task<IResult> DeleteAsync(HttpContext context, string id, bool force = false)
    {
        JobOrder.CheckIdToDelete(id);
        return ActAsync(context, id, new JobOrder(JobAction.Delete) { Force = force });
    }

    private static async Task<IResult> ActAsync(HttpContext context, string id, JobOrder order) =>
        await Caller.JobsFor(context).ActAsync(await JobLookup.FindAsync(context, id), order, context.RequestAborted) is { } status
            ? Results.Ok(await JobLookup.ViewAsync(context, status))
            : Results.NoContent();

    private static async Task<JobPage> ListAsync(HttpContext context, [AsParameters] ListFilter filter, int limit = DefaultPerPage)
    {
        JobList page = await filter.ListAsync(context, limit, newestFirst: false);
        return new JobPage(Array.ConvertAll(page.Jobs, JobView.Of), page.Total, page.Next);
    }

    private static async Task<JobView> GetAsync(HttpContext context, string id, DateTimeOffset? seen)
    {
        JobStatus job = await JobLookup.FindAsync(context, id);

        // Some generated clients send whole seconds.
        bool isCut = seen?.UtcTicks % TimeSpan.TicksPerSecond == 0;
        if (seen?.UtcTicks == job.Updated.Ticks - (isCut ? job.Updated.Ticks % TimeSpan.TicksPerSecond : 0))
        {
            job = await Caller.JobsFor(context).ReadLaterStatusAsync(job, job.Updated, context.RequestAborted);
        }

        return await JobLookup.ViewAsync(context, job);
    }

    private static async Task<JsonObject> GetResultAsync(HttpContext context, string id, [FromServices] CarryingFormats formats)
    {
        JobStatus job = await JobLookup.FindAsync(context, id);
        var results = JobResults.Of(context, job);
        JsonObject json = await results.DescribeAsync();
        return job.Verdict == JobVerdict.Prime && results.Files.Values.ToArray() is [ProofFile only]
            ? json.With("formats", (await formats.FindAsync(job, null, only.Certificate)).ToJson(format => format.Name))
            : json;
    }

    private static async Task<JsonObject> GetEntriesAsync(HttpContext context, string id, string name, int after)
    {
        ResultPage page = await JobResults.Of(context, await JobLookup.FindAsync(context, id)).ReadPageAsync(after, DefaultPerPage);
        return new JsonObject { [name] = page.Entries.ToJson(entry => entry), ["next"] = page.Next };
    }

    private static async Task<IResult> GetRowAsync(HttpContext context, string id, string name) =>
        !name.Any(char.IsControl) && await JobLookup.DatabaseOf(context).ReadAsync(JobLookup.CheckId(id), name) is { } row
            ? Results.Bytes(row)
            : Results.NoContent();
}
