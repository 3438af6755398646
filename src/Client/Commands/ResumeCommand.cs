using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Grains;

namespace Downrun.Client.Commands;

internal static class ResumeCommand
{
    public static Option<bool> Restart { get; } = new("--restart") { Description = "Also start a cancelled job again." };

    public static Command Create()
    {
        Option[] options = [Restart, SharedOptions.Output, SharedOptions.Force, SharedOptions.Format, SharedOptions.Threads];
        return ManagingCommand
            .CreateForEach("resume", "Go on with jobs: here to their end, or in the cluster.", IsStopped, RunAsync, options)
            .WithExamples("downrun resume 5f3a -o proof.json", "downrun resume 5f3a --gateway localhost:30000");
    }

    private static bool IsStopped(JobStatus job) => job.State is JobState.Paused or JobState.Interrupted or JobState.Failed;

    private static Task<int> RunAsync(JobStore store, JobStatus[] jobs) =>
        Delivery.RunEachAsync(store, jobs, DeliveryMode.Resume, ResumeAsync);

    private static async Task<int> ResumeAsync(Delivery delivery)
    {
        (JobStore store, JobStatus job, _) = delivery;
        if (job.State == JobState.Cancelled && !store.Parsed.GetValue(Restart))
        {
            throw JobText.Unfinished(job, store.Parsed);
        }

        if (!store.IsCluster || store.Parsed.GetValue(SharedOptions.Output) is not null)
        {
            return await delivery.RunAsync();
        }

        if (job.State == JobState.Cancelled)
        {
            return await store.DetachAsync(await (await store.OpenAsync(job)).ReadWholeAsync());
        }

        JobStatus? resumed = await (await store.ClientAsync()).ActAsync(job, new JobOrder(JobAction.Resume), store.Cancellation);
        JobText.PrintState(resumed!, store.Parsed);
        return ExitCode.Success;
    }
}
