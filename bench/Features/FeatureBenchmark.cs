using System.CommandLine;
using System.Diagnostics;

namespace Downrun.Bench.Features;

/// <summary>
/// Each feature through the console, the HTTP API and the library, beside its peer. The console and the peer are whole processes.
/// A silo and a library serve many calls, so each first has one input that is not timed.
/// </summary>
internal static class FeatureBenchmark
{
    public static Command Create()
    {
        var only = new Argument<string[]>("NAME") { Description = "Time only the rows whose names begin so." };
        var seed = new Option<int>("--seed")
        {
            Description = "Draws the inputs; by default other ones each time.",
            DefaultValueFactory = _ => Random.Shared.Next(1, int.MaxValue),
        };
        var command = new Command("features", "Time every feature through each interface, beside its peer.") { only, seed };
        command.SetAction(parsed => Measure.InEmptyFolder(folder =>
        {
            string[] names = parsed.GetValue(only) is { Length: > 0 } given ? given : [""];
            using var silo = new ServedSilo(folder);
            Measure.Print($"Seed {parsed.GetValue(seed)}; the mean seconds for one input");
            Measure.Print($"{"",-42}{"console",9}{"HTTP",9}{"library",9}{"peer",9}  peer / console");
            foreach (Feature feature in new FeatureCatalog(parsed.GetValue(seed)).All)
            {
                if (names.Any(name => feature.Name.StartsWith(name, StringComparison.Ordinal)))
                {
                    Compare(feature, silo);
                }
            }

            return 0;
        }));
        return command;
    }

    private static void Compare(Feature feature, ServedSilo silo)
    {
        Sample warmUp = feature.Draw();
        Sample[] samples = [.. Enumerable.Range(0, feature.Inputs).Select(_ => feature.Draw())];
        double console = samples.Average(sample => InFolder(sample, folder =>
            Measure.Run(Measure.DownrunStart(folder, sample.Command), expectedExitCode: sample.ExitCode)));
        double peer = samples.Average(sample => InFolder(sample, sample.Peer));
        double? http = Warm(sample => sample.Request is var (route, bodies) ? silo.RunAsync(route, bodies) : null);
        double? library = Warm(sample => sample.Call?.Invoke());
        Measure.Print($"{feature.Name,-42}{console,9:F3}{http,9:F3}{library,9:F3}{peer,9:F3}{peer / console,7:F2} {feature.PeerName}");

        double? Warm(Func<Sample, Task?> start)
        {
            if (start(warmUp) is not Task first)
            {
                return null;
            }

            first.Wait();
            var clock = Stopwatch.StartNew();
            Array.ForEach(samples, sample => start(sample)!.Wait());
            return clock.Elapsed.TotalSeconds / samples.Length;
        }
    }

    private static double InFolder(Sample sample, Func<string, Measurement> run) => Measure.InEmptyFolder(folder =>
    {
        File.WriteAllText(Path.Combine(folder, Sample.FileName), sample.File + "\n");
        return run(folder).Seconds;
    });
}
