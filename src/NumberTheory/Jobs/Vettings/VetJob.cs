using System.Text;
using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The verdict on a set, and the results of the proofs and counts that it rests on.</summary>
internal sealed record VetOutcome(VetResult Result, IReadOnlyDictionary<string, byte[]> Parts);

/// <summary>Checks one group or curve, and proves its primes.</summary>
/// <param name="source">What held the set, such as "X.509 certificate". It is no part of the id.</param>
internal sealed class VetJob(ParameterSet parameters, string source) : Job<VetOutcome>
{
    public static JobKind Definition { get; } = new("vet", "vettings", "step", "Check a group or a curve, and prove its primes")
    {
        Read = Read,
        Fields =
        [
            new("file", FieldType.Text) { IsDocument = true },
            .. TypedParameters.NumberNames.Select(name => new JobField(name, FieldType.Number)),
            new("curve", FieldType.Text),
            new("pairing", FieldType.Flag),
            new("security", FieldType.Number),
            JobField.Format,
        ],
        Parse = (fields, _) => Parse(fields),
    };

    public override JobKind Kind => Definition;

    public string Source => source;

    public int SecurityBits { get; init; } = Strength.DefaultBits;

    public bool IsForPairing { get; init; }

    /// <summary>Of the certificates that the user wants to keep; null if none.</summary>
    public CertificateFormat? Format { get; init; }

    public override CertificateFormat? OutputFormat => Format;

    public override int Digits => Big.CountDigits(BigInteger.Abs(Numbers.P) is var p && p > 2 ? p : BigInteger.Abs(Numbers.Q));

    public override BigInteger? Number => Numbers.P;

    public override byte[] SharedRequest => WireWriter.Encode(new ProofRequest(Numbers.Q).Write);

    private (BigInteger P, BigInteger Q) Numbers => parameters switch
    {
        CurveParameters curve => (curve.IsBinary ? 2 : curve.Modulus, curve.Q),
        GroupParameters group => (group.P, group.Q ?? group.P / 2),
        _ => throw new InvalidOperationException(),
    };

    private string SetKind => parameters is GroupParameters group ? group.IsDsa ? "dsa" : "dh" : "curve";

    public override JsonObject DescribeOptions() =>
        new JsonObject { ["source"] = source, ["security"] = SecurityBits }.WithFormat(Format ?? CertificateFormat.Json);

    public override IEnumerable<byte[]> Encode() =>
        [WireWriter.Encode(WriteSubject), WireWriter.Encode(writer => writer.WriteString(source))];

    public override async Task<VetOutcome> RunAsync(JobContext context, CancellationToken cancellation)
    {
        var parts = new VettingParts(context, known: null, cancellation);
        return new VetOutcome(await VetAsync(parts, cancellation).ConfigureAwait(false), parts.Results);
    }

