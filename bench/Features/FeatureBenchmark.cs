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
        Errand warmUp = feature.Draw();
        Errand[] errands = [.. Enumerable.Range(0, feature.Inputs).Select(_ => feature.Draw())];
        double console = errands.Average(errand => InFolder(errand, folder =>
            Measure.Run(Measure.DownrunStart(folder, errand.Command), expectedExitCode: errand.ExitCode)));
        double peer = errands.Average(errand => InFolder(errand, errand.Peer));
        double? http = Warm(errand => errand.Request is var (route, bodies) ? silo.RunAsync(route, bodies) : null);
        double? library = Warm(errand => errand.Call?.Invoke());
        Measure.Print($"{feature.Name,-42}{console,9:F3}{http,9:F3}{library,9:F3}{peer,9:F3}{peer / console,7:F2} {feature.PeerName}");

        double? Warm(Func<Errand, Task?> start)
        {
            if (start(warmUp) is not Task first)
            {
                return null;
            }

            first.Wait();
            var clock = Stopwatch.StartNew();
            Array.ForEach(errands, errand => start(errand)!.Wait());
            return clock.Elapsed.TotalSeconds / errands.Length;
        }
    }

    private static double InFolder(Errand errand, Func<string, Measurement> run) => Measure.InEmptyFolder(folder =>
    {
        File.WriteAllText(Path.Combine(folder, Errand.FileName), errand.File + "\n");
        return run(folder).Seconds;
    });
}
