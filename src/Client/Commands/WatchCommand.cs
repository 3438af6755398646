using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Hosting.Access;

namespace Downrun.Client.Commands;

internal static class WatchCommand
{
    public static Command Create() =>
        ManagingCommand.CreateForEach("watch", "Follow jobs until they end.", job => job.IsActive, RunAsync, SharedOptions.Threads)
            .WithExamples("downrun watch 5f3a --gateway localhost:30000");

    private static Task<int> RunAsync(JobStore store, JobStatus[] jobs) => store.ForEachAsync(jobs, async job =>
    {
        job = await FollowAsync(store, job);
        if (job.State != JobState.Done && store.PrintsJson)
        {
            JobText.PrintState(job, store.Parsed);
        }

        return job.State == JobState.Done
            ? await new Delivery(store, job, DeliveryMode.Watch).RunAsync()
            : throw JobText.Unfinished(job, store.Parsed);
    });

    private static async Task<JobStatus> FollowAsync(JobStore store, JobStatus job)
    {
        JobReader reader = await store.ReaderAsync();
        using var progress = new ProgressDisplay(store.Parsed, job.StepNoun, job.Id);
        try
        {
            return await reader.WatchAsync(job, status => progress.Report(JobText.Progress(status)), store.Cancellation);
        }
        catch (OperationCanceledException) when (store.Cancellation.IsCancellationRequested)
        {
            throw new UserError(ExitCode.Interrupted, $"stopped watching; {job.Id} goes on.");
        }
    }
}
