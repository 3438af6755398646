using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;

namespace Downrun.Client.Commands;

/// <summary><c>pause</c> and <c>cancel</c>.</summary>
internal static class StopCommands
{
    public static Command CreatePause() => Create("pause", "Stop jobs until they are resumed.", JobAction.Pause, job => job.IsActive);

    public static Command CreateCancel() => Create(
        "cancel", "Give jobs up. Their steps stay until they are deleted.", JobAction.Cancel, job =>
            job.State is not (JobState.Done or JobState.Cancelled));

    /// <summary>Those that wait are stopped first, or they would start as the others stop.</summary>
    private static Command Create(string name, string description, JobAction action, Predicate<JobStatus> fits) => ManagingCommand
        .CreateForEach(name, description, fits, (store, jobs) =>
            store.ForEachAsync([.. jobs.OrderBy(job => job.State != JobState.Queued)], job => RunAsync(store, job, action)))
        .WithExamples($"downrun {name} 5f3a --gateway localhost:30000");

    private static async Task<int> RunAsync(JobStore store, JobStatus job, JobAction action)
    {
        if (!store.IsCluster && job.State == JobState.Running)
        {
            throw UserError.CouldNotFinish(
                $"another process is running {job.Id}. Stop a console with Ctrl-C, and reach a silo with --gateway.");
        }

        job = (await (await store.ClientAsync()).ActAsync(job, new JobOrder(action), store.Cancellation))!;
        if (job.IsActive)
        {
            Terminal.Note($"{job.Id} goes on for its other submitters, and stops when they stop it too.");
        }

        JobText.PrintState(job, store.Parsed);
        return ExitCode.Success;
    }
}
