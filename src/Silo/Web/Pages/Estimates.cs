using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>Says what a long job would take on this cluster.</summary>
internal static class Estimates
{
    /// <summary>A shorter job has ended before its estimate is read.</summary>
    private const double LeastSeconds = 5;

    /// <summary>Answers the script while a form is being filled in. What cannot be read yet has no estimate.</summary>
    public static async Task RespondAsync(HttpContext context)
    {
        var form = new SubmissionForm(await OwnForms.ReadAsync(context));
        string? estimate = null;
        try
        {
            JobFields fields = form.ToFields(form.TypedValues());
            Job job = await SubmissionRoutes.ReadAsync(context, cancellation => form.Kind.Parse(fields, cancellation));
            estimate = await DescribeAsync(context, job);
        }
        catch (BadHttpRequestException)
        {
            // Submitting it will say why.
        }

        await Results.Text(estimate ?? "").ExecuteAsync(context);
    }

    /// <summary>Null for a job that is short, or has no model.</summary>
    public static async Task<string?> DescribeAsync(HttpContext context, Job job)
    {
        if (job.Kind.Forecast is not { } forecastOf)
        {
            return null;
        }

        int threads = Math.Max((await Caller.JobsFor(context).GetSilosAsync(context.RequestAborted)).Sum(silo => silo.Threads), 1);
        return await OwnThread.Run(() => forecastOf(job, Capacity.Imagined(threads))) is { Seconds: >= LeastSeconds } forecast
            ? $"If it is prime, all of it takes about {Display.Duration(TimeEstimate.Rounded(forecast.Seconds))} "
                + $"with this cluster's {Display.Count(threads, "thread")} to itself."
            : null;
    }
}
