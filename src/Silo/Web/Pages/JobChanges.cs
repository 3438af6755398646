using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>Carries out the buttons on a job's screen.</summary>
internal static class JobChanges
{
    /// <summary>Submits the stored request again, which is the only way on for a job that was cancelled.</summary>
    public const string Restart = "restart";

    public static async Task PostAsync(HttpContext context)
    {
        IFormCollection form = await OwnForms.ReadAsync(context);
        JobStatus job = await JobLookup.FindAsync(context, $"{form["job"]}");
        JobClient jobs = Caller.JobsFor(context);
        if (form["change"] == Restart)
        {
            await jobs.SubmitAsync(JobSubmission.Of(await jobs.Open(job).ReadWholeAsync()), context.RequestAborted);
            Visit.Redirect(context, $"jobs/{job.Id}");
            return;
        }

        JobAction action = EnumNames.Parse<JobAction>(form["change"]) ?? throw new BadHttpRequestException("The form names no change.");
        if (action == JobAction.Delete)
        {
            JobOrder.CheckIdToDelete($"{form["job"]}");
        }

        JobStatus? after = await jobs.ActAsync(job, new JobOrder(action), context.RequestAborted);
        Visit.Redirect(context, after is null ? "" : $"jobs/{job.Id}");
    }
}
