using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Counts the points of one curve.</summary>
internal sealed class CountJob(CountRequest request) : Job<CountResult>
{
    public static (string Name, CurveForm Value)[] Forms { get; } =
        [("weierstrass", CurveForm.Weierstrass), ("montgomery", CurveForm.Montgomery), ("edwards", CurveForm.Edwards)];

    public static (string Name, CountMethod Value)[] Methods { get; } =
        Array.ConvertAll(CountLimits.Methods, method => (method.Name(), method));

    public static JobKind Definition { get; } = new("count", "counts", "residue", "Count the points of an elliptic curve")
    {
        Read = Read,
        Fields =
        [
            new("p", FieldType.Number, IsRequired: true),
            new("a", FieldType.Number),
            new("b", FieldType.Number),
            new("d", FieldType.Number),
            new("weierstrass", FieldType.Text),
            JobField.Choice("form", Forms.Select(choice => choice.Name)),
            new("modulus", FieldType.Text),
            new("degree", FieldType.Number),
            JobField.Choice("method", Methods.Select(choice => choice.Name)),
            new("group", FieldType.Flag),
        ],
        Parse = Parse,
    };

    public override JobKind Kind => Definition;

    public CountRequest Request => request;

    public override int Digits => Big.CountDigits(request.Curve.P);

    public static JsonArray ResiduesOf(CountResult result) => result.Residues.ToJson(residue => new JsonObject
    {
        ["prime"] = residue.Prime,
        ["kind"] = EnumNames.Of(residue.Source),
        ["candidates"] = residue.Candidates.ToJson(value => value),
    });

    public override JsonObject DescribeOptions()
    {
        CurveEquation curve = request.Curve;
        string Text(BigInteger[] polynomial) => CountLabel.Polynomial(polynomial, curve.P);
        return new JsonObject { ["p"] = ResultJson.Decimal(curve.P) }
            .With("modulus", curve.FieldDegree > 1 ? Text(curve.Modulus) : null)
            .With("a", curve.IsShort ? Text(curve.A) : null)
            .With("b", curve.IsShort ? Text(curve.B) : null)
            .With("weierstrass", curve.IsShort ? null : string.Join(',', curve.LongTerms.Append(curve.A).Append(curve.B).Select(Text)))
            .With("degree", request.Degree == curve.FieldDegree ? null : request.Degree)
            .WithChoice("method", Methods, request.Method)
            .WithFlag("group", request.WantsGroup);
    }

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(request.Write)];

    public override Task<CountResult> RunAsync(JobContext context, CancellationToken cancellation) =>
        PointCounter.CountAsync(request, context, cancellation);

    public override JobEnd EndOf(CountResult result) => End(result.Write);

    public override CountResult ReadResult(WireReader reader) => CountResult.Read(reader);

    public override Task<bool> ConfirmsAsync(CountResult result, JobContext context, CancellationToken cancellation) =>
        Task.FromResult(PointCounter.Confirms(request, result, cancellation));

    public override JsonObject ToJson(CountResult result, CertificatePlace place)
    {
        var json = new JsonObject
        {
            ["id"] = Id,
            ["order"] = ResultJson.Decimal(result.Order),
            ["trace"] = ResultJson.Decimal(result.Trace),
            ["twistOrder"] = ResultJson.Decimal(result.TwistOrder),
            ["method"] = result.Method.Name(),
        };
        return result.Group is { Factors: [] }
            ? json.With(new JsonObject { ["group"] = null, ["reason"] = result.Group.Obstacle })
            : json.With("group", result.Group?.Factors.ToJson(ResultJson.Decimal));
    }

    protected override string DeriveId() => request.Id;

    protected override string DeriveLabel() => CountLabel.Of(request);

    /// <summary>The count's own limits take time to check, so it checks them as its first step, and fails if it is past one.</summary>
    private static CountJob Read(WireReader reader) =>
        CountRequest.Read(reader) is { Curve.P.Sign: >= 0 } read && Enum.IsDefined(read.Method)
            && NumberExpression.IsWithinLimit(read.Curve.P)
            ? new CountJob(read)
            : throw new InvalidDataException("The field or the method is out of range.");

    private static CountJob Parse(JobFields fields, CancellationToken cancellation)
    {
        var curve = new CurveText(fields.Text("p")!)
        {
            A = fields.Text("a"),
            B = fields.Text("b"),
            D = fields.Text("d"),
            Weierstrass = fields.Text("weierstrass"),
            Form = fields.Choice("form", Forms) ?? CurveForm.Weierstrass,
            Modulus = fields.Text("modulus"),
        };
        var count = new CountText(curve)
        {
            Degree = fields.Text("degree"),
            Method = fields.Choice("method", Methods) ?? CountMethod.Auto,
            WantsGroup = fields.Flag("group"),
        };
        return new CountJob(count.Read(cancellation));
    }
}
