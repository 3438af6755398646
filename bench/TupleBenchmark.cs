using System.CommandLine;
using System.Diagnostics;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench;

/// <summary>Twins beside the search of one side, a safe prime beside OpenSSL's, and what the algebra costs a random prime.</summary>
internal static class TupleBenchmark
{
    public static Command CreateTwins()
    {
        var command = new Command("twins", "Time a search of twins beside that of one side.");
        command.SetAction(_ =>
        {
            double twins = Time("search", "k*2^3300±1", "--range", "k=1..10^6");
            double side = Time("search", "k*2^3300-1", "--range", "k=1..10^6");
            Measure.Print($"twins {twins:0.00} s, one side {side:0.00} s: {side / twins:0.0} times as fast");
        });
        return command;
    }

    public static Command CreateGroup()
    {
        var runs = new Option<int>("--runs") { Description = "Of each program.", DefaultValueFactory = _ => 10 };
        var command = new Command("group", "Time proved groups of 2,048 bits beside 'openssl dhparam'.") { runs };
        command.SetAction(parsed =>
        {
            int[] seeds = [.. Enumerable.Range(1, parsed.GetValue(runs))];
            double ours = seeds.Average(seed => Time("generate", "group", "--bits", "2048", "--seed", $"{seed}", "--certificates", "."));
            Measure.Print($"Downrun {ours:0.00} s");
            double theirs = seeds.Average(_ => Measure.Run(new ProcessStartInfo("openssl", ["dhparam", "2048"])).Seconds);
            Measure.Print($"OpenSSL {theirs:0.00} s: Downrun is {theirs / ours:0.0} times as fast");
        });
        return command;
    }

    public static Command CreateAlgebra()
    {
        var digits = new Option<int[]>("--digits")
        {
            Description = "Of the random primes.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [300, 500, 1000],
        };
        var command = new Command("algebra", "Time the search for algebraic factors of N-1 and N+1 beside the proof of N.") { digits };
        command.SetAction(parsed => Array.ForEach(parsed.GetRequiredValue(digits), CompareAlgebra));
        return command;
    }

    private static void CompareAlgebra(int digits)
    {
        const int Primes = 5;
        string[] primes = Measure.FreshPrimes(digits, Primes);
        double proof = primes.Average(prime => Time("prove", prime));

        // The first round compiles the code, which the published program has ready.
        Array.ForEach(primes, TryAlgebra);
        var clock = Stopwatch.StartNew();
        Array.ForEach(primes, TryAlgebra);
        double algebra = clock.Elapsed.TotalSeconds / Primes;
        Measure.Print($"{digits} digits: algebra {1000 * algebra:0.00} ms, proof {proof:0.00} s: {100 * algebra / proof:0.00}%");

        static void TryAlgebra(string prime) => Array.ForEach(
            [-1, 1], side => new AlgebraicFactorWork(NumberExpression.Parse(prime) + side).Execute(NoCache.Instance, default));
    }

    private static double Time(params string[] arguments) => Measure.InEmptyFolder(folder => Measure.Downrun(folder, arguments)).Seconds;
}
