using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Grains;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Client.Proving;

/// <param name="request">What to prove.</param>
/// <param name="label">How lists show the number.</param>
internal sealed class ProofJob(ProofRequest request, string label) : IJob<ProofOutcome>
{
    // About 900 digits.
    private const int LongBits = 3000;

    // About 1,800 digits, whose check takes some seconds.
    private const int SavedCheckBits = 6000;

    public ProofRequest Request => request;

    /// <summary>The request's, unless that was read back without its known steps.</summary>
    public string Id { get; private init; } = request.Id;

    /// <summary>The number as its user gave it.</summary>
    public InputNumber Input { get; init; } = new(null, request.Number);

    public string? Subject =>
        request.Seed is null ? JobId.Of("number", writer => writer.WriteBig(request.Safe ? Half : request.Number)) : null;

    public bool IsClearlyLong => request.Number.GetBitLength() >= LongBits && request.KnownSteps.Count + request.Outline.Count == 0;

    /// <summary>What must be prime too under <c>--safe</c>.</summary>
    public BigInteger Half => (request.Number - 1) / 2;

    public static async Task<ProofJob> ReadAsync(JobReader reader, JobStatus status, CancellationToken cancellation)
    {
        ProofRequest request = await reader.ReadProofRequestAsync(status, cancellation);

        // A label is a short expression, shortened digits, or any text of another user's.
        InputNumber labelled = new NumberEntry(null, () => WrittenNumber.Parse(status.Label)).Evaluate();
        InputNumber input = labelled.Error is null && labelled.Value == request.Number ? labelled : new(null, request.Number);
        return new ProofJob(request, status.Label) { Id = status.Id, Input = input };
    }

    public Task<ProofOutcome> RunLocallyAsync(JobContext context, CancellationToken cancellation) =>
        ProofDriver.RunAsync(request, context, cancellation);

    public JobSubmission CreateSubmission() => JobSubmission.Of(request, label) with { Id = Id };

    public Task<ProofOutcome> ReadResultAsync(JobReader reader, JobStatus status, CancellationToken cancellation) =>
        reader.ReadOutcomeAsync(status, cancellation);

    public async Task<bool> CheckAsync(ProofOutcome result, JobStore store, CancellationToken cancellation) => result switch
    {
        ProofOutcome.Prime { Certificate: var certificate } =>
            certificate.Number == request.Number
            && ProvesHalfIfAsked(certificate)
            && (await VerifyAsync(certificate, store, cancellation)).IsValid,
        ProofOutcome.Composite composite => await HoldsAsync(request.Number, composite.Evidence, store.Runner, cancellation),
        ProofOutcome.NotSafe { Evidence: Compositeness evidence } =>
            request.Safe && await HoldsAsync(Half, evidence, store.Runner, cancellation),
        ProofOutcome.NotSafe => request.Safe && Half < 2,
        ProofOutcome.NotPrime => request.Number < 2,
        _ => result is ProofOutcome.Undecided,
    };

    /// <summary>
    /// A long check is saved in the cache as it goes. The checks of a job in the user's own folder count too, and a cluster's do not.
    /// </summary>
    public async Task<VerificationResult> VerifyAsync(Certificate certificate, JobStore store, CancellationToken cancellation)
    {
        using var progress = new ProgressDisplay("checked step");
        bool isLong = certificate.Number.GetBitLength() >= SavedCheckBits;
        IJournal journal = isLong ? new CacheJournal(
            store.Folder.Cache, $"check-{JobId.Of("check", writer => writer.WriteBig(certificate.Number))}") : new MemoryJournal();
        var context = new JobContext(store.Runner, journal) { Report = isLong ? progress.Report : _ => { } };
        var checks = new SavedChecks(context);
        await checks.LoadAsync();
        if (isLong && !store.IsCluster)
        {
            await checks.LoadFromAsync(store.Folder.JournalOf(Id, cancellation));
        }

        return await Verifier.VerifyAsync(certificate, checks, context, cancellation);
    }

    private static async Task<bool> HoldsAsync(BigInteger n, Compositeness evidence, IWorkRunner runner, CancellationToken cancellation)
    {
        var run = new TestRun(new JobContext(runner, new MemoryJournal()), cancellation) { IsConfirming = true };
        return await Confirmations.HoldsAsync(n, evidence, run);
    }

    private bool ProvesHalfIfAsked(Certificate certificate) =>
        !request.Safe || SmallPrimes.IsSmallPrime(Half) || certificate.Steps.Any(step => step.RestsOn.Contains(Half));
}
