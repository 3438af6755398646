using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>A curve of prime order.</summary>
/// <param name="Vettings">Of the curve, and of its twist if that was asked for. They hold the proofs.</param>
internal sealed record GeneratedCurve(BigInteger B, BigInteger Order, IReadOnlyList<VetOutcome> Vettings);

/// <summary>Makes the curve of prime order that a rule gives: a search among its curves, and then a vetting.</summary>
/// <param name="format">The proofs use only steps that it can carry.</param>
internal sealed class CurveJob(CurveRule rule, CertificateFormat format) : GeneratingJob<GeneratedCurve>
{
    /// <summary>From here on a single count outlasts a silo's start.</summary>
    private const int LongBits = 384;

    private const int StrongBits = 2 * Strength.DefaultBits;

    public static JobKind Definition { get; } = new("curve", "curves", "curve", "Make an elliptic curve of prime order")
    {
        Read = reader => Of(
            reader.ReadBig(),
            reader.ReadBig(),
            reader.ReadBool(),
            reader.ReadString() is { Length: > 0 } seed ? seed : null,
            (CertificateFormat)reader.ReadInt()),
        Fields =
        [
            new("p", FieldType.Number, IsRequired: true),
            new("a", FieldType.Number, IsRequired: true),
            new("twistSecure", FieldType.Flag),
            new("seed", FieldType.Text),
            JobField.Format,
        ],
        Parse = (fields, _) =>
            Of(fields.Number("p")!.Value, fields.Number("a")!.Value, fields.Flag("twistSecure"), fields.Text("seed"), fields.Format),
    };

    public override JobKind Kind => Definition;

    public override CertificateFormat? OutputFormat => format;

    public override int Digits => Big.CountDigits(rule.P);

    public override bool IsClearlyLong => rule.P.GetBitLength() >= LongBits && !rule.A.IsZero;

    private BigInteger SignedA => 2 * rule.A > rule.P ? rule.A - rule.P : rule.A;

    private string Demand => rule.IsTwistSecure ? "a prime order other than p, and its twist too" : "a prime order other than p";

    /// <param name="seed">Null for the least b.</param>
    /// <exception cref="InputException">Something is past its limit, or p is composite.</exception>
    public static CurveJob Of(BigInteger p, BigInteger a, bool isTwistSecure, string? seed, CertificateFormat? format)
    {
        int mostBits = CountLimits.MostBits(CountMethod.Sea, isPrimeField: true);
        string? fault = p < 5 ? "p must be a prime of at least 5"
            : p.GetBitLength() > mostBits ? $"p has {p.GetBitLength()} bits, and the limit is {mostBits}"
            : Screening.Run(p, CancellationToken.None) is not null ? "p is composite"
            : null;
        CurveRule rule = fault is null
            ? new CurveRule(p, Big.Mod(a, p), isTwistSecure, seed is null ? null : PublicSeed.Check(seed))
            : throw new InputException(fault);
        return new CurveJob(rule, CheckFormat(format));
    }

