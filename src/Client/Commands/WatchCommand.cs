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
        job = await FollowAsync(await store.ReaderAsync(), job, store.Cancellation);
        if (job.State != JobState.Done && store.PrintsJson)
        {
            JobText.PrintState(job, store.Parsed);
        }

        return job.State == JobState.Done
            ? await new Delivery(store, job, DeliveryMode.Watch).RunAsync()
            : throw JobText.Unfinished(job, store.Parsed);
    });

    private static async Task<JobStatus> FollowAsync(JobReader reader, JobStatus job, CancellationToken cancellation)
    {
        using var progress = new ProgressDisplay(job.StepNoun, job.Id);
        try
        {
            return await reader.WatchAsync(job, status => progress.Report(JobText.Progress(status)), cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            throw new UserError(ExitCode.Interrupted, $"stopped watching; {job.Id} goes on.");
        }
    }
}