    /// <summary>The checks are made again, on the stored proofs and counts. Warnings may differ, since they have limits of time.</summary>
    public override async Task<bool> ConfirmsAsync(VetOutcome result, JobContext context, CancellationToken cancellation)
    {
        try
        {
            VetResult own = await VetAsync(new VettingParts(context, result.Parts, cancellation), cancellation).ConfigureAwait(false);
            return own.IsSound == result.Result.IsSound
                && own.NamesOf(CheckResult.Failed).SequenceEqual(result.Result.NamesOf(CheckResult.Failed))
                && WireWriter.Encode(writer => WritePrimes(writer, own)).SequenceEqual(
                    WireWriter.Encode(writer => WritePrimes(writer, result.Result)));
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public override JobEnd EndOf(VetOutcome result) => End(
        writer =>
        {
            writer.WriteString(result.Result.StandardName ?? "");
            writer.WriteList(result.Result.Checks, check => ParameterWire.WriteCheck(writer, check));
            WritePrimes(writer, result.Result);
            writer.WriteList(result.Parts, part =>
            {
                writer.WriteString(part.Key);
                writer.WriteBytes(part.Value);
            });
        },
        result.Result.NamesOf(CheckResult.Undecided).Count > 0 ? JobVerdict.Undecided : JobVerdict.None);

    public override VetOutcome ReadResult(WireReader reader)
    {
        var result = new VetResult(
            reader.ReadString() is { Length: > 0 } name ? name : null,
            reader.ReadList(() => ParameterWire.ReadCheck(reader)),
            reader.ReadList(() => new ProvedPrime(reader.ReadString(), CertificateWire.ReadOptional(reader)!)));
        return new VetOutcome(result, reader.ReadList(() => (reader.ReadString(), reader.ReadBytes().ToArray())).ToDictionary());
    }

    public IEnumerable<ProofFile> FilesOf(VetResult result) =>
        result.Primes.Select(prime => new ProofFile(prime.Certificate, Format ?? CertificateFormat.Json, prime.Role));

    public override JsonObject ToJson(VetOutcome result, CertificatePlace place) => new()
    {
        ["id"] = Id,
        ["kind"] = SetKind,
        ["source"] = source,
        ["name"] = result.Result.StandardName,
        ["sound"] = result.Result.IsSound,
        ["failed"] = result.Result.NamesOf(CheckResult.Failed).ToJson(name => name),
        ["undecided"] = result.Result.NamesOf(CheckResult.Undecided).ToJson(name => name),
        ["warnings"] = result.Result.NamesOf(CheckResult.Warning).ToJson(name => name),
        ["certificates"] = FilesOf(result.Result).Select(place.Invoke).OfType<string>().ToJson(path => path),
        ["checks"] = result.Result.Checks.ToJson(
            check => new JsonObject { ["name"] = check.Name, ["result"] = EnumNames.Of(check.Result), ["detail"] = check.Detail }),
        ["embeddingDegree"] = parameters is CurveParameters curve ? CurveChecks.SmallEmbeddingDegree(curve) : null,
        ["p"] = ResultJson.Decimal(Numbers.P),
        ["q"] = ResultJson.Decimal(Numbers.Q),
    };

    protected override string DeriveId() => JobId.Of("vet", WriteSubject);

    protected override string DeriveLabel() => $"{SetKind}: p={Display.Digits(Numbers.P)}";

    private static VetJob Read(WireReader reader)
    {
        (ParameterSet set, int bits, int format) = (ParameterWire.Read(reader), reader.ReadInt(), reader.ReadInt());
        bool isForPairing = reader.ReadBool();
        return bits is >= 0 and <= Strength.MostBits && format >= -1 && format < FileFormat.All.Count
            ? new VetJob(set, reader.ReadString())
            {
                SecurityBits = bits,
                IsForPairing = isForPairing,
                Format = format < 0 ? null : (CertificateFormat)format,
            }
            : throw new InvalidDataException("The strength or the format is out of range.");
    }

    private static VetJob Parse(JobFields fields)
    {
        string? text = fields.Text("file");
        ParameterEntry entry = TypedParameters.Read(text is not null, fields.Text("curve"), fields.Number)
            ?? (ParameterFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text!))) is [var only]
                ? only
                : throw new InputException("file holds several sets; send each by itself"));
        return new VetJob(entry.Parameters ?? throw new InputException(entry.Error!), entry.Source)
        {
            SecurityBits = (int?)fields.Integer("security", 0, Strength.MostBits) ?? Strength.DefaultBits,
            IsForPairing = fields.Flag("pairing"),
            Format = fields.Format,
        };
    }

    private static void WritePrimes(WireWriter writer, VetResult result) => writer.WriteList(result.Primes, prime =>
    {
        writer.WriteString(prime.Role);
        CertificateWire.WriteOptional(writer, prime.Certificate);
    });

    private void WriteSubject(WireWriter writer)
    {
        ParameterWire.Write(writer, parameters);
        writer.WriteInt(SecurityBits);
        writer.WriteInt((int?)Format ?? -1);
        writer.WriteBool(IsForPairing);
    }

    private Task<VetResult> VetAsync(VettingParts parts, CancellationToken cancellation) =>
        new Vetter(parts, Format, cancellation) { Strength = new Strength(SecurityBits) { IsForPairing = IsForPairing } }
            .VetAsync(parameters);
}
