using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Grains;

namespace Downrun.Client.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        Option[] options = [SharedOptions.Output, SharedOptions.Force, SharedOptions.Format, SharedOptions.Threads];
        return ManagingCommand.CreateForEach(
            "resume", "Go on with jobs: here to their end, or in the cluster.", IsStopped, RunAsync, options)
            .WithExamples("downrun resume 5f3a -o proof.json", "downrun resume 5f3a --gateway localhost:30000");
    }

    private static bool IsStopped(JobStatus job) => job.State is JobState.Paused or JobState.Interrupted or JobState.Failed;

    private static Task<int> RunAsync(JobStore store, JobStatus[] jobs) => store.ForEachAsync(jobs, async job =>
    {
        if (job.State == JobState.Cancelled)
        {
            throw JobText.Unfinished(job, store.Parsed);
        }

        if (!store.IsCluster || store.Parsed.GetValue(SharedOptions.Output) is not null)
        {
            return await new Delivery(store, job, DeliveryMode.Resume).RunAsync();
        }

        JobText.PrintState(
            (await (await store.ClientAsync()).ActAsync(job, new JobOrder(JobAction.Resume), store.Cancellation))!, store.Parsed);
        return ExitCode.Success;
    });
}