    public override JsonObject DescribeOptions() =>
        new JsonObject { ["p"] = ResultJson.Decimal(rule.P), ["a"] = ResultJson.Decimal(SignedA) }
            .WithFlag("twistSecure", rule.IsTwistSecure)
            .With("seed", rule.Seed)
            .WithFormat(format);

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(Write)];

    public override async Task<GeneratedCurve> RunAsync(JobContext context, CancellationToken cancellation)
    {
        // Where the find lies is not known beforehand, so the job tells no fraction. Its steps are the curves that it has dropped.
        (int saved, int? resumed) = (0, null);
        void Report(string stage) => context.Report(new JobProgress(stage, 0, saved, context.Resumed(resumed ?? 0)));
        var search = new CurveSearch(rule.P, rule.Wanted, CountMethod.Auto, context, "dropped-curves")
        {
            ReportSaved = dropped =>
            {
                saved = (int)dropped;
                resumed ??= saved;
                Report("seeking a curve of prime order");
            },
        };
        CountedCurve found = await search.FindAsync(rule.Series(), Task.FromResult<CountedCurve?>, cancellation).ConfigureAwait(false)
            ?? throw new InputException($"with this p and a, there is no b for which the curve has {Demand}");

        (BigInteger b, BigInteger order) = (found.Curve.B[0], rule.P + 1 - found.Trace);
        JobContext vetting = context with { Report = progress => Report($"vetting the curve: {progress.Stage}") };
        List<VetOutcome> outcomes = [];
        foreach (VetJob job in VettingsOf(b, order))
        {
            outcomes.Add(await job.RunAsync(vetting, cancellation).ConfigureAwait(false));
        }

        return outcomes.TrueForAll(outcome => outcome.Result.IsSound)
            ? new GeneratedCurve(b, order, outcomes)
            : throw new InvalidDataException("The curve that was found could not be shown sound; check the machines' memory.");
    }

    /// <summary>That no earlier b was passed over would take the search again.</summary>
    public override async Task<bool> ConfirmsAsync(GeneratedCurve result, JobContext context, CancellationToken cancellation)
    {
        if (!rule.MayGive(result.B, result.Order))
        {
            return false;
        }

        foreach ((VetJob job, VetOutcome outcome) in VettingsOf(result))
        {
            if (!outcome.Result.IsSound || !await job.ConfirmsAsync(outcome, context, cancellation).ConfigureAwait(false))
            {
                return false;
            }
        }

        return true;
    }

    public override JobEnd EndOf(GeneratedCurve result)
    {
        JobEnd curve = End(writer =>
        {
            writer.WriteBig(result.B);
            writer.WriteBig(result.Order);
        });
        IEnumerable<byte[]> vettings = VettingsOf(result).SelectMany(vetting => vetting.Job.EndOf(vetting.Outcome).Parts);
        return curve with { Parts = curve.Parts.Concat(vettings) };
    }

    public override GeneratedCurve ReadResult(WireReader reader)
    {
        (BigInteger b, BigInteger order) = (reader.ReadBig(), reader.ReadBig());
        return rule.MayGive(b, order)
            ? new GeneratedCurve(b, order, [.. VettingsOf(b, order).Select(job => job.ReadResult(reader))])
            : throw new InvalidDataException("The stored curve does not fit its request.");
    }

    public override IEnumerable<ProofFile> FilesOf(GeneratedCurve result) => VettingsOf(result)
        .SelectMany(vetting => vetting.Job.FilesOf(vetting.Outcome.Result))
        .DistinctBy(file => file.Certificate.Number);

    public override string PemOf(GeneratedCurve result) => CurvePem.Of(rule.ParametersOf(result.B, result.Order));

    public override string? PemIfOwn(ParameterSet set) =>
        set is CurveParameters curve && (curve.Modulus, curve.A) == (rule.P, rule.A) && rule.MayGive(curve.B, curve.Q)
            ? CurvePem.Of(rule.ParametersOf(curve.B, curve.Q))
            : null;

    public override string Summarize(GeneratedCurve result) =>
        $"b = {Big.ToDecimal(result.B)} gives the proved prime order {Big.ToDecimal(result.Order)}"
        + (rule.IsTwistSecure ? ", and the twist's order is a proved prime too" : "");

    public override IEnumerable<string> CautionsOf(GeneratedCurve result)
    {
        if (result.Order.GetBitLength() < StrongBits)
        {
            yield return $"A curve whose order has fewer than {StrongBits} bits is too weak for use.";
        }

        if (EmbeddingDegreeOf(result) is int degree)
        {
            yield return $"The embedding degree is {degree}, so keys are no safer than a field of that degree; see 'vet --pairing'.";
        }
    }

    public override JsonObject ToJson(GeneratedCurve result, CertificatePlace place)
    {
        (BigInteger x, BigInteger y) = rule.BasePoint(rule.A, result.B);
        return new JsonObject
        {
            ["id"] = Id,
            ["seed"] = rule.Seed,
            ["twistSecure"] = rule.IsTwistSecure,
            ["certificates"] = FilesOf(result).Select(place.Invoke).OfType<string>().ToJson(path => path),
            ["p"] = ResultJson.Decimal(rule.P),
            ["a"] = ResultJson.Decimal(rule.A),
            ["b"] = ResultJson.Decimal(result.B),
            ["order"] = ResultJson.Decimal(result.Order),
            ["twistOrder"] = ResultJson.Decimal((2 * rule.P) + 2 - result.Order),
            ["x"] = ResultJson.Decimal(x),
            ["y"] = ResultJson.Decimal(y),
            ["embeddingDegree"] = EmbeddingDegreeOf(result),
            ["pem"] = PemOf(result),
        };
    }

    protected override string DeriveId() => JobId.Of("curve", Write);

    protected override string DeriveLabel() => $"p={Display.Digits(rule.P)}, a={Display.Digits(SignedA)}"
        + (rule.IsTwistSecure ? ", twist-secure" : "")
        + (rule.Seed is null ? "" : $", from the seed {UserText.Quote(rule.Seed)}");

    private int? EmbeddingDegreeOf(GeneratedCurve result) => CurveChecks.SmallEmbeddingDegree(rule.ParametersOf(result.B, result.Order));

    private IEnumerable<(VetJob Job, VetOutcome Outcome)> VettingsOf(GeneratedCurve result) =>
        VettingsOf(result.B, result.Order).Zip(result.Vettings);

    // The rule asks nothing of the embedding degree, so a small one is a caution and no failure.
    private IEnumerable<VetJob> VettingsOf(BigInteger b, BigInteger order)
    {
        CurveParameters own = rule.ParametersOf(b, order);
        CurveParameters[] curves = rule.IsTwistSecure ? [own, rule.TwistOf(b, order)] : [own];
        return curves.Select(curve => new VetJob(curve, "generated curve") { SecurityBits = 0, IsForPairing = true, Format = format });
    }

    private void Write(WireWriter writer)
    {
        writer.WriteBig(rule.P);
        writer.WriteBig(rule.A);
        writer.WriteBool(rule.IsTwistSecure);
        writer.WriteString(rule.Seed ?? "");
        writer.WriteInt((int)format);
    }
}
