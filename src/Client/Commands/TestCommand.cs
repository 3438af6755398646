using System.CommandLine;
using Downrun.Client.Explaining;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Testing;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;

namespace Downrun.Client.Commands;

internal static class TestCommand
{
    private const int AllMethods = -1;

    /// <summary>
    /// A longer file becomes several jobs. Each test counts with its number, and with what it takes in memory beside that.
    /// </summary>
    private const int BytesPerJob = 8 << 20;
    private const int BytesPerTest = 100;

    /// <summary>A table of all methods should not wait long for the two that factor.</summary>
    private const double TableFactoringSeconds = 1;

    private static readonly Choice<int> Method = new(
        "--method",
        "The test; bpsw by default.",
        [.. TestCatalog.Methods.Select((method, index) => (method.Name, index)), ("all", AllMethods)]);

    private static readonly Option<string> Rounds = new("--rounds")
    {
        HelpName = "N",
        Description = $"Random bases for fermat, solovay-strassen and miller-rabin; {BaseMethod.DefaultRounds} unless --bases is given.",
    };

    public static Command Create()
    {
        var command = new Command("test", "Run a classical primality test.");
        NumberSource.AddTo(command);
        Array.ForEach<Option>([Method, BasesOption.Bases, Rounds, LiarCount.Option, FactorsOption.Factors], command.Add);
        Array.ForEach<Option>([SharedOptions.Threads, SharedOptions.Json, Working.Explain], command.Add);
        JobOptions.AddTo(command);
        command.Add(JobOptions.Detach);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun test '2^4423-1' --method lucas-lehmer",
            "downrun test 561 --method fermat --bases 2 --explain",
            "downrun test 1000003 --method all");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        TestMethod? method = Method.Read(parsed) switch
        {
            null => TestCatalog.Default,
            AllMethods => null,
            int index => TestCatalog.Methods[index],
        };
        if (parsed.GetValue(LiarCount.Option))
        {
            Option[] excluded = [BasesOption.Bases, Rounds, FactorsOption.Factors, JobOptions.Detach];
            return await LiarCount.RunAsync(parsed, method, excluded, cancellation);
        }

        TestOptions options = ReadOptions(parsed, method);
        IReadOnlyList<InputNumber> numbers = NumberSource.Read(parsed);
        options = options with { KnownFactors = FactorsOption.Read(parsed, numbers) };
        var planner = new TestPlanner(options, parsed.ThreadCount());
        var printer = new TestPrinter(parsed.GetValue(SharedOptions.Json), parsed.GetValue(Working.Explain));
        await using var store = new JobStore(parsed, cancellation);
        int code = ExitCode.Success;
        foreach (List<PlannedNumber> part in CutIntoJobs(numbers.Select(number => planner.Plan(number, method)), cancellation))
        {
            var batch = new TestBatch(part, TestBatch.RequestFor(part, options), store, printer);
            int batchCode = parsed.GetValue(JobOptions.Detach)
                ? await batch.DetachAsync(cancellation)
                : await batch.RunAsync(null, cancellation);
            code = Math.Max(code, batchCode);
        }

        return code;
    }

    /// <summary>The numbers are computed as they are needed, so only one job's worth is held at a time.</summary>
    private static IEnumerable<List<PlannedNumber>> CutIntoJobs(IEnumerable<PlannedNumber> numbers, CancellationToken cancellation)
    {
        (List<PlannedNumber> part, long bytes) = ([], 0);
        foreach (PlannedNumber planned in numbers)
        {
            cancellation.ThrowIfCancellationRequested();
            part.Add(planned);
            bytes += Math.Max(planned.Methods.Length, 1) * (planned.Number.Value.GetByteCount() + BytesPerTest);
            if (bytes >= BytesPerJob)
            {
                yield return part;
                (part, bytes) = ([], 0);
            }
        }

        yield return part;
    }

    private static TestOptions ReadOptions(ParseResult parsed, TestMethod? method)
    {
        RequireMethod(parsed, BasesOption.Bases, method, taker => taker.TakesBases);
        RequireMethod(parsed, Rounds, method, taker => taker is BaseMethod);
        RequireMethod(parsed, FactorsOption.Factors, method, taker => taker is NeighbourMethod);
        var options = new TestOptions
        {
            Bases = BasesOption.Read(parsed),
            Rounds = (int?)parsed.Integer(Rounds, 1, TestRequest.MostRounds),
        };
        return method is null ? options with { FactoringSeconds = TableFactoringSeconds } : options;
    }

    private static void RequireMethod(ParseResult parsed, Option option, TestMethod? method, Func<TestMethod, bool> takes)
    {
        if (parsed.GetResult(option) is not null && method is not null && !takes(method))
        {
            string takers = string.Join(", ", TestCatalog.Methods.Where(takes).Select(taker => taker.Name));
            throw UserError.BadInput($"{method.Name} takes no {option.Name}; these methods do: {takers}");
        }
    }
}
