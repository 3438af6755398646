using System.Globalization;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web.Api;

/// <summary>The routes that start jobs: one in JSON for each kind, and one in the console's encoding for all kinds.</summary>
internal static class SubmissionRoutes
{
    private static readonly TimeSpan ReadingPatience = TimeSpan.FromSeconds(10);

    public static void Map(IEndpointRouteBuilder api)
    {
        foreach (JobKind kind in JobKinds.All)
        {
            Delegate post = async (HttpContext context) =>
                await AcceptAsync(context, await SubmitAsync(context, kind, await SubmissionBody.ReadAsync(context.Request, kind)), "../");
            Describe(api.MapPost(kind.Route, post), kind.Summary)
                .WithName($"submit{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(kind.Name)}")
                .WithMetadata(kind);
        }

        Describe(api.MapPut("jobs/{id}", PutAsync), "Submit a request in the encoding of downrun --server")
            .WithMetadata(new RequestSizeLimitAttribute(JobSubmission.MostBytes))
            .WithName("submitEncoded")
            .Accepts<Stream>("application/octet-stream", "*/*");
    }

    public static async Task<JobStatus> SubmitAsync(HttpContext context, JobKind kind, JobFields fields) =>
        await SubmitAsync(context, await ReadAsync(context, cancellation => SubmissionBody.ToSubmission(kind, fields, cancellation)));

    /// <summary>Reads a request on a thread of its own, since the pool's threads also answer the cluster's probes.</summary>
    public static async Task<T> ReadAsync<T>(HttpContext context, Func<CancellationToken, T> read)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        limit.CancelAfter(ReadingPatience);
        try
        {
            return await OwnThread.Run(() => read(limit.Token));
        }
        catch (FormatException failure)
        {
            throw new BadHttpRequestException(failure.Message);
        }
        catch (OperationCanceledException) when (!context.RequestAborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException(
                $"The request takes more than {ReadingPatience.TotalSeconds} seconds to read. Submit it with the console.");
        }
    }

    private static RouteHandlerBuilder Describe(RouteHandlerBuilder route, string summary) => route
        .RequireRole(Role.Submitter)
        .RequireRateLimiting(RequestLimits.Submitting)
        .WithSummary(summary)
        .Produces<JobView>(StatusCodes.Status202Accepted)
        .ProducesProblem(StatusCodes.Status413PayloadTooLarge);

    private static async Task<IResult> PutAsync(HttpContext context, string id, string kind, string? priority, string label = "")
    {
        var submission = new JobSubmission(kind, JobLookup.CheckId(id), await ReadBytesAsync(context.Request), label)
        {
            Priority = EnumNames.Parse<JobPriority>(priority),
        };
        return await AcceptAsync(context, await SubmitAsync(context, submission), "../../");
    }

    /// <summary>A body of known length goes straight into the one array that is stored.</summary>
    private static async Task<byte[]> ReadBytesAsync(HttpRequest request)
    {
        if (request.ContentLength > JobSubmission.MostBytes)
        {
            string detail = $"The request is larger than the limit of {JobSubmission.MostBytes >> 20} MB.";
            throw new BadHttpRequestException(detail, StatusCodes.Status413PayloadTooLarge);
        }

        using var bytes = new MemoryStream((int)(request.ContentLength ?? 0));
        await request.Body.CopyToAsync(bytes, request.HttpContext.RequestAborted);
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    private static async Task<JobStatus> SubmitAsync(HttpContext context, JobSubmission submission)
    {
        try
        {
            return await Caller.JobsFor(context).SubmitAsync(submission, context.RequestAborted);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Refused)
        {
            throw new BadHttpRequestException(failure.Message);
        }
    }

    /// <summary>The location is relative, so that it also holds behind a proxy that adds a prefix.</summary>
    private static async Task<IResult> AcceptAsync(HttpContext context, JobStatus job, string wayToRoot) =>
        Results.Accepted($"{wayToRoot}api/jobs/{job.Id}", await JobLookup.ViewAsync(context, job));
}
