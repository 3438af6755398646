using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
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
        Job? request = await TryReadAsync(store, job);
        JsonObject? options = request?.DescribeOptions();
        string? command = request is null ? null : JobCommand.Of(request, job, store);
        if (store.PrintsJson)
        {
            JsonLine.Print(JobText.ToJson(job).With("options", options).With("command", command));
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
        Print("options", string.Join(", ", (options ?? []).Select(option => Describe(option.Key, option.Value!))));
        Print("priority", job.Priority == JobPriority.Normal ? null : EnumNames.Of(job.Priority));
        if (command is not null)
        {
            Terminal.VerbatimResult($"command:  {command}");
        }

        return ExitCode.Success;
    }

    /// <summary>A job whose request is damaged, or whose database is away, still has a status.</summary>
    private static async Task<Job?> TryReadAsync(JobStore store, JobStatus job)
    {
        try
        {
            return await (await store.OpenAsync(job)).ReadAsync();
        }
        catch (JobException)
        {
            return null;
        }
    }

    private static string Describe(string name, JsonNode value) => value switch
    {
        JsonArray list => $"{name} {string.Join(',', list.Select(each => Display.Shorten($"{each}")))}",
        _ => value.GetValueKind() == JsonValueKind.True ? name : $"{name} {Display.Shorten($"{value}")}",
    };

    private static void Print(string name, string? value)
    {
        if (!string.IsNullOrEmpty(value))
        {
            Terminal.Result($"{name + ":",-10}{value}");
        }
    }
}
