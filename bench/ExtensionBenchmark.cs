using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Downrun.NumberTheory;

namespace Downrun.Bench;

/// <summary>
/// Counts beside PARI's <c>ellcard</c> on the same random curves over extension fields. Both time repeated calls in a running
/// process, on one thread. The whole <c>downrun count</c> process is timed too, beside one that counts over two elements.
/// </summary>
internal static class ExtensionBenchmark
{
    // PARI's clock counts whole milliseconds, so a quick count is repeated for this long.
    private const int LeastMilliseconds = 100;

    private static readonly string[] Trivial = ["--p", "2", "--weierstrass", "1,0,0,0,1"];

    public static Command Create()
    {
        var fields = new Option<string[]>("--fields")
        {
            Description = "Fields, each as P^N.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => ["13^20", "3^97", "2^163", "2^571"],
        };
        var curves = new Option<int>("--curves") { Description = "How many curves over each field.", DefaultValueFactory = _ => 2 };
        var runs = new Option<int>("--runs") { Description = "Of this many runs the quickest counts.", DefaultValueFactory = _ => 5 };
        var command = new Command("extensions", "Time counts over extension fields beside PARI's ellcard.") { fields, curves, runs };
        command.SetAction(parsed =>
        {
            foreach (string field in parsed.GetRequiredValue(fields))
            {
                string[][] drawn = RandomCurves(field, parsed.GetValue(curves));
                Timing[] times = Array.ConvertAll(drawn, curve => Compare(curve, parsed.GetValue(runs)));
                double ours = times.Average(time => time.Call), theirs = times.Average(time => time.Pari);
                double whole = times.Average(time => time.Whole), startUp = times.Average(time => time.StartUp);
                Measure.Print($"{field,-8} Downrun {ours,7:F1} ms / PARI {theirs,7:F1} ms = {ours / theirs:F2}");
                Measure.Print($"         a whole process {whole:F0} ms, and one with nothing to count {startUp:F0} ms");
            }
        });
        return command;
    }

    // Each is a p, a dense modulus, and five coefficients whose j-invariant lies in no subfield.
    private static string[][] RandomCurves(string field, int count)
    {
        string script = $"""
            [p, n] = [{field.Replace('^', ',')}]; setrand(n);
            until(polisirreducible(f), f = Mod(1, p) * ('z^n + Pol(vector(n, i, random(p)), 'z)));
            z = ffgen(f, 'z); draw() = my(e); until(#e && poldegree(minpoly(e.j)) == n, e = ellinit(vector(5, i, random(z)))); e;
            for(i = 1, {count}, print(p, ";", lift(f), ";", strjoin(draw()[1..5], ",")))
            """;
        return [.. Measure.Pari(script).Output.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(';'))];
    }

    private static Timing Compare(string[] curve, int runs)
    {
        string script = $"""
            default(nbthreads, 1); z = ffgen(Mod(1, {curve[0]}) * ({curve[1]}), 'z); c = z^0 * [{curve[2]}]; k = 0;
            spent() = getwalltime() - start;
            start = getwalltime();
            until(spent() > {LeastMilliseconds}, order = ellcard(ellinit(c)); k++); print(order, " ", spent() / k * 1.)
            """;
        var best = new Timing(double.MaxValue, double.MaxValue, double.MaxValue, double.MaxValue);
        for (int run = 0; run < runs; run++)
        {
            Measurement startUp = Count(Trivial), whole = Count(["--p", curve[0], "--modulus", curve[1], "--weierstrass", curve[2]]);
            string[] theirs = Measure.Pari(script).Output.Split(' ');
            using var result = JsonDocument.Parse(whole.Output);
            if (result.RootElement.GetProperty("order").GetString() != theirs[0])
            {
                throw new InvalidOperationException($"PARI gives another order for {curve[2]}.");
            }

            best = new Timing(
                Math.Min(best.StartUp, 1000 * startUp.Seconds),
                Math.Min(best.Whole, 1000 * whole.Seconds),
                Math.Min(best.Call, TimeCall(curve)),
                Math.Min(best.Pari, double.Parse(theirs[1], CultureInfo.InvariantCulture)));
        }

        return best;
    }

    private static double TimeCall(string[] text)
    {
        var curve = EllipticCurve.Parse(Primes.Parse(text[0]), text[2], text[1]);
        var clock = Stopwatch.StartNew();
        int calls = 0;
        for (; clock.ElapsedMilliseconds <= LeastMilliseconds; calls++)
        {
            curve.CountPointsAsync(options: new WorkOptions { Threads = 1 }).GetAwaiter().GetResult();
        }

        return clock.Elapsed.TotalMilliseconds / calls;
    }

    private static Measurement Count(string[] curve) =>
        Measure.InEmptyFolder(folder => Measure.Downrun(folder, ["count", "--json", .. curve]));

    /// <summary>In milliseconds.</summary>
    private sealed record Timing(double StartUp, double Whole, double Call, double Pari);
}
