using System.CommandLine;
using System.Text;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.Silo.Access;

namespace Downrun.Client.Commands;

internal static class ExportCommand
{
    private const string PartialEnding = "-partial";

    private static readonly Option<bool> Partial =
        new("--partial") { Description = "Write the steps of an unfinished proof, for 'prove --from'." };

    private static readonly Option<bool> Outline =
        new("--outline") { Description = "Write only the descent, finished or not, in a few kilobytes." };

    public static Command Create()
    {
        Option[] options = [SharedOptions.Output, SharedOptions.Force, SharedOptions.Format, Partial, Outline];
        Command command = ManagingCommand.CreateForOne("export", "Write the certificate of a saved proof.", RunAsync, options);
        return command.WithExamples("downrun export 5f3a --format primo -o proof.out", "downrun export 5f3a --partial -o partial.json");
    }

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        JobReader reader = await store.ReaderAsync();
        JobStatus job = await ManagingCommand.FindAsync(store, cancellation);
        if (store.Parsed.GetValue(Outline))
        {
            return await WriteOutlineAsync(job, store, cancellation);
        }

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
        if (await proof.VerifyAsync(saved, store, cancellation) is VerificationResult.Invalid invalid)
        {
            throw UserError.CouldNotFinish(
                $"saved step {invalid.Step} of {job.Id} does not verify: {invalid.Reason}. Resuming the proof redoes it.");
        }

        string path = ProofDelivery.Write(proof, saved, store, target, PartialEnding);
        string steps = Display.Count(saved.Steps.Count, "step");
        Terminal.Note($"This is no proof yet. It holds {steps}, and 'downrun prove --from' finishes it.");
        return Report(job with { Steps = saved.Steps.Count }, path, store);
    }

    private static async Task<int> WriteOutlineAsync(JobStatus job, JobStore store, CancellationToken cancellation)
    {
        if (store.Parsed.GetValue(Partial) || store.Parsed.GetValue(SharedOptions.Format) is not null)
        {
            throw UserError.BadInput("--outline has its own format, so it takes neither --format nor --partial");
        }

        JobReader reader = await store.ReaderAsync();
        InputNumber number = (await ProofJob.ReadAsync(reader, job, cancellation)).Input;
        List<OutlineStep> steps = await reader.ReadOutlineAsync(job, cancellation);
        string text = OutlineFile.Write(number.Expression ?? Big.ToDecimal(number.Value), steps);
        OutputFile file = CertificateTarget.ForOne(store.Parsed).FileFor($"{job.Id}.outline");
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)), FindLoss);
        if (steps.Count < job.Steps)
        {
            string held = $"{steps.Count} of {Display.Count(job.Steps, "step")}";
            Terminal.Note($"The outline holds {held}; the next has no discriminant, or is no link of a chain.");
        }

        return Report(job with { Steps = steps.Count }, file.Path, store, "outline");

        string? FindLoss(Stream old)
        {
            using var oldText = new StreamReader(old, leaveOpen: true);
            char[] start = new char[text.Length + 1];
            return text.AsSpan().StartsWith(start.AsSpan(0, oldText.ReadBlock(start))) ? null : "is not the beginning of this outline";
        }
    }

    private static int Report(JobStatus job, string path, JobStore store, string what = "certificate")
    {
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(json =>
            {
                JobText.Write(json, job);
                json.WriteString(what, path);
            });
        }
        else if (!OutputFile.IsStandardOutput(path))
        {
            Terminal.Result(path);
        }

        return ExitCode.Success;
    }
}
