using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Proves one number prime, or shows it composite.</summary>
internal sealed class ProofJob(ProofRequest request) : Job<ProofOutcome>
{
    /// <summary>About 900 digits.</summary>
    private const int LongBits = 3000;

    public static JobKind Definition { get; } = new("proof", "proofs", "step", "Prove a number prime")
    {
        Read = reader => Checked(ProofRequest.Read(reader)),
        Fields = ProofFields.All,
        Parse = (fields, _) => ProofFields.Parse(fields),
        Forecast = (job, capacity) => job is ProofJob { Request: { Method: not ProofMethod.GoldwasserKilian } asked, IsClearlyLong: true }
            ? ProofForecast.Of(asked, capacity)
            : null,
    };

    public override JobKind Kind => Definition;

    public ProofRequest Request => request;

    /// <summary>The number as its user gave it. Of a stored job, its label may tell.</summary>
    public InputNumber Input
    {
        get => field ??= ProofLabel.Read(Label, request.Number);
        init => (field, Label) = (value, ProofLabel.Of(value));
    }

    public override CertificateFormat? OutputFormat => request.Format;

    public override int Digits => Big.CountDigits(request.Number);

    public override int DigitsToProve => Digits;

    public override BigInteger? Number => request.Number;

    public override byte[] SharedRequest => WireWriter.Encode((request with { KnownSteps = [], Outline = [] }).Write);

    public override bool IsClearlyLong =>
        request.Number.GetBitLength() >= LongBits && request.KnownSteps.Count + request.Outline.Count == 0;

    public override Job Abridged => new ProofJob(request with { KnownSteps = [] });

    /// <summary>What must be prime too in a safe prime.</summary>
    public BigInteger Half => (request.Number - 1) / 2;

    /// <exception cref="InputException">No proof can be made as the request asks.</exception>
    public static ProofJob Checked(ProofRequest request) =>
        ProofFields.Refusal(request) is string refusal ? throw new InputException(refusal) : new ProofJob(request);

    public override JsonObject DescribeOptions() => new JsonObject { ["number"] = Input.Expression ?? Big.ToDecimal(request.Number) }
        .WithChoice("method", ProofFields.Methods, request.Method)
        .WithFormat(request.Format)
        .WithFlag("safe", request.Safe)
        .With("seed", request.Seed is ulong seed ? ResultJson.Decimal(seed) : null)
        .WithChoice("cofactor", ProofFields.Cofactors, request.Cofactor)
        .WithChoice("counter", ProofFields.Counters, request.Counter)
        .With("downTo", request.DownTo is ulong end ? ResultJson.Decimal(end) : null)
        .With("knownFactors", request.KnownFactors.Count > 0 ? request.KnownFactors.Count : null)
        .With("knownSteps", request.KnownSteps.Count + request.Outline.Count is > 0 and int steps ? steps : null);

    public override IEnumerable<byte[]> Encode() => request.Encode();

    public override async Task<Job> ReadWholeAsync(PagedReader whole)
    {
        await whole.ReadAsync(ProofRequest.ReadHead).ConfigureAwait(false);
        int count = await whole.ReadAsync(reader => reader.ReadInt()).ConfigureAwait(false);
        return Checked(request with { KnownSteps = await whole.ReadStepsAsync(count).ConfigureAwait(false) });
    }

    public override Task<ProofOutcome> RunAsync(JobContext context, CancellationToken cancellation) =>
        ProofDriver.RunAsync(request, context, cancellation);

    public override JobEnd EndOf(ProofOutcome result) =>
        new(OutcomeWire.Encode(result), OutcomeWire.VerdictOf(result), (result as ProofOutcome.Prime)?.Certificate.Steps.Count);

    public override ProofOutcome ReadResult(WireReader reader) => OutcomeWire.Read(reader, resumedSteps: 0);

