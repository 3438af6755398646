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
            new("primes", FieldType.Flag),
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

    public override string Subject => request.Family;

    public override byte[] SharedRequest => WireWriter.Encode(request.Write);

    private string StepText => request.Step.IsOne ? "" : $":{Big.ToDecimal(request.Step)}";

    private FindText Text => field ??= new FindText(request);

    private GeneralForm[] Forms =>
        field ??= [.. request.Forms.Select(form => new GeneralForm(form, request.Variable, request.From, request.Step))];

    /// <summary>Below 2^64 the test decides.</summary>
    public static bool IsPrime(Find find, BigInteger number) => find.Certificate is not null || number <= ulong.MaxValue;

    public BigInteger NumberOf(Find find) => Forms[find.Place % Forms.Length].ValueAt(find.Place / Forms.Length);

    public BigInteger VariableOf(Find find) => Text.VariableOf(find);

    public string ExpressionOf(Find find) => Text.ExpressionOf(find);

    public override JsonObject DescribeOptions() =>
        new JsonObject { ["form"] = string.Join(" & ", request.Forms) }
            .With("range", $"{request.Variable}={Big.ToDecimal(request.From)}..{Big.ToDecimal(request.To)}{StepText}")
            .WithFlag("primes", request.PrimesOnly)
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

    public override async Task<(Find[] Results, int Next)?> ReadPageAsync(ResultLog log, int row, Redo redo)
    {
        try
        {
            return await log.ReadPageAsync(row, Find.Read).ConfigureAwait(false);
        }
        catch (InvalidDataException)
        {
            (Find? before, Find? after, int next) = await log.FindNeighboursAsync(row, Find.Read).ConfigureAwait(false);
            long start = before is null ? 0 : (before.Place / Forms.Length) + 1;
            long end = after is null ? log.Position : after.Place / Forms.Length;
            return (start < end ? await SearchAgainAsync(start, end, redo).ConfigureAwait(false) : [], next);
        }
    }

    public override async Task<(JsonObject[] Entries, int Next)?> DescribePageAsync(
        ResultLog log, int row, Redo redo, CertificatePlace place) =>
        await ReadPageAsync(log, row, redo).ConfigureAwait(false) is (Find[] finds, int next)
            ? (Array.ConvertAll(finds, find => ToJson(find, place)), next)
            : null;

    public override async Task<JsonObject> DescribeAsync(StoredResult stored, CertificatePlace place)
    {
        var log = new ResultLog(stored.Journal);
        await log.LoadAsync(_ => { }).ConfigureAwait(false);
        JsonObject json = await base.DescribeAsync(stored, place).ConfigureAwait(false);
        return json.With("inexact", log.PassedOver > 0 ? log.PassedOver : null);
    }

    public JsonObject ToJson(Find find, CertificatePlace place)
    {
        BigInteger number = NumberOf(find);
        var json = new JsonObject
        {
            ["id"] = Id,
            ["expression"] = ExpressionOf(find),
            ["at"] = ResultJson.Decimal(VariableOf(find)),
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
            PrimesOnly = fields.Flag("primes"),
            First = fields.Flag("first"),
            Prove = fields.Flag("prove"),
            Format = fields.Flag("prove") ? format : CertificateFormat.Json,
        };
        return new SearchJob(new SearchPlan(asked, cancellation).Request);
    }

    private async Task<Find[]> SearchAgainAsync(long start, long end, Redo redo)
    {
        SearchRequest gap = request with { From = request.From + (start * request.Step), To = request.From + ((end - 1) * request.Step) };
        var log = new ResultLog(await redo(new SearchJob(gap)).ConfigureAwait(false));
        Find[] finds = await log.ReadNewAsync(Find.Read).ToArrayAsync().ConfigureAwait(false);
        return Array.ConvertAll(finds, find => find with { Place = find.Place + (start * Forms.Length) });
    }
}
