using System.CommandLine;
using System.Diagnostics;
using Downrun.Client.Explaining;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>Takes one number from its request to its certificate file.</summary>
internal static class ProofDelivery
{
    public static async Task<ProofReport> RunAsync(
        ProofJob job, JobStore store, CertificateTarget target, Action<JobProgress> report, JobStatus? stored = null)
    {
        long started = Stopwatch.GetTimestamp();
        Check(job, store, target);
        ProofOutcome outcome = await new JobRunner<ProofOutcome>(store, job, report).RunAsync(stored);
        if (outcome is ProofOutcome.Undecided { BadLine: not null } misfit)
        {
            throw UserError.BadInput($"the outline does not fit its number at {misfit.Reason}");
        }

        string? path = outcome is ProofOutcome.Prime prime ? Write(job, prime.Certificate, store, target) : null;
        return new ProofReport(job, outcome, Stopwatch.GetElapsedTime(started))
        {
            CertificatePath = path,
            Explains = store.Parsed.GetValue(Working.Explain),
        };
    }

    /// <summary>The report on a valid certificate that an earlier run of a list has left; null if the proof must be made.</summary>
    public static async Task<ProofReport?> VerifyExistingAsync(
        ProofJob job, JobStore store, CertificateTarget target, Action<JobProgress> report)
    {
        // Only an id tells how a certificate was made. And a store has saved the checks of a long proof.
        bool isAsAsked = target.Names.Of(job) == job.Id || job.Request is { Method: ProofMethod.Auto, Seed: null };
        bool isStored = job.IsClearlyLong && !store.IsCluster && store.Folder.HasLock(job.Id);
        long started = Stopwatch.GetTimestamp();
        string name = FileNameOf(job, store, target);
        if (!isAsAsked || isStored || store.Parsed.GetValue(SharedOptions.Force) || target.ReadExisting(name) is not Certificate existing)
        {
            return null;
        }

        Check(job, store, target);
        var outcome = new ProofOutcome.Prime(existing, existing.Steps.Count);
        var context = new JobContext(store.Runner, new MemoryJournal()) { Report = report };
        return await job.ConfirmsAsync(outcome, context, store.Cancellation)
            ? new ProofReport(job, outcome, Stopwatch.GetElapsedTime(started))
            {
                CertificatePath = target.FileFor(name).Path,
                Explains = store.Parsed.GetValue(Working.Explain),
            }
            : null;
    }

    public static async Task<int> RunAndPrintAsync(ProofJob job, JobStore store, CertificateTarget target, JobStatus? stored = null)
    {
        ProofReport report;
        using (var progress = new ProgressDisplay(store.Parsed, job))
        {
            report = await RunAsync(job, store, target, progress.Report, stored);
        }

        return report.Print(store.PrintsJson);
    }

    public static void Check(ProofJob job, JobStore store, CertificateTarget target, string nameEnding = "") =>
        target.Check(FileNameOf(job, store, target, nameEnding), job.Request.Number);

    public static string Write(ProofJob job, Certificate certificate, JobStore store, CertificateTarget target, string nameEnding = "")
    {
        CertificateFormat format = FormatOf(job, store);
        try
        {
            return target.Write(FileNameOf(job, store, target, nameEnding), certificate, format);
        }
        catch (UnsupportedStepException failure)
        {
            throw UserError.BadInput(failure.Message).Advise(WayRound(job, format, store.Parsed));
        }
        catch (UserError failure) when (store.IsCluster || store.Folder.HasLock(job.Id))
        {
            string export = store.Parsed.Suggest($"export {job.Id} -o FILE");
            throw failure.Advise($"The proof is saved; write it with {export}.");
        }
    }

    /// <summary>The commands that give a certificate in a format which cannot carry the saved proof.</summary>
    public static string WayRound(ProofJob job, CertificateFormat format, ParseResult parsed)
    {
        string name = format.ToString().ToLowerInvariant();
        string export = $"Write it as json with {parsed.Suggest($"export {job.Id} --format json -o {job.Id}.json")}";
        if (job.Request.Safe && !FileFormat.Of(format).MixesSteps)
        {
            return $"No certificate of PARI's can say that (N-1)/2 is prime too. {export}, or with --format primo or mpu. "
                + $"For PARI, prove the two numbers apart: 'downrun prove --from {job.Id}.json --format pari' "
                + "and 'downrun prove \"(N-1)/2\" --format pari', with your number for N.";
        }

        string safe = job.Request.Safe ? " --safe" : "";
        return $"{export}; 'downrun prove --from {job.Id}.json{safe} --format {name}' then redoes those steps.";
    }

    private static string FileNameOf(ProofJob job, JobStore store, CertificateTarget target, string nameEnding = "") =>
        FileFormat.Of(FormatOf(job, store)).FileName(target.Names.Of(job) + nameEnding);

    /// <summary>The format that the command line names, or else the one that the proof was made for.</summary>
    private static CertificateFormat FormatOf(ProofJob job, JobStore store) => store.Parsed.ChosenFormat() ?? job.Request.Format;
}
