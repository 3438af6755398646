using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Finds the primes of a form in a range.</summary>
internal sealed class SearchJob(SearchRequest request) : LoggedJob<Find>
{
    public static JobKind Definition { get; } = new("search", "searches", "find", "Find the primes of a form")
    {
        Read = reader => new SearchJob(SearchRequest.Read(reader)),
        Fields =
        [
            new("form", FieldType.Text, IsRequired: true),
            new("range", FieldType.Text, IsRequired: true),
            new("first", FieldType.Flag),
            new("prove", FieldType.Flag),
            JobField.Format,
        ],
        Parse = Parse,
    };

    public override JobKind Kind => Definition;

    public SearchRequest Request => request;

    public override CertificateFormat? OutputFormat => request.Prove ? request.Format : null;

    public override int Digits => request.Digits;

    private FormText Text => field ??= new FormText(request);

    private GeneralForm Form => field ??= new GeneralForm(request.Form, request.Variable, request.From);

    /// <summary>Below 2^64 the test decides.</summary>
    public static bool IsPrime(Find find, BigInteger number) => find.Certificate is not null || number <= ulong.MaxValue;

    public BigInteger NumberOf(Find find) => Form.ValueAt(find.Index);

    public string ExpressionOf(Find find) => Text.At(find.Index);

    public override JsonObject DescribeOptions() =>
        new JsonObject { ["form"] = request.Form }
            .With("range", $"{request.Variable}={Big.ToDecimal(request.From)}..{Big.ToDecimal(request.To)}")
            .WithFlag("first", request.First)
            .WithFlag("prove", request.Prove)
            .WithFormat(request.Format);

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(request.Write)];

    public override Task<long> RunAsync(JobContext context, CancellationToken cancellation) =>
        new SearchRun(new SearchPlan(request, cancellation), context).RunAsync(cancellation);

    public override Find ReadEntry(WireReader reader) => Find.Read(reader);

    public override async Task<bool> ConfirmsAsync(Find entry, long index, IWorkRunner runner, CancellationToken cancellation) =>
        entry.Certificate is not Certificate certificate
        || (certificate.Number == NumberOf(entry)
            && (await Verifier.VerifyAsync(certificate, runner, cancellation).ConfigureAwait(false)).IsValid);

    public override async Task<(JsonObject[] Entries, int Next)?> DescribePageAsync(ResultLog log, int row, CertificatePlace place) =>
        await log.ReadPageAsync(row, Find.Read).ConfigureAwait(false) is (Find[] finds, int next)
            ? (Array.ConvertAll(finds, find => ToJson(find, place)), next)
            : null;

    public JsonObject ToJson(Find find, CertificatePlace place)
    {
        BigInteger number = NumberOf(find);
        var json = new JsonObject
        {
            ["id"] = Id,
            ["expression"] = ExpressionOf(find),
            ["at"] = ResultJson.Decimal(request.From + find.Index),
            ["verdict"] = IsPrime(find, number) ? "prime" : "probable-prime",
            ["digits"] = Big.CountDigits(number),
        };
        return json
            .With("certificate", find.Certificate is null ? null : place(new ProofFile(find.Certificate, request.Format)))
            .With("number", ResultJson.Decimal(number));
    }

    protected override string DeriveId() => request.Id;

    protected override string DeriveLabel() => request.Label;

    private static SearchJob Parse(JobFields fields, CancellationToken cancellation)
    {
        CertificateFormat format = fields.Format ?? CertificateFormat.Json;
        SearchRequest asked = SearchRequest.Parse(fields.Text("form")!, fields.Text("range")!) with
        {
            First = fields.Flag("first"),
            Prove = fields.Flag("prove"),
            Format = fields.Flag("prove") ? format : CertificateFormat.Json,
        };
        return new SearchJob(new SearchPlan(asked, cancellation).Request);
    }
}
