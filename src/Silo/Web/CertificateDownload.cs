using Downrun.Grains;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace Downrun.Silo.Web;

internal static class CertificateDownload
{
    private const string ContentType = "application/octet-stream";

    public static void Map(IEndpointRouteBuilder routes) => routes
        .MapMethods("/certificates/{id}/{format}", HttpEndpoints.ReadingMethods, RespondAsync)
        .WithName("getCertificate")
        .RequireRole(Role.Viewer)
        .RequireRateLimiting(RequestLimits.Downloading)
        .WithTags("Certificates")
        .WithSummary($"A finished proof, or one that a job's results link to, in one of the formats {EnumNames.List<CertificateFormat>()}")
        .Produces<Stream>(contentType: ContentType)
        .ProducesProblem(StatusCodes.Status404NotFound)
        .ProducesProblem(StatusCodes.Status409Conflict);

    /// <summary>Under the name that the console would give it.</summary>
    public static string FileNameOf(ProofFile file, FileFormat format) => format.FileName(file.Id);

    /// <summary>A proof is written as it is read from storage, a page at a time, so its size does not matter.</summary>
    private static async Task RespondAsync(
        HttpContext context, string id, string format, string? find, [FromServices] CarryingFormats formats)
    {
        FileFormat asked = FileFormat.Of(EnumNames.Parse<CertificateFormat>(format)
            ?? throw new JobException(JobProblem.NotFound, $"The formats are {EnumNames.List<CertificateFormat>()}."));
        JobStatus job = await JobLookup.FindAsync(context, id);
        ProofFile file = await JobResults.Of(context, job).FindFileAsync(find);
        if (asked is not JsonFormat && await formats.FindAsync(job, find, file.Certificate) is var able && !able.Contains(asked))
        {
            string choices = string.Join(" or ", able.Select(each => each.Name));
            throw JobException.Refused(
                $"The format {asked.Name} cannot carry the steps of {job.Id}. Take {choices}, or submit it again with that format.");
        }

        context.Response.ContentType = ContentType;
        context.Response.Headers.ContentDisposition =
            $"attachment; filename={(find is null ? asked.FileName(job.Id) : FileNameOf(file, asked))}";
        if (HttpMethods.IsGet(context.Request.Method))
        {
            context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
            await OwnThread.Run(() => CertificateWriter.Write(file.Certificate, asked.Code, context.Response.Body));
        }
    }
}
