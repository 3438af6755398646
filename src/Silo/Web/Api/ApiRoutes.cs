using System.Globalization;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Silo.Access;
using Downrun.Silo.Tokens;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web.Api;

/// <summary>Everything under <c>/api</c>.</summary>
internal static class ApiRoutes
{
    public const string Prefix = "/api";
    public const int MostPerPage = 1000;

    private const int DefaultPerPage = 100;

    public static void Map(IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder api = routes.MapGroup(Prefix).RequireRole(Role.Viewer).WithTags("Jobs");
        SubmissionRoutes.Map(api);
        api.MapGet("token", (HttpContext context) => new TokenView(Caller.Of(context).Name, Caller.Of(context).Role))
            .WithSummary("The name and role of the caller's token");
        api.MapGet("silos", (HttpContext context, CancellationToken cancellation) => Caller.JobsFor(context).GetSilosAsync(cancellation))
            .WithSummary("The silos and their load");
        api.MapGet("jobs", ListAsync).WithSummary("The jobs, oldest first").ProducesProblem(StatusCodes.Status400BadRequest);

        RouteGroupBuilder job = api.MapGroup("jobs/{id}").ProducesProblem(StatusCodes.Status404NotFound);
        job.MapGet("", GetAsync)
            .RequireRateLimiting(RequestLimits.Following)
            .WithSummary("A job. Given its last 'updated' as 'seen', waits some seconds for a change");
        job.MapGet("events", JobEvents.RespondAsync)
            .RequireRateLimiting(RequestLimits.Following)
            .WithSummary("The job at each change, as server-sent events, until it no longer runs")
            .Produces<JobView>(contentType: "text/event-stream");
        job.MapGet("result", GetResultAsync)
            .RequireRateLimiting(RequestLimits.Downloading)
            .WithSummary("How a job that is done ended")
            .ProducesProblem(StatusCodes.Status409Conflict);
        job.MapGet("finds", GetFindsAsync)
            .RequireRateLimiting(RequestLimits.Downloading)
            .WithSummary("A search's finds so far. Given the last 'next' as 'after', those that follow");
        job.MapGet("row", GetRowAsync)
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

    private static async Task<JobPage> ListAsync(HttpContext context, string? after, string prefix = "", int limit = DefaultPerPage)
    {
        if (limit is < 1 or > MostPerPage)
        {
            throw new BadHttpRequestException($"limit takes a number from 1 to {MostPerPage}.");
        }

        if (after is not null && (after.Length != 2 * JobStatus.IdLength || !after.All(char.IsAsciiHexDigitLower)))
        {
            throw new BadHttpRequestException("after takes the value of 'next' from the page before.");
        }

        JobStatus[] all = prefix.All(char.IsAsciiHexDigit)
            ? await Caller.JobsFor(context).ListAsync(prefix.ToLowerInvariant(), context.RequestAborted)
            : [];
        JobStatus[] rest = [.. all.Where(job => string.CompareOrdinal(PlaceOf(job), after) > 0).OrderBy(PlaceOf, StringComparer.Ordinal)];
        Dictionary<string, byte[]> claims = rest.Length == 0
            ? []
            : (await JobLookup.DatabaseOf(context).ReadAllAsync(RowNames.Submitters, prefix.ToLowerInvariant())).ToDictionary();
        JobView[] page = [.. rest.Take(limit).Select(job => JobView.Of(job, JobClaims.NamesIn(job.Id, claims.GetValueOrDefault(job.Id))))];
        return new JobPage(page, all.Length, rest.Length > limit ? PlaceOf(rest[limit - 1]) : null);
    }

    /// <summary>Sorts as the list does, and stays valid when jobs come and go between two pages.</summary>
    private static string PlaceOf(JobStatus job) => job.Created.Ticks.ToString("x16", CultureInfo.InvariantCulture) + job.Id;

    private static async Task<JobView> GetAsync(HttpContext context, string id, DateTimeOffset? seen)
    {
        JobStatus job = await JobLookup.FindAsync(context, id);
        if (job.Updated == seen?.UtcDateTime)
        {
            job = await Caller.JobsFor(context).ReadLaterStatusAsync(job, job.Updated, context.RequestAborted);
        }

        return await JobLookup.ViewAsync(context, job);
    }

    private static async Task<ResultView> GetResultAsync(HttpContext context, string id, [FromServices] StoredCertificates certificates) =>
        await JobLookup.FindAsync(context, id) is var job && job.State == JobState.Done
            ? await ResultView.ReadAsync(Caller.JobsFor(context), certificates, job)
            : throw new JobException(JobProblem.NotFinished, $"{job.Id} is not finished.");

    private static async Task<FindPage> GetFindsAsync(HttpContext context, string id, int after = 0)
    {
        JobClient jobs = Caller.JobsFor(context);
        JobStatus job = await JobLookup.FindAsync(context, id);
        return await FindPage.ReadAsync(jobs, job, after, DefaultPerPage, context.RequestAborted);
    }

    private static async Task<IResult> GetRowAsync(HttpContext context, string id, string name) =>
        !name.Any(char.IsControl) && await JobLookup.DatabaseOf(context).ReadAsync(JobLookup.CheckId(id), name) is { } row
            ? Results.Bytes(row)
            : Results.NoContent();
}
