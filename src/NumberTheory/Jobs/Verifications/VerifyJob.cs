using System.Text;
using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Checks one certificate. Its result is the word of whoever ran it: confirming that would be the same work again.</summary>
/// <param name="certificate">Its steps are a list.</param>
internal sealed class VerifyJob(StreamedCertificate certificate) : Job<VerificationResult>
{
    private const string Tag = "verify";

    private enum Status
    {
        Valid = 0,
        Incomplete = 1,
        Invalid = 2,
    }

    public static JobKind Definition { get; } = new(Tag, "verifications", "checked step", "Check a certificate")
    {
        Read = reader => Checked(ReadHead(reader) with { Steps = reader.ReadList(() => StepWire.Read(reader)) }),
        Fields = [new("certificate", FieldType.Text, IsRequired: true) { IsDocument = true }, new("number", FieldType.Number)],
        Parse = Parse,
    };

    public override JobKind Kind => Definition;

    public string FormatName => certificate.FormatName;

    public override int Digits => Big.CountDigits(certificate.Number);

    public override BigInteger? Number => certificate.Number;

    public override Job Abridged => new VerifyJob(certificate with { Steps = [] });

    /// <summary>Reads all steps, as they stand.</summary>
    public static VerifyJob Of(StreamedCertificate certificate) => Checked(certificate with { Steps = [.. certificate.Steps] });

    public static JsonObject ToJson(string formatName, VerificationResult result)
    {
        var json = new JsonObject
        {
            ["valid"] = result.IsValid,
            ["status"] = EnumNames.Of(StatusOf(result)),
            ["format"] = formatName,
            ["number"] = ResultJson.Decimal(result.Number),
            ["digits"] = Big.CountDigits(result.Number),
            ["steps"] = result.Steps,
        };
        return result switch
        {
            VerificationResult.Invalid invalid => json.With("step", invalid.Step).With("reason", invalid.Reason),
            VerificationResult.Incomplete partial => json
                .With("step", partial.Steps + 1)
                .With("reason", $"incomplete: {Display.Number(partial.Unproved)} is still to be proved")
                .With("remaining", ResultJson.Decimal(partial.Unproved)),
            _ => json,
        };
    }

    public override IEnumerable<byte[]> Encode() => certificate.Steps.Select(StepWire.Encode).Prepend(WireWriter.Encode(writer =>
    {
        writer.WriteString(Tag);
        writer.WriteBig(certificate.Number);
        writer.WriteString(certificate.FormatName);
        writer.WriteBool(certificate.AnyOrder);
        writer.WriteInt(certificate.Steps.Count());
    }));

    public override async Task<Job> ReadWholeAsync(PagedReader whole)
    {
        int count = await whole.ReadAsync(reader => (ReadHead(reader), reader.ReadInt()).Item2).ConfigureAwait(false);
        return Checked(certificate with { Steps = await whole.ReadStepsAsync(count).ConfigureAwait(false) });
    }

    public override Task<VerificationResult> RunAsync(JobContext context, CancellationToken cancellation) =>
        Verifier.VerifyAsync(certificate, context, cancellation);

    public override JobEnd EndOf(VerificationResult result)
    {
        JobEnd end = End(
            writer =>
            {
                writer.WriteInt((int)StatusOf(result));
                writer.WriteInt(result.Steps);
                writer.WriteInt((result as VerificationResult.Invalid)?.Step ?? 0);
                writer.WriteString((result as VerificationResult.Invalid)?.Reason ?? "");
                writer.WriteBig((result as VerificationResult.Incomplete)?.Unproved ?? 0);
            },
            result.IsValid ? JobVerdict.Prime : JobVerdict.None);
        return end with { Steps = result.Steps };
    }

    public override VerificationResult ReadResult(WireReader reader)
    {
        (var status, int steps, int failedStep) = ((Status)reader.ReadInt(), reader.ReadInt(), reader.ReadInt());
        (string reason, BigInteger unproved) = (reader.ReadString(), reader.ReadBig());
        return status switch
        {
            Status.Valid => new VerificationResult.Valid(certificate.Number, steps),
            Status.Incomplete => new VerificationResult.Incomplete(certificate.Number, steps, unproved),
            _ => new VerificationResult.Invalid(certificate.Number, steps, failedStep, reason),
        };
    }

    public override Task<bool> ConfirmsAsync(VerificationResult result, JobContext context, CancellationToken cancellation) =>
        Task.FromResult(true);

    public override JsonObject ToJson(VerificationResult result, CertificatePlace place) => ToJson(FormatName, result).With("id", Id);

    protected override string DeriveId() => JobId.Of(Encode());

    protected override string DeriveLabel() => Display.Digits(certificate.Number);

    private static Status StatusOf(VerificationResult result) =>
        result.IsValid ? Status.Valid : result is VerificationResult.Incomplete ? Status.Incomplete : Status.Invalid;

    private static StreamedCertificate ReadHead(WireReader reader) => reader.ReadString() == Tag
        ? new(reader.ReadBig(), []) { FormatName = UserText.Printable(reader.ReadString()), AnyOrder = reader.ReadBool() }
        : throw new InvalidDataException("It is no certificate.");

    private static VerifyJob Checked(StreamedCertificate certificate) =>
        certificate.Steps.Select(step => step.N).Append(certificate.Number).All(n => n.Sign >= 0 && NumberExpression.IsWithinLimit(n))
            ? new VerifyJob(certificate)
            : throw new InputException($"a number is negative, or has more than the limit of {NumberExpression.MaxDigits:N0} digits");

    private static VerifyJob Parse(JobFields fields, CancellationToken cancellation)
    {
        var text = new MemoryStream(Encoding.UTF8.GetBytes(fields.Text("certificate")!));
        StreamedCertificate read = CertificateReader.Open(text, fields.Number("number"), cancellation);
        return (fields.Number("number") ?? read.Number) == read.Number
            ? Of(read)
            : throw new InputException("the certificate is for another number");
    }
}
