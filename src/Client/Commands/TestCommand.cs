using System.CommandLine;
using Downrun.Client.Explaining;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Testing;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality.Methods;

namespace Downrun.Client.Commands;

internal static class TestCommand
{
    private static readonly Choice<int> Method = new("--method", "The test; bpsw by default.", TestPlanner.Choices);

    private static readonly Option<string> Rounds = new("--rounds")
    {
        HelpName = "N",
        Description = $"Random bases for fermat, solovay-strassen and miller-rabin; {BaseMethod.DefaultRounds} unless --bases is given.",
    };

    public static KindCommand Kind =>
        KindCommand.For<TestJob>(TestJob.Definition, (job, delivery) => TestBatch.Of(job, delivery.Store).RunAsync(delivery));

    public static Command Create()
    {
        var command = new Command("test", "Run a classical primality test.");
        NumberSource.AddTo(command);
        Array.ForEach<Option>([Method, BasesOption.Bases, Rounds, LiarCount.Option, FactorsOption.Factors], command.Add);
        Array.ForEach<Option>([SharedOptions.Threads, SharedOptions.Json, Working.Explain], command.Add);
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun test '2^4423-1' --method lucas-lehmer",
            "downrun test 561 --method fermat --bases 2 --explain",
            "downrun test 1000003 --method all");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int? method = Method.Read(parsed);
        if (parsed.GetValue(LiarCount.Option))
        {
            Option[] excluded = [BasesOption.Bases, Rounds, FactorsOption.Factors, JobOptions.Detach];
            return await LiarCount.RunAsync(parsed, TestPlanner.MethodOf(method), excluded, cancellation);
        }

        var options = new TestOptions
        {
            Bases = BasesOption.Read(parsed),
            Rounds = (int?)parsed.Integer(Rounds, 1, TestRequest.MostRounds),
        };
        var printer = new TestPrinter(parsed.GetValue(SharedOptions.Json), parsed.GetValue(Working.Explain));
        await using var store = new JobStore(parsed, cancellation);
        int code = ExitCode.Success;

        // Known factors are matched against the whole list.
        bool needsAll = parsed.GetValue(FactorsOption.Factors) is not null;
        foreach (IReadOnlyList<InputNumber> numbers in needsAll ? [NumberSource.Read(parsed)] : NumberSource.ReadAsTheyCome(parsed))
        {
            TestOptions withFactors = options with { KnownFactors = FactorsOption.Read(parsed, numbers) };
            var planner = new TestPlanner(method, withFactors, parsed.ThreadCount());
            code = Math.Max(code, await new TestList(planner, store, printer).RunAsync(numbers));
        }

        return code;
    }
}
