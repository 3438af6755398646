using System.CommandLine;
using System.Globalization;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class StatusCommand
{
    public static Command Create() => ManagingCommand
        .CreateForEach("status", "Show where jobs stand, and what they wait for.", _ => true,
            (store, jobs) => store.ForEachAsync(jobs, job => PrintAsync(store, job)))
        .WithExamples("downrun status 5f3a", "downrun status 5f3a --json");

    private static async Task<int> PrintAsync(JobStore store, JobStatus job)
    {
        await Task.CompletedTask;
        if (store.PrintsJson)
        {
            JsonLine.Print(JobText.ToJson(job));
            return ExitCode.Success;
        }

        bool isOpen = job.State != JobState.Done;
        Print("id", job.Id);
        Print(job.Kind, $"{job.Label} ({Display.Count(job.Digits, "digit")})");
        Print("state", JobText.State(job));
        Print("verdict", JobText.Verdict(job));
        Print(job.State == JobState.Failed ? "error" : "stage", isOpen ? job.Stage : null);
        Print("saved", Display.Count(job.Steps, job.StepNoun));
        string digitsLeft = job.RemainingDigits > 0 ? $", {Display.Count(job.RemainingDigits, "digit")} left" : "";
        Print("progress", isOpen ? Display.Percent(job.Fraction) + digitsLeft : null);
        Print("time", Display.Duration(job.Elapsed) + (job.TimeLeft is TimeSpan left ? $", and about {Display.Duration(left)} more" : ""));
        Print("work", job.CoreTime > TimeSpan.Zero ? $"{Display.Duration(job.CoreTime)} of processor time" : null);
        Print("started", job.Created.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture));
        Print("silo", store.IsCluster && job.State == JobState.Running ? job.Silo : null);
        return ExitCode.Success;
    }

    private static void Print(string name, string? value)
    {
        if (!string.IsNullOrEmpty(value))
        {
            Terminal.Result($"{name + ":",-10}{value}");
        }
    }
}
