using System.CommandLine;
using System.Text;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>What <c>resume</c>, <c>watch</c> and <c>export</c> do with a proof.</summary>
internal sealed class StoredProof(ProofJob proof, Delivery delivery)
{
    private const string PartialEnding = "-partial";

    private readonly JobStore _store = delivery.Store;
    private readonly JobStatus _job = delivery.Status;

    public static Option<bool> Partial { get; } =
        new("--partial") { Description = "Write the steps of an unfinished proof, for 'prove --from'." };

    public static Option<bool> Outline { get; } =
        new("--outline") { Description = "Write only the descent, finished or not, in a few kilobytes." };

    private ParseResult Parsed => _store.Parsed;

    public Task<int> DeliverAsync() => delivery.Mode switch
    {
        DeliveryMode.Resume => ProofDelivery.RunAndPrintAsync(proof, _store, delivery.OpenTarget(), _job),
        DeliveryMode.Watch => PrintAsync(),
        _ => Parsed.GetValue(Outline) ? WriteOutlineAsync() : ExportAsync(),
    };

    private async Task<int> PrintAsync()
    {
        var report = new ProofReport(proof, await delivery.ResultAsync(proof), _job.Elapsed);
        if (_store.PrintsJson)
        {
            JsonLine.Print(proof.ToJson(report.Outcome, _ => null).With(JobText.ToJson(_job)));
        }
        else if (report.Print(asJson: false) == ExitCode.Success)
        {
            Terminal.Note($"Fetch the certificate with {Parsed.Suggest($"export {_job.Id}")}.");
        }

        return report.Code;
    }

    private async Task<int> ExportAsync()
    {
        CertificateTarget target = delivery.OpenTarget();
        bool isPartial = Parsed.GetValue(Partial);
        bool isWhole = _job.State == JobState.Done && !(isPartial && _job.Verdict == JobVerdict.Undecided);
        ProofDelivery.Check(proof, _store, target, isWhole ? "" : PartialEnding);
        if (isWhole)
        {
            ProofOutcome outcome = await delivery.ResultAsync(proof);
            return outcome is ProofOutcome.Prime prime
                ? Report(_job.Steps, ProofDelivery.Write(proof, prime.Certificate, _store, target))
                : new ProofReport(proof, outcome, _job.Elapsed).Print(_store.PrintsJson);
        }

        return isPartial
            ? await ExportPartAsync(target)
            : throw JobText.Unfinished(_job, Parsed).Advise("--partial exports the steps so far.");
    }

    private async Task<int> ExportPartAsync(CertificateTarget target)
    {
        Terminal.Note($"Building and checking the curves of {Display.Count(_job.Steps, "saved step")}.");
        (ProofRequest request, IJournal journal) = await ReadWholeAsync();
        Certificate saved = await ProofDriver.ReadSavedStepsAsync(request, journal, _store.Runner, _store.Cancellation);
        if (await _store.CheckAsync(
            _job, context => Verifier.VerifyAsync(saved, context, _store.Cancellation)) is VerificationResult.Invalid invalid)
        {
            throw UserError.CouldNotFinish(
                $"saved step {invalid.Step} of {_job.Id} does not verify: {invalid.Reason}. Resuming the proof redoes it.");
        }

        string path = ProofDelivery.Write(proof, saved, _store, target, PartialEnding);
        Terminal.Note(
            $"This is no proof yet. It holds {Display.Count(saved.Steps.Count, "step")}, and 'downrun prove --from' finishes it.");
        return Report(saved.Steps.Count, path);
    }

    private async Task<int> WriteOutlineAsync()
    {
        if (Parsed.GetValue(Partial) || Parsed.GetValue(SharedOptions.Format) is not null)
        {
            throw UserError.BadInput("--outline has its own format, so it takes neither --format nor --partial");
        }

        (ProofRequest request, IJournal journal) = await ReadWholeAsync();
        List<OutlineStep> steps = await ProofDriver.ReadOutlineAsync(request, journal, _store.Cancellation);
        string text = OutlineFile.Write(proof.Input.Expression ?? Big.ToDecimal(request.Number), steps);
        OutputFile file = delivery.OpenTarget().FileFor($"{_job.Id}.outline");
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)), FindLoss);
        if (steps.Count < _job.Steps)
        {
            string held = $"{steps.Count} of {Display.Count(_job.Steps, "step")}";
            Terminal.Note($"The outline holds {held}; the next has no discriminant, or is no link of a chain.");
        }

        return Report(steps.Count, file.Path, "outline");

        string? FindLoss(Stream old)
        {
            using var oldText = new StreamReader(old, leaveOpen: true);
            char[] start = new char[text.Length + 1];
            return text.AsSpan().StartsWith(start.AsSpan(0, oldText.ReadBlock(start))) ? null : "is not the beginning of this outline";
        }
    }

    private async Task<(ProofRequest Request, IJournal Journal)> ReadWholeAsync()
    {
        StoredJob stored = await _store.OpenAsync(_job);
        return (((ProofJob)await stored.ReadWholeAsync()).Request, stored.Journal);
    }

    private int Report(int steps, string path, string what = "certificate")
    {
        if (_store.PrintsJson)
        {
            JsonLine.Print(JobText.ToJson(_job with { Steps = steps }).With(what, path));
        }
        else if (!OutputFile.IsStandardOutput(path))
        {
            Terminal.Result(path);
        }

        return ExitCode.Success;
    }
}
