using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Api;

/// <summary>
/// Failures as RFC 9457 problem details. One with a <see cref="ApiJson.CodeField"/> is the cluster's answer; one without may pass soon.
/// </summary>
internal static class Problems
{
    public static IResult NotAllowed(int status, string detail) => Of(status, JobProblem.NotAllowed, detail);

    public static int StatusOf(JobProblem problem) => problem switch
    {
        JobProblem.NotFound => StatusCodes.Status404NotFound,
        JobProblem.NotAllowed => StatusCodes.Status403Forbidden,
        JobProblem.QueueFull => StatusCodes.Status429TooManyRequests,
        JobProblem.Refused or JobProblem.NotFinished or JobProblem.Locked or JobProblem.NewerVersion => StatusCodes.Status409Conflict,
        _ => StatusCodes.Status503ServiceUnavailable,
    };

    public static Task TryLater(HttpContext context, int status, string detail)
    {
        context.Response.Headers.RetryAfter = "1";
        return Results.Problem(detail, statusCode: status).ExecuteAsync(context);
    }

    /// <summary>Middleware that answers for the failures that are meant for users.</summary>
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception failure)
            when (failure is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested)
        {
            // The caller has gone.
        }
        catch (JobException) when (context.Response.HasStarted)
        {
            // Half an answer must not pass for a whole one.
            context.Abort();
        }
        catch (JobException failure)
        {
            int status = StatusOf(failure.Problem);
            if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
            {
                context.Response.Headers.RetryAfter = "1";
            }

            await Of(status, failure.Problem, failure.Message).ExecuteAsync(context);
        }
        catch (Exception failure) when (!context.Response.HasStarted && OutOfMemory.Describe(failure) is string shortage)
        {
            await TryLater(context, StatusCodes.Status503ServiceUnavailable, shortage);
        }
        catch (BadHttpRequestException failure) when (!context.Response.HasStarted)
        {
            await Of(failure.StatusCode, JobProblem.Refused, failure.Message).ExecuteAsync(context);
        }
    }

    private static IResult Of(int status, JobProblem problem, string detail) => Results.Problem(
        Passwords.Hide(detail),
        statusCode: status,
        extensions: new Dictionary<string, object?> { [ApiJson.CodeField] = EnumNames.Of(problem) });
}
