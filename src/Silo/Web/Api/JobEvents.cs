using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Silo.Tokens;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;

namespace Downrun.Silo.Web.Api;

/// <summary>A job's progress as server-sent events. Each event is the whole job, so a client that reconnects misses nothing.</summary>
internal static class JobEvents
{
    public static async Task<IResult> RespondAsync(
        HttpContext context, string id, [FromServices] TokenDirectory tokens, [FromServices] IHostApplicationLifetime lifetime)
    {
        JobStatus job = await JobLookup.FindAsync(context, id);

        // nginx would otherwise hold the events back until its buffer is full.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        return TypedResults.ServerSentEvents(FollowAsync(context, job, tokens, lifetime.ApplicationStopping));
    }

    /// <summary>
    /// Ends early when the silo stops or the token is revoked. A status that repeats keeps proxies from closing the stream.
    /// </summary>
    private static async IAsyncEnumerable<SseItem<JobView>> FollowAsync(
        HttpContext context, JobStatus job, TokenDirectory tokens, [EnumeratorCancellation] CancellationToken stopping)
    {
        Caller caller = Caller.Of(context);
        JobClient jobs = Caller.JobsFor(context);
        string[] submitters = await JobLookup.ReadSubmittersAsync(context, job);
        yield return new SseItem<JobView>(JobView.Of(job with { Submitters = submitters }));
        while (job.IsActive && !stopping.IsCancellationRequested)
        {
            job = await jobs.ReadLaterStatusAsync(job, job.Updated, context.RequestAborted);
            if (caller.Name is not (null or FixedTokens.OwnerName) && await tokens.FindAsync(caller.TokenHash) is null)
            {
                yield break;
            }

            yield return new SseItem<JobView>(JobView.Of(job with { Submitters = submitters }));
        }
    }
}
