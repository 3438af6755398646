using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>A safe prime, and the vetting of its group, which holds the proofs.</summary>
internal sealed record GeneratedGroup(BigInteger P, VetOutcome Vetting);

/// <summary>Makes the Diffie–Hellman group that a public seed gives: a search for a safe prime, and then a vetting.</summary>
/// <param name="format">The proofs use only steps that it can carry.</param>
internal sealed class GroupJob(SeededSafePrime rule, CertificateFormat format) : GeneratingJob<GeneratedGroup>
{
    public const int FewestBits = 32, MostBits = 16384;

    private const int DrawnSeedBytes = 16;

    /// <summary>From here on the proof alone outlasts a silo's start several times over.</summary>
    private const int LongBits = 3000;

    public static JobKind Definition { get; } = new("group", "groups", "step", "Make a Diffie-Hellman group from a public seed")
    {
        Read = reader => Of(reader.ReadInt(), reader.ReadString(), (CertificateFormat)reader.ReadInt()),
        Fields = [new("bits", FieldType.Number, IsRequired: true), new("seed", FieldType.Text), JobField.Format],
        Parse = (fields, _) => Of((int)fields.Integer("bits", FewestBits, MostBits)!.Value, fields.Text("seed"), fields.Format),
    };

    public override JobKind Kind => Definition;

    public SeededSafePrime Rule => rule;

    public override CertificateFormat? OutputFormat => format;

    public override int Digits => Big.CountDigits(rule.Start);

    public override bool IsClearlyLong => rule.Bits >= LongBits;

    /// <param name="seed">Null to draw one.</param>
    /// <exception cref="InputException">Something is past its limit.</exception>
    public static GroupJob Of(int bits, string? seed, CertificateFormat? format) => bits is >= FewestBits and <= MostBits
        ? new GroupJob(new SeededSafePrime(bits, PublicSeed.Check(seed ?? DrawSeed())), CheckFormat(format))
        : throw new InputException($"a group has from {FewestBits} to {MostBits} bits");

    public override JsonObject DescribeOptions() => new JsonObject { ["bits"] = rule.Bits, ["seed"] = rule.Seed }.WithFormat(format);

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(Write)];

    public override async Task<GeneratedGroup> RunAsync(JobContext context, CancellationToken cancellation)
    {
        // Where the find lies is not known beforehand, so the search tells no fraction.
        JobContext searching = context with
        {
            Journal = new JournalSection(context.Journal, "search/"),
            Report = progress => context.Report(new JobProgress($"seeking a safe prime: {progress.Stage}", 0)),
        };
        var plan = new SearchPlan(rule.Search, cancellation);
        await new SearchRun(plan, searching).RunAsync(cancellation).ConfigureAwait(false);
        Find find = await new ResultLog(searching.Journal).ReadNewAsync(Find.Read).LastAsync(cancellation).ConfigureAwait(false);

        BigInteger p = plan.NumberOf(find);
        VetOutcome vetting = await VettingOf(p).RunAsync(context, cancellation).ConfigureAwait(false);
        return vetting.Result.IsSound
            ? new GeneratedGroup(p, vetting)
            : throw new InvalidDataException("The group that was found could not be shown sound; check the machines' memory.");
    }

    /// <summary>That no smaller safe prime was passed over would take the search again.</summary>
    public override async Task<bool> ConfirmsAsync(GeneratedGroup result, JobContext context, CancellationToken cancellation) =>
        rule.MayGive(result.P)
        && result.Vetting.Result.IsSound
        && await VettingOf(result.P).ConfirmsAsync(result.Vetting, context, cancellation).ConfigureAwait(false);

    public override JobEnd EndOf(GeneratedGroup result)
    {
        JobEnd vetting = VettingOf(result.P).EndOf(result.Vetting);
        return vetting with { Parts = vetting.Parts.Prepend(WireWriter.Encode(writer => writer.WriteBig(result.P))) };
    }

    public override GeneratedGroup ReadResult(WireReader reader)
    {
        BigInteger p = reader.ReadBig();
        return new GeneratedGroup(p, VettingOf(p).ReadResult(reader));
    }

    public override IEnumerable<ProofFile> FilesOf(GeneratedGroup result) => VettingOf(result.P).FilesOf(result.Vetting.Result);

    public override string PemOf(GeneratedGroup result) => PemOf(result.P);

    public override string? PemIfOwn(ParameterSet set) => set is GroupParameters group && rule.MayGive(group.P) ? PemOf(group.P) : null;

    public override string Summarize(GeneratedGroup result) => $"p is a proved safe prime of {Label}, and 2 has the order (p-1)/2";

    public override IEnumerable<string> CautionsOf(GeneratedGroup result) =>
        rule.Bits < Strength.DefaultModulusBits ? [$"A group of fewer than {Strength.DefaultModulusBits} bits is too weak for use."] : [];

    public override JsonObject ToJson(GeneratedGroup result, CertificatePlace place) => new()
    {
        ["id"] = Id,
        ["bits"] = rule.Bits,
        ["seed"] = rule.Seed,
        ["certificates"] = FilesOf(result).Select(place.Invoke).OfType<string>().ToJson(path => path),
        ["p"] = ResultJson.Decimal(result.P),
        ["q"] = ResultJson.Decimal(result.P >> 1),
        ["g"] = ResultJson.Decimal(SeededSafePrime.Generator),
        ["pem"] = PemOf(result.P),
    };

    protected override string DeriveId() => JobId.Of("group", Write);

    protected override string DeriveLabel() => $"{rule.Bits} bits from the seed {UserText.Quote(rule.Seed)}";

    /// <summary>PKCS #3 parameters.</summary>
    private static string PemOf(BigInteger p)
    {
        var der = new AsnWriter(AsnEncodingRules.DER);
        using (der.PushSequence())
        {
            der.WriteInteger(p);
            der.WriteInteger(SeededSafePrime.Generator);
        }

        return PemEncoding.WriteString("DH PARAMETERS", der.Encode()) + "\n";
    }

    private static string DrawSeed() => Convert.ToHexStringLower(RandomNumberGenerator.GetBytes(DrawnSeedBytes));

    private VetJob VettingOf(BigInteger p) =>
        new(new GroupParameters(p, SeededSafePrime.Generator), "generated group") { SecurityBits = 0, Format = format };

    private void Write(WireWriter writer)
    {
        writer.WriteInt(rule.Bits);
        writer.WriteString(rule.Seed);
        writer.WriteInt((int)format);
    }
}
