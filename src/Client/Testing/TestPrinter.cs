using System.Text.Json.Nodes;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality.Methods;

namespace Downrun.Client.Testing;

/// <summary>The results of <c>test</c> as sentences, as rows of a table, or as JSON lines.</summary>
internal sealed class TestPrinter(bool asJson, bool explains = false)
{
    public void PrintResult(InputNumber number, TestMethod method, MethodResult result, TimeSpan time)
    {
        PrintWorking(number, method, result, depth: 0);
        if (asJson)
        {
            JsonLine.Print(TestJob.ToJson(number, method, new TestOutcome(result, time)));
            return;
        }

        string resumed = result.WasResumed ? ", resumed" : "";
        string how = $"{method.Name}, {Display.Duration(time)}{resumed}";
        string residue = result is { Verdict: TestVerdict.Composite, Res64: string res64 } ? $"; res64 {res64}" : "";
        Terminal.Result($"{Subject(number)}: {WordsFor(result.Verdict)} ({how}): {Explain(number.Value, method, result)}{residue}");
    }

    public void PrintLiars(InputNumber number, TestMethod method, TestVerdict verdict, BigInteger liars, string reason)
    {
        if (!asJson)
        {
            Terminal.Result($"{Subject(number)}: {WordsFor(verdict)} ({method.Name}): {reason}");
            return;
        }

        JsonObject json = TestJob.ToJson(method, number, EnumNames.Of(verdict), reason);
        JsonLine.Print(json.With("liars", ResultJson.Decimal(liars)).WithOrigin(number));
    }

    public void PrintHeading(InputNumber number)
    {
        if (!asJson)
        {
            Terminal.Result(Subject(number));
            PrintColumns("method", "verdict", "time", "why");
        }
    }

    public void PrintRow(InputNumber number, TestMethod method, MethodResult result, TimeSpan time)
    {
        if (asJson)
        {
            PrintResult(number, method, result, time);
            return;
        }

        PrintColumns(method.Name, WordsFor(result.Verdict), Display.Duration(time), Explain(number.Value, method, result));
        PrintWorking(number, method, result, depth: 4);
    }

    public void PrintSkipped(InputNumber number, TestMethod method, string refusal)
    {
        if (!asJson)
        {
            PrintColumns(method.Name, "skipped", "", $"it {refusal}");
            return;
        }

        JsonLine.Print(TestJob.SkippedToJson(number, method, refusal));
    }

    private void PrintWorking(InputNumber number, TestMethod method, MethodResult result, int depth)
    {
        if (explains)
        {
            Working.Print(TestExplanation.Lines(method, number.Value, result).Select(line => new string(' ', depth) + line), asJson);
        }
    }

    private static void PrintColumns(string method, string verdict, string time, string why) =>
        Terminal.Result($"{method,-17} {verdict,-14} {time,7}  {why}");

    private static string Subject(InputNumber number) => Display.Place(number) + Display.Number(number);

    private static string WordsFor(TestVerdict verdict) => verdict switch
    {
        TestVerdict.Prime => "prime",
        TestVerdict.ProbablePrime => "probable prime",
        TestVerdict.Composite => "composite",
        TestVerdict.NotPrime => "not prime",
        _ => "undecided",
    };

    private static string Explain(BigInteger n, TestMethod method, MethodResult result) =>
        result.Factor is BigInteger factor ? $"it has the factor {Display.Number(factor)}"
        : result.Witness is BigInteger witness ? $"{result.Reason}; {Witness(n, method, witness)}, {result.Confirmation?.InWords()}"
        : result.Reason;

    private static string Witness(BigInteger n, TestMethod method, BigInteger witness) =>
        method is WilsonMethod ? $"it is {Display.Number(witness)}"
        : method.TakesBases && Big.Gcd(witness, n) is { IsOne: false } factor
            ? $"witness {Display.Number(witness)}, which shares the factor {Display.Number(factor)} with N"
        : $"witness {Display.Number(witness)}";
}
