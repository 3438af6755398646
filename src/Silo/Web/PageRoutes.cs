using System.Security.Cryptography;
using System.Text;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web;

/// <summary>The status page, and what its forms post to. All of them lie in one folder, so that every link can be relative.</summary>
internal static class PageRoutes
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapMethods("/", HttpEndpoints.ReadingMethods, ShowAsync).RequireRole(Role.Viewer);
        routes.MapGet("/sign-in", SignInAsync).RequireRole(Role.Viewer);
        routes.MapPost("/submit", context => PostAsync(context, SubmitAsync))
            .RequireRole(Role.Submitter)
            .RequireRateLimiting(RequestLimits.Submitting);
        routes.MapPost("/change", context => PostAsync(context, ChangeAsync)).RequireRole(Role.Submitter);
    }

    /// <summary>Under a prefix without its slash, relative links would leave the prefix.</summary>
    private static async Task ShowAsync(HttpContext context)
    {
        IResult page = context.Request.Path.HasValue
            ? await StatusPage.RespondAsync(context)
            : Results.Redirect(context.Request.PathBase + "/");
        await page.ExecuteAsync(context);
    }

    /// <summary>Makes a browser that has given a viewer's token, or none, ask for another.</summary>
    private static Task SignInAsync(HttpContext context) =>
        (Caller.Of(context).Role >= Role.Submitter ? Results.Redirect("./") : Results.Challenge()).ExecuteAsync(context);

    private static async Task PostAsync(HttpContext context, Func<HttpContext, IFormCollection, Task> act)
    {
        try
        {
            await act(context, await ReadOwnFormAsync(context));
            context.Response.StatusCode = StatusCodes.Status303SeeOther;
            context.Response.Headers.Location = "./";
        }
        catch (Exception failure) when (failure is JobException or BadHttpRequestException or InvalidDataException)
        {
            int status = failure switch
            {
                JobException refusal => Problems.StatusOf(refusal.Problem),
                BadHttpRequestException bad => bad.StatusCode,
                _ => StatusCodes.Status400BadRequest,
            };
            await StatusPage.Refusal(Passwords.Hide(failure.Message), status).ExecuteAsync(context);
        }
    }

    private static async Task<IFormCollection> ReadOwnFormAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        bool isFromHere = request.Headers["Sec-Fetch-Site"] is [] or ["same-origin"];
        bool isPlainForm = request.ContentType?.StartsWith("application/x-www-form-urlencoded", StringComparison.OrdinalIgnoreCase) == true;
        IFormCollection form = isFromHere && isPlainForm ? await request.ReadFormAsync(context.RequestAborted) : FormCollection.Empty;
        byte[] givenKey = Encoding.UTF8.GetBytes($"{form["key"]}");
        byte[] ownKey = Encoding.UTF8.GetBytes(Caller.Of(context).FormKey);
        return CryptographicOperations.FixedTimeEquals(givenKey, ownKey)
            ? form
            : throw new JobException(JobProblem.NotAllowed, "The form did not come from this cluster's page, so nothing was done.");
    }

    private static Task SubmitAsync(HttpContext context, IFormCollection form) => Task.CompletedTask;

    private static async Task ChangeAsync(HttpContext context, IFormCollection form)
    {
        JobAction action = EnumNames.Parse<JobAction>(form["change"]) ?? throw new BadHttpRequestException("The form names no change.");
        JobStatus job = await JobLookup.FindAsync(context, $"{form["job"]}");
        JobStatus? after = await Caller.JobsFor(context).ActAsync(job, new JobOrder(action), context.RequestAborted);
        if (action != JobAction.Resume && after?.State == JobState.Running)
        {
            throw new JobException(JobProblem.Refused, $"Your wish is noted, but {job.Id} goes on for its other submitters.");
        }
    }
}