    /// <summary>Fails at once on damage. A certificate of more than one page stays in storage.</summary>
    public override async Task<ProofOutcome> ReadResultAsync(StoredResult stored)
    {
        (int pages, PageContent first) = (0, default);
        await foreach (PageContent content in stored.Pages.ReadAsync().ConfigureAwait(false))
        {
            first = pages++ == 0 ? content : first;
        }

        ProofOutcome outcome = pages == 1
            ? OutcomeWire.Read(new WireReader(first.Own.ToArray()), stored.ResumedSteps)
            : new ProofOutcome.Prime(await StoredSteps.OpenAsync(stored.Pages).ConfigureAwait(false), stored.ResumedSteps);
        return outcome with { Coverage = await new ProofRows(stored.Journal, _ => { }).ReadCoverageAsync().ConfigureAwait(false) };
    }

    public override bool ResultNeeds(string key) => key == ProofRows.CoverageKey;

    public override async Task<bool> ConfirmsAsync(ProofOutcome result, JobContext context, CancellationToken cancellation)
    {
        var run = new TestRun(context with { Journal = new MemoryJournal() }, cancellation) { IsConfirming = true };
        return result switch
        {
            ProofOutcome.Prime { Certificate: var certificate } =>
                certificate.Number == request.Number
                && ProvesHalfIfAsked(certificate)
                && (await Verifier.VerifyAsync(certificate, context, cancellation).ConfigureAwait(false)).IsValid,
            ProofOutcome.Composite composite =>
                await Confirmations.HoldsAsync(request.Number, composite.Evidence, run).ConfigureAwait(false),
            ProofOutcome.NotSafe { Evidence: Compositeness evidence } =>
                request.Safe && await Confirmations.HoldsAsync(Half, evidence, run).ConfigureAwait(false),
            ProofOutcome.NotSafe => request.Safe && Half < 2,
            ProofOutcome.NotPrime => request.Number < 2,
            _ => result is ProofOutcome.Undecided,
        };
    }

    public override JsonObject ToJson(ProofOutcome result, CertificatePlace place)
    {
        var prime = result as ProofOutcome.Prime;
        var json = new JsonObject
        {
            ["id"] = Id,
            ["verdict"] = EnumNames.Of(OutcomeWire.VerdictOf(result)),
            ["digits"] = Digits,
            ["steps"] = prime?.Certificate.Steps.Count ?? 0,
            ["resumedSteps"] = prime?.ResumedSteps ?? 0,
            ["certificate"] = prime is null ? null : place(new ProofFile(prime.Certificate, request.Format)),
        };
        return json
            .With("safe", request.Safe && result is not ProofOutcome.Undecided ? prime is not null : null)
            .With(result is ProofOutcome.Composite composite ? ToJson(request.Number, composite.Evidence) : [])
            .With("half", result is ProofOutcome.NotSafe { Evidence: { } evidence } ? ToJson(Half, evidence) : null)
            .With("reason", (result as ProofOutcome.Undecided)?.Reason)
            .WithCoverage(result.Coverage)
            .WithOrigin(Input);
    }

    /// <summary>The HTTP API also has the evidence about (N − 1)/2 beside the verdict.</summary>
    public override async Task<JsonObject> DescribeAsync(StoredResult stored, CertificatePlace place)
    {
        JsonObject json = await base.DescribeAsync(stored, place).ConfigureAwait(false);
        return json.With(json["half"]?.AsObject() ?? []);
    }

    protected override string DeriveId() => request.Id;

    protected override string DeriveLabel() => Display.Digits(request.Number);

    private static JsonObject ToJson(BigInteger n, Compositeness evidence)
    {
        JsonObject json = evidence.Kind == EvidenceKind.Factor
            ? new() { ["factor"] = ResultJson.Decimal(evidence.Value) }
            : new()
            {
                ["witness"] = ResultJson.Decimal(evidence.Value),
                ["test"] = evidence.Kind == EvidenceKind.StrongWitness ? "strong" : "special-form",
            };
        return json.With("confirmedBy", Confirmations.Of(n, evidence).Name());
    }

    private bool ProvesHalfIfAsked(Certificate certificate) =>
        !request.Safe || SmallPrimes.IsSmallPrime(Half) || certificate.Steps.Any(step => step.RestsOn.Contains(Half));
}
