using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Api;

/// <summary>Finds the job that a request names, and its submitters.</summary>
internal static class JobLookup
{
    public static string CheckId(string id) => id.Length <= JobStatus.IdLength && id.All(char.IsAsciiHexDigit)
        ? id.ToLowerInvariant()
        : throw new JobException(JobProblem.NotFound, $"An id has only hex digits, and at most {JobStatus.IdLength}.");

    /// <param name="context">Of an authorized request.</param>
    /// <param name="id">An id, or its first characters.</param>
    public static Task<JobStatus> FindAsync(HttpContext context, string id) =>
        Caller.JobsFor(context).FindAsync(CheckId(id), context.RequestAborted);

    public static async Task<JobView> ViewAsync(HttpContext context, JobStatus job) =>
        JobView.Of(job with { Submitters = await ReadSubmittersAsync(context, job) });

    /// <summary>None while storage fails, so that a job can still say that it waits for it.</summary>
    public static async Task<string[]> ReadSubmittersAsync(HttpContext context, JobStatus job)
    {
        try
        {
            return [.. (await DatabaseOf(context).ReadClaimsAsync(job.Id)).Select(claim => claim.Name).Where(
                name => name != JobClaims.Gateway)];
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Storage)
        {
            return [];
        }
    }

    public static IJobDatabase DatabaseOf(HttpContext context) => context.RequestServices.GetRequiredService<IJobDatabase>();
}
