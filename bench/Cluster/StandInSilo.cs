using System.Security.Cryptography;
using Downrun.Grains;
using Downrun.Grains.Jobs;
using Downrun.Grains.Storage;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Startup;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Bench.Cluster;

/// <summary>
/// The real silo, with stand-in jobs and items. A count stands for a <see cref="LoadJob"/>, a proof for <see cref="SyntheticSteps"/>.
/// </summary>
internal static class StandInSilo
{
    public static Task RunAsync(SiloSettings settings) => SiloHost.RunAsync(settings, services => services.AddSingleton(new GrainSettings
    {
        IsUnattended = true,
        Threads = settings.Threads,
        Catalog = new StandInJobs(),
        ReadItem = (_, payload) => WaitingItem.Read(payload),
    }));

    /// <summary>Runs a stand-in job to its end.</summary>
    /// <param name="jobs">A client of stand-in silos.</param>
    /// <param name="kind">Which of the two.</param>
    /// <param name="size">The threads to wait for, or the digits of each number.</param>
    /// <param name="steps">How many it makes.</param>
    /// <param name="cancellation">Ends the waiting.</param>
    public static async Task<JobStatus> FinishAsync(JobClient jobs, JobKind kind, int size, int steps, CancellationToken cancellation)
    {
        string id = RandomNumberGenerator.GetHexString(JobStatus.IdLength, lowercase: true);
        byte[] request = WireWriter.Encode(writer =>
        {
            writer.WriteString(id);
            writer.WriteInt(size);
            writer.WriteInt(steps);
        });
        JobStatus job = await jobs.SubmitAsync(new JobSubmission(kind, id, request, "stand-in"), cancellation);
        job = await jobs.WatchAsync(job, _ => { }, cancellation);
        return job.State == JobState.Done ? job : throw new InvalidOperationException($"The job is {job.State}: {job.Stage}");
    }

    private sealed class StandInJobs : JobCatalog
    {
        public override Job ReadJob(JobKind kind, byte[] request)
        {
            var reader = new WireReader(request);
            (string id, int size, int steps) = (reader.ReadString(), reader.ReadInt(), reader.ReadInt());
            return new Job(id, size, async (context, cancellation) =>
            {
                if (kind == JobKind.Proof)
                {
                    var outcome = new ProofOutcome.Prime(new SyntheticSteps(size, steps).ToCertificate(), 0);
                    return new JobResult(OutcomeWire.Encode(outcome), JobVerdict.Prime, steps);
                }

                string report = await new LoadJob(context, size, cancellation).RunAsync(steps);
                return new JobResult([WireWriter.Encode(writer => writer.WriteString(report))]);
            });
        }
    }
}
