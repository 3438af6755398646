using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Startup;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Bench.Cluster;

/// <summary>The real silo, with stand-in jobs and items.</summary>
internal static class StandInSilo
{
    public static Task RunAsync(SiloSettings settings)
    {
        JobKinds.Register(LoadJob.Definition);
        JobKinds.Register(SyntheticProofJob.Definition);
        return SiloHost.RunAsync(settings, services => services.AddSingleton(SettingsFor(settings.Threads)));
    }

    public static GrainSettings SettingsFor(int threads) =>
        new() { IsUnattended = true, Threads = threads, ReadItem = (_, payload) => WaitingItem.Read(payload) };

    /// <summary>Runs a stand-in job to its end.</summary>
    public static async Task<JobStatus> FinishAsync(JobClient jobs, Job standIn, CancellationToken cancellation)
    {
        JobStatus job = await jobs.SubmitAsync(JobSubmission.Of(standIn), cancellation);
        job = await jobs.WatchAsync(job, _ => { }, cancellation);
        return job.State == JobState.Done ? job : throw new InvalidOperationException($"The job is {job.State}: {job.Stage}");
    }
}
