using Downrun.Client.Jobs;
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

    public ProofRequest Request => request;

    /// <summary>The request's, unless that was read back without its known steps.</summary>
    public string Id { get; private init; } = request.Id;

    /// <summary>The number as its user gave it.</summary>
    public InputNumber Input { get; init; } = new(null, request.Number);

    public bool IsClearlyLong => request.Number.GetBitLength() >= LongBits && request.KnownSteps.Count == 0;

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

    public async Task<bool> CheckAsync(ProofOutcome result, IWorkRunner runner, CancellationToken cancellation) => result switch
    {
        ProofOutcome.Prime { Certificate: var certificate } =>
            certificate.Number == request.Number
            && ProvesHalfIfAsked(certificate)
            && (await Verifier.VerifyAsync(certificate, runner, cancellation)).IsValid,
        ProofOutcome.Composite composite => await HoldsAsync(request.Number, composite.Evidence, runner, cancellation),
        ProofOutcome.NotSafe { Evidence: Compositeness evidence } => request.Safe && await HoldsAsync(Half, evidence, runner, cancellation),
        ProofOutcome.NotSafe => request.Safe && Half < 2,
        ProofOutcome.NotPrime => request.Number < 2,
        _ => result is ProofOutcome.Undecided,
    };

    private static async Task<bool> HoldsAsync(BigInteger n, Compositeness evidence, IWorkRunner runner, CancellationToken cancellation)
    {
        var run = new TestRun(new JobContext(runner, new MemoryJournal()), cancellation) { IsConfirming = true };
        return await Confirmations.HoldsAsync(n, evidence, run);
    }

    private bool ProvesHalfIfAsked(Certificate certificate) =>
        !request.Safe || SmallPrimes.IsSmallPrime(Half) || certificate.Steps.Any(step => step.RestsOn.Contains(Half));
}
