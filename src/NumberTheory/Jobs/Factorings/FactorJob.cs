using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Factors a number, and proves each factor prime. The result is its parts, smallest first.</summary>
internal sealed class FactorJob(FactorRequest request) : Job<FactorPart[]>
{
    public static JobKind Definition { get; } = new("factor", "factorings", "factor", "Factor a number, and prove each factor prime")
    {
        Read = reader => new FactorJob(FactorRequest.Read(reader)),
        Fields =
        [
            new("number", FieldType.Number, IsRequired: true),
            new("seconds", FieldType.Number),
            new("factors", FieldType.Numbers),
            JobField.Format,
        ],
        Parse = (fields, _) => Of(fields.Text("number")!, (int?)fields.Integer("seconds", 1, FactorRequest.MostSeconds), fields.Format)
            .Knowing(fields.Numbers("factors")),
    };

    public override JobKind Kind => Definition;

    public FactorRequest Request => request;

    public override CertificateFormat? OutputFormat => request.Format;

    public override int Digits => Big.CountDigits(request.Number);

    public override BigInteger? Number => request.Number;

    /// <exception cref="InputException">The text is no positive number.</exception>
    public static FactorJob Of(string text, int? seconds, CertificateFormat? format)
    {
        var input = new InputNumber(null, NumberExpression.Parse(text)) { Expression = text };
        var request = new FactorRequest(input.Value) { Seconds = seconds, Format = format ?? CertificateFormat.Json };
        return input.Value.IsZero
            ? throw new InputException("0 has no factorisation, since every number divides it")
            : new FactorJob(request) { Label = Display.Label(input) };
    }

    public static int RuledOutDigits(FactorPart part) => FactorSchedule.RuledOutDigits(part.Attempts, part.Value.GetBitLength());

    public override JsonObject DescribeOptions() =>
        new JsonObject { ["number"] = ProofLabel.Read(Label, request.Number).Expression ?? Big.ToDecimal(request.Number) }
            .With("seconds", request.Seconds)
            .With("knownFactors", request.KnownFactors.Count is > 0 and int known ? known : null)
            .WithFormat(request.Format);

    /// <exception cref="InputException">One of them is no divisor.</exception>
    public FactorJob Knowing(BigInteger[] factors) => (request with { KnownFactors = factors }) is { HasTrueFactors: true } knowing
        ? new FactorJob(knowing) { Label = Label }
        : throw new InputException("a known factor does not divide the number");

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(request.Write)];

    public override Task<FactorPart[]> RunAsync(JobContext context, CancellationToken cancellation) =>
        new FactorRun(request, context, cancellation).RunAsync();

    public override JobEnd EndOf(FactorPart[] result) => End(
        writer => FactorParts.Write(writer, result),
        Array.TrueForAll(result, part => part.State == PartState.Prime) ? JobVerdict.None : JobVerdict.Undecided);

    public override FactorPart[] ReadResult(WireReader reader) => FactorParts.Read(reader);

    public override Task<bool> ConfirmsAsync(FactorPart[] result, JobContext context, CancellationToken cancellation) =>
        request.ConfirmsAsync(result, context.Runner, cancellation);

    public override JsonObject ToJson(FactorPart[] result, CertificatePlace place) => new()
    {
        ["id"] = Id,
        ["factors"] = FactorParts.PrimesInDecimal(result).ToJson(prime => prime),
        ["remaining"] = ResultJson.Decimal(FactorParts.Remaining(result)),
        ["primes"] = result.Where(part => part.State == PartState.Prime).ToJson(part => PrimeToJson(part, place)),
        ["left"] = result.Where(part => part.State != PartState.Prime).ToJson(LeftToJson),
        ["number"] = ResultJson.Decimal(request.Number),
    };

    protected override string DeriveId() => request.Id;

    protected override string DeriveLabel() => Display.Digits(request.Number);

    private static JsonObject PowerToJson(FactorPart part) =>
        new() { ["number"] = ResultJson.Decimal(part.Value), ["exponent"] = part.Exponent };

    private static JsonObject LeftToJson(FactorPart part) => PowerToJson(part)
        .With("verdict", part.State == PartState.Untested ? "undecided" : EnumNames.Of(part.State))
        .With("curves", part.State == PartState.Composite ? FactorSchedule.CurvesIn(part.Attempts) : null)
        .With("ruledOutDigits", part.State == PartState.Composite ? RuledOutDigits(part) : null);

    private JsonObject PrimeToJson(FactorPart part, CertificatePlace place)
    {
        FactorOrigin origin = part.Origin;
        JsonObject json = PowerToJson(part);
        json["method"] = origin.Method switch
        {
            FactorMethod.PMinus1 => "p-1",
            FactorMethod.Curve => "ecm",
            _ => EnumNames.Of(origin.Method),
        };
        if (origin.Method is FactorMethod.PMinus1 or FactorMethod.Curve)
        {
            json.With("b1", origin.Bounds.First).With("b2", origin.Bounds.Second).With("stage", origin.Stage);
        }

        json.With("sigma", origin.Method == FactorMethod.Curve ? origin.Sigma : null);
        json["certificate"] = place(new ProofFile(part.Certificate!, request.Format));
        return json;
    }
}
