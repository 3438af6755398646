using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Curves;

/// <summary><c>curve cm</c>.</summary>
internal static class CmCommand
{
    private static readonly Option<string> D = new("--discriminant")
    {
        HelpName = "D",
        Description = "A negative fundamental discriminant, such as -3, -4 or -23.",
        Required = true,
    };

    public static Command Create()
    {
        var command = new Command("cm", "Build the curves that have complex multiplication by D.")
        {
            CurveOptions.Prime, D, Working.Explain, SharedOptions.Json, SharedOptions.Threads, SharedOptions.Data,
        };
        command.SetAction(RunAsync);
        return command.WithExamples("downrun curve cm --p '10^20+207' --discriminant -23 --explain");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        (BigInteger p, long d) = (CurveOptions.ReadPrime(parsed, cancellation), ReadDiscriminant(parsed));
        var printer = new CurvePrinter(parsed);
        if (NormSolution.Find(p, d, cancellation) is not NormSolution solution)
        {
            printer.Explain(() => [.. CmWorking.Theorem, $"  N = {Display.Number(p)}", $"  {CmWorking.WhyNoSolution(p, d)} for D = {d}"]);
            Terminal.Note($"D = {d} allows no order, since 4p = U^2 + {-d}*V^2 has no solution");
            return ExitCode.Negative;
        }

        Twists twists = await BuildAsync(parsed, solution, cancellation);
        printer.Explain(() => CmWorking.Lines(solution, twists, cancellation));
        Array.ForEach(solution.Orders, order => printer.PrintCurve(twists.WithOrder(order), order));
        return ExitCode.Success;
    }

    private static async Task<Twists> BuildAsync(ParseResult parsed, NormSolution solution, CancellationToken cancellation)
    {
        using LocalRunner runner = parsed.CreateRunner();
        using var progress = new ProgressDisplay(parsed);
        progress.Report(new JobProgress("finding a root of the class polynomial", 0));
        return await CmConstruction.BuildAsync(solution, new JobContext(runner, new MemoryJournal()), cancellation)
            ?? throw UserError.CouldNotFinish("no root of the class polynomial was found, since p is too small for so large a D");
    }

    private static long ReadDiscriminant(ParseResult parsed)
    {
        long d = (long)parsed.Integer(D, -Discriminant.LargestMagnitude, -3)!.Value;
        long fundamental = Discriminant.OfField(-d)?.Value
            ?? throw UserError.BadInput("--discriminant: the field's discriminant must be within 2^40, and its primes below 2^31");
        return d == fundamental ? d : throw UserError.BadInput($"{d} is no fundamental discriminant; that of its field is {fundamental}");
    }
}
