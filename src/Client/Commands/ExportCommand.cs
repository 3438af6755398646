using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Access;

namespace Downrun.Client.Commands;

internal static class ExportCommand
{
    private const string PartialEnding = "-partial";

    private static readonly Option<bool> Partial =
        new("--partial") { Description = "Write the steps of an unfinished proof, for 'prove --from'." };

    public static Command Create()
    {
        Option[] options = [SharedOptions.Output, SharedOptions.Force, SharedOptions.Format, Partial];
        Command command = ManagingCommand.CreateForOne("export", "Write the certificate of a saved proof.", RunAsync, options);
        return command.WithExamples("downrun export 5f3a --format primo -o proof.out", "downrun export 5f3a --partial -o partial.json");
    }

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        JobReader reader = await store.ReaderAsync();
        JobStatus job = await ManagingCommand.FindAsync(store, cancellation);
        if (job.Kind is JobKind.Search or JobKind.Factor)
        {
            return await StoredJobs.PrintAsync(job, store, writesCertificates: true, cancellation);
        }

        ProofJob proof = await ProofJob.ReadAsync(reader, job, cancellation);
        var target = CertificateTarget.ForOne(store.Parsed);
        bool isPartial = store.Parsed.GetValue(Partial);
        bool isWhole = job.State == JobState.Done && !(isPartial && job.Verdict == JobVerdict.Undecided);
        ProofDelivery.Check(proof, store, target, isWhole ? "" : PartialEnding);
        if (isWhole)
        {
            ProofOutcome outcome = await store.ReadCheckedResultAsync(proof, job);
            return outcome is ProofOutcome.Prime prime
                ? Report(job, ProofDelivery.Write(proof, prime.Certificate, store, target), store)
                : new ProofReport(proof, outcome, job.Elapsed).Print(store.Parsed.GetValue(SharedOptions.Json));
        }

        if (!isPartial)
        {
            throw JobText.Unfinished(job, store.Parsed).Advise("--partial exports the steps so far.");
        }

        Terminal.Note($"Building and checking the curves of {Display.Count(job.Steps, "saved step")}.");
        Certificate saved = await reader.ReadSavedStepsAsync(job, store.Runner, cancellation);
        if (await Verifier.VerifyAsync(saved, store.Runner, cancellation) is VerificationResult.Invalid invalid)
        {
            throw UserError.CouldNotFinish(
                $"saved step {invalid.Step} of {job.Id} does not verify: {invalid.Reason}. Resuming the proof redoes it.");
        }

        string path = ProofDelivery.Write(proof, saved, store, target, PartialEnding);
        string steps = Display.Count(saved.Steps.Count, "step");
        Terminal.Note($"This is no proof yet. It holds {steps}, and 'downrun prove --from' finishes it.");
        return Report(job with { Steps = saved.Steps.Count }, path, store);
    }

    private static int Report(JobStatus job, string path, JobStore store)
    {
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(json =>
            {
                JobText.Write(json, job);
                json.WriteString("certificate", path);
            });
        }
        else if (!OutputFile.IsStandardOutput(path))
        {
            Terminal.Result(path);
        }

        return ExitCode.Success;
    }
}
