using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web.Api;

/// <summary>Takes a request that is too large for one body, page by page, ahead of its submission.</summary>
internal static class UploadRoute
{
    public static void Map(IEndpointRouteBuilder routes) => routes.MapPut(ApiRoutes.Prefix + "/jobs/{id}/pages/{index:int}", PutAsync)
        .RequireRole(Role.Submitter)
        .RequireRateLimiting(RequestLimits.Submitting)
        .WithName("uploadPage")
        .WithTags("Jobs")
        .WithSummary("A page of a request above 64 MB, in the encoding of downrun --server")
        .WithMetadata(new RequestSizeLimitAttribute(PagedRows.PageBytes))
        .Accepts<Stream>("application/octet-stream", "*/*")
        .ProducesProblem(StatusCodes.Status413PayloadTooLarge);

    private static async Task<UploadView> PutAsync(HttpContext context, string id, int index, string kind)
    {
        using var page = new MemoryStream();
        await context.Request.Body.CopyToAsync(page, context.RequestAborted);
        int? next = await Caller.JobsFor(context).UploadAsync(kind, JobLookup.CheckId(id), index, page.ToArray(), context.RequestAborted);
        return new UploadView(next);
    }
}
