using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Runs classical tests on a list of numbers.</summary>
internal sealed class TestJob(TestRequest request) : LoggedJob<TestOutcome>
{
    public static JobKind Definition { get; } = new("test", "tests", "result", "Run a classical primality test")
    {
        Read = reader => new TestJob(TestRequest.Read(reader)),
        Fields =
        [
            new("number", FieldType.Number, IsRequired: true),
            JobField.Choice("method", TestPlanner.Choices.Select(choice => choice.Name)),
            new("bases", FieldType.Numbers),
            new("rounds", FieldType.Number),
            new("factors", FieldType.Numbers),
        ],
        Parse = (fields, _) => Parse(fields),
    };

    public override JobKind Kind => Definition;

    public TestRequest Request => request;

    public override int Digits => request.Digits;

    public override BigInteger? Number => request.Cases[0].Number;

    public static JsonObject ToJson(InputNumber number, TestMethod method, TestOutcome outcome)
    {
        MethodResult result = outcome.Result;
        return ToJson(method, number, EnumNames.Of(result.Verdict), result.Reason)
            .With("factor", result.Factor is BigInteger factor ? ResultJson.Decimal(factor) : null)
            .With("witness", result is { Factor: null, Witness: BigInteger witness } ? ResultJson.Decimal(witness) : null)
            .With("confirmedBy", result.Confirmation?.Name())
            .With("errorBits", result.ErrorBits)
            .With("res64", result.Res64)
            .WithCoverage(result.Coverage)
            .With("resumed", result.WasResumed)
            .With("seconds", Math.Round(outcome.Time.TotalSeconds, 6))
            .WithOrigin(number);
    }

    public static JsonObject SkippedToJson(InputNumber number, TestMethod method, string refusal) =>
        ToJson(method, number, "skipped", $"it {refusal}").WithOrigin(number);

    public override JsonObject DescribeOptions()
    {
        (TestCase first, TestOptions options) = (request.Cases[0], request.Options);
        bool isOneNumber = request.Cases.All(test => test.Number == first.Number);
        return new JsonObject()
            .With("number", isOneNumber ? first.Input.Expression ?? Big.ToDecimal(first.Number) : null)
            .With("tests", isOneNumber ? null : request.Cases.Count)
            .With("method", request.IsTable ? "all" : first.Method.Name)
            .With("bases", options.Bases.Count > 0 ? options.Bases.ToJson(ResultJson.Decimal) : null)
            .With("rounds", options.Rounds)
            .With("knownFactors", options.KnownFactors.Count > 0 ? options.KnownFactors.Count : null);
    }

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(request.Write)];

    public override Task<long> RunAsync(JobContext context, CancellationToken cancellation) =>
        TestListRun.RunAsync(request, context, cancellation);

    public override TestOutcome ReadEntry(WireReader reader) => TestOutcome.Read(reader);

    public override Task<bool> ConfirmsAsync(TestOutcome entry, long index, IWorkRunner runner, CancellationToken cancellation) =>
        Task.FromResult(index < request.Cases.Count && entry.IsPlausibleFor(request.Cases[(int)index].Number, cancellation));

    /// <summary>The result of one test stands beside their number.</summary>
    public override async Task<JsonObject> DescribeAsync(StoredResult stored, CertificatePlace place)
    {
        JsonObject json = await base.DescribeAsync(stored, place).ConfigureAwait(false);
        var log = new ResultLog(stored.Journal);
        await log.LoadAsync(_ => { }).ConfigureAwait(false);
        return request.Cases.Count == 1
            && await log.ReadPageAsync(0, TestOutcome.Read).ConfigureAwait(false) is ([var only], _)
            ? json.With(ToJson(request.Cases[0].Input, request.Cases[0].Method, only))
            : json;
    }

    /// <summary>An outcome does not name its test, so the pages before it are counted.</summary>
    public override async Task<(JsonObject[] Entries, int Next)?> DescribePageAsync(
        ResultLog log, int row, Redo redo, CertificatePlace place)
    {
        if (await log.ReadPageAsync(row, TestOutcome.Read).ConfigureAwait(false) is not (TestOutcome[] outcomes, int next))
        {
            return null;
        }

        IEnumerable<TestCase> cases = request.Cases.Skip((int)await log.CountBeforeAsync(row).ConfigureAwait(false));
        return ([.. cases.Zip(outcomes, (test, outcome) => ToJson(test.Input, test.Method, outcome))], next);
    }

    protected override string DeriveId() => request.Id;

    protected override string DeriveLabel()
    {
        TestCase first = request.Cases[0];
        int numbers = request.IsTable ? request.Cases.DistinctBy(test => (test.Line, test.Number)).Count() : request.Cases.Count;
        string more = numbers > 1 ? $" and {numbers - 1} more" : "";
        return $"{(request.IsTable ? "all" : first.Method.Name)}: {Display.Label(first.Input)}{more}";
    }

    public static JsonObject ToJson(TestMethod method, InputNumber number, string verdict, string reason) =>
        new() { ["method"] = method.Name, ["digits"] = Big.CountDigits(number.Value), ["verdict"] = verdict, ["reason"] = reason };

    private static TestJob Parse(JobFields fields)
    {
        string text = fields.Text("number")!;
        var options = new TestOptions
        {
            Bases = fields.Numbers("bases"),
            Rounds = (int?)fields.Integer("rounds", 1, TestRequest.MostRounds),
            KnownFactors = [.. fields.Numbers("factors").Distinct().Order()],
        };
        var planner = new TestPlanner(fields.Choice("method", TestPlanner.Choices), options, Environment.ProcessorCount);
        PlannedNumber planned = planner.Plan(new InputNumber(null, NumberExpression.Parse(text)) { Expression = text });
        return planned.Error is string error ? throw new InputException(error) : new TestJob(planner.RequestFor([planned]));
    }
}
