using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.Bench.Simulation;

/// <summary>Proofs on cores that are not at hand, and the same beside real proofs on those that are.</summary>
internal static class SimulationBenchmark
{
    private const int TailProofs = 3;

    public static Command Create()
    {
        var digits = new Option<int[]>("--digits") { AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => [5000] };
        var cores = new Option<int[]>("--cores")
        {
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [1, 2, 16, 128, 1024],
        };
        var steps =
            new Option<int?>("--steps") { Description = "Simulate this many steps at each of four sizes, and not the whole proof." };
        var real = new Option<int>("--real") { Description = "Also prove this many random primes of each size here, and compare." };
        var timing = new Option<int?>("--timing") { Description = "First time the costs for this many seconds, to even out drift." };
        var seeds = new Option<int>("--seeds") { Description = "How many proofs to simulate.", DefaultValueFactory = _ => 3 };
        var details = new Option<bool>("--details") { Description = "Also print the time by stage, and the counts of a step." };
        var workers = new Option<string[]>("--workers")
        {
            Description = "Also with half of the cores in a worker, for each SLOWDOWN:MILLISECONDS of delay.",
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command("simulate", "Run the real driver on simulated cores.")
        {
            digits, cores, steps, real, timing, seeds, details, workers,
        };
        command.SetAction(parsed =>
        {
            KernelCosts.Current = KernelTiming.Measure() ?? KernelCosts.Current;
            double tailSeconds = Measure.FreshPrimes(Simulator.TailDigits, TailProofs).Average(prime => Prove(prime).Seconds);
            var simulator = new Simulator(tailSeconds, parsed.GetValue(steps), parsed.GetValue(details));
            foreach (int size in parsed.GetRequiredValue(digits))
            {
                if (parsed.GetValue(real) > 0)
                {
                    CompareWithReal(simulator, size, parsed.GetValue(real), parsed.GetValue(details));
                    continue;
                }

                if (parsed.GetValue(timing) is int timingSeconds)
                {
                    MeasureFor(simulator, size, timingSeconds);
                }

                foreach (int count in parsed.GetRequiredValue(cores))
                {
                    foreach (SimulatedWorker? worker in (parsed.GetValue(workers) ?? []).Where(_ => count > 1).Select(Parse).Prepend(null))
                    {
                        simulator.Worker = worker;
                        double[] times =
                            [.. Enumerable.Range(1, parsed.GetValue(seeds)).Select(seed => simulator.Run(size, count, seed)).Order()];
                        double median = (times[(times.Length - 1) / 2] + times[times.Length / 2]) / 2;
                        Measure.Print($"  median {median:G3} s, from {times[0]:G3} to {times[^1]:G3} s {worker}");
                    }
                }
            }

            if (parsed.GetValue(details))
            {
                Measure.Print($"measured over counted time, by bits\n  {string.Join("\n  ", simulator.Costs.Ratios)}");
            }
        });
        return command;
    }

    private static SimulatedWorker Parse(string text)
    {
        double[] parts = Array.ConvertAll(text.Split(':'), part => double.Parse(part, CultureInfo.InvariantCulture));
        return new SimulatedWorker(parts[0], parts.ElementAtOrDefault(1) / 1e3);
    }

    /// <summary>The real proofs and the timing of the costs take turns, so that both see the same drift of the machine.</summary>
    private static void CompareWithReal(Simulator simulator, int digits, int count, bool showsDetails)
    {
        simulator.Rehearse(digits, Environment.ProcessorCount);
        double real = 0;
        foreach (string prime in Measure.FreshPrimes(digits, count))
        {
            Measurement run = Prove(prime, simulator.Costs.MeasureAgain);
            int steps = JsonElement.Parse(run.Output).GetProperty("steps").GetInt32();
            Measure.Print($"{digits} digits, real: {run.Seconds:F1} s, {steps} steps");
            foreach (string line in run.Error.Split('\n').Where(line => showsDetails && line.EndsWith(" items", StringComparison.Ordinal)))
            {
                Measure.Print($"    {line}");
            }

            real += run.Seconds;
        }

        double simulated = Enumerable.Range(1, count).Sum(seed => simulator.Run(digits, Environment.ProcessorCount, seed));
        Measure.Print($"  simulated over real: {simulated / real:F2}");
    }

    private static Measurement Prove(string prime, Action? inPauses = null) => Measure.InEmptyFolder(folder =>
        Measure.Run(Measure.DownrunStart(folder, "prove", prime, "--method", "ecpp", "--json", "--stats"), inPauses: inPauses));

    private static void MeasureFor(Simulator simulator, int digits, int seconds)
    {
        simulator.Rehearse(digits, Environment.ProcessorCount);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < seconds;)
        {
            simulator.Costs.MeasureAgain();
        }
    }
}
