using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        Option[] options = [SharedOptions.Output, SharedOptions.Force, SharedOptions.Format, SharedOptions.Threads];
        return ManagingCommand.CreateForOne("resume", "Go on with a proof: here to its end, or in the cluster.", RunAsync, options)
            .WithExamples("downrun resume 5f3a -o proof.json", "downrun resume 5f3a --gateway localhost:30000");
    }

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        JobStatus job = await ManagingCommand.FindAsync(store, cancellation);
        if (job.State == JobState.Cancelled)
        {
            throw JobText.Unfinished(job, store.Parsed);
        }

        if (store.IsCluster && store.Parsed.GetValue(SharedOptions.Output) is null)
        {
            JobText.PrintState(await (await store.ClientAsync()).ResumeAsync(job, cancellation), store.Parsed);
            return ExitCode.Success;
        }

        return StoredJobs.Delivers(job.Kind) ? await StoredJobs.FinishAsync(job, store, cancellation)
            : job.Kind == JobKind.Proof ? await FinishProofAsync(job, store, cancellation)
            : await FinishCountAsync(job, store, cancellation);
    }

    private static async Task<int> FinishProofAsync(JobStatus job, JobStore store, CancellationToken cancellation)
    {
        var target = CertificateTarget.ForOne(store.Parsed);
        ProofJob proof = await ProofJob.ReadAsync(await store.ReaderAsync(), job, cancellation);
        ProofReport report;
        using (var progress = new ProgressDisplay())
        {
            report = await ProofDelivery.RunAsync(proof, store, target, progress.Report, cancellation);
        }

        return report.Print(store.Parsed.GetValue(SharedOptions.Json));
    }

    private static async Task<int> FinishCountAsync(JobStatus job, JobStore store, CancellationToken cancellation)
    {
        CountRequest request = await (await store.ReaderAsync()).ReadCountRequestAsync(job, cancellation);
        CountResult result;
        using (var progress = new ProgressDisplay(JobText.StepNoun(job)))
        {
            result = await new JobRunner<CountResult>(store, new CountJob(request), progress.Report, cancellation).RunAsync();
        }

        return CountReport.Print(request, result, store.Parsed.GetValue(SharedOptions.Json));
    }
}
