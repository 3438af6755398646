using System.CommandLine;
using System.Text.Json;

namespace Downrun.Bench;

/// <summary>
/// The whole <c>downrun count</c> process beside PARI's <c>ellcard</c>, which should have <c>seadata</c>, on the same
/// random curves.
/// </summary>
internal static class CountBenchmark
{
    // FIPS 186-4; a is −3.
    private const string P521B = "0x51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e"
        + "156193951ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00";

    public static Command Create()
    {
        var bits = new Option<int[]>("--bits")
        {
            Description = "Sizes of the field.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [256, 384],
        };
        var curves = new Option<int>("--curves") { Description = "How many curves of each size.", DefaultValueFactory = _ => 3 };
        var degree = new Option<int>("--degree") { Description = "The degree of the field over F_p.", DefaultValueFactory = _ => 1 };
        var p521 = new Option<bool>("--p521") { Description = "Also count the curve P-521." };
        var command = new Command("count", "Time point counting beside PARI's ellcard.") { bits, degree, curves, p521 };
        command.SetAction(parsed =>
        {
            foreach (int size in parsed.GetRequiredValue(bits))
            {
                int n = parsed.GetValue(degree);
                Compare(n == 1 ? $"{size} bits" : $"p^{n} of {size} bits", RandomCurves(size / n, n, parsed.GetValue(curves)));
            }

            if (parsed.GetValue(p521))
            {
                Compare("P-521", [["2^521-1", "-3", P521B]]);
            }
        });
        return command;
    }

    // Each is p, a and b, and over an extension a dense modulus.
    private static string[][] RandomCurves(int primeBits, int degree, int count)
    {
        string modulus = $"until(polisirreducible(f), f = Mod(1, p) * ('z^{degree} + Pol(vector({degree}, i, random(p)), 'z)))";
        string curve = degree == 1 ? "[p, random(p), random(p)]" : "[p, random(ffgen(f, 'z)), random(ffgen(f, 'z)), lift(f)]";
        string script = $"""
            setrand({primeBits * degree}); draw() = {(degree == 1 ? "" : modulus + ";")} {curve};
            for(k = 1, {count}, p = randomprime([2^{primeBits - 1}, 2^{primeBits}]); print(strjoin(draw(), ";")))
            """;
        return [.. Measure.Pari(script).Output.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(';'))];
    }

    private static void Compare(string title, string[][] curves)
    {
        (double ours, double theirs) = Measure.InEmptyFolder(folder =>
        {
            // The timed runs get the cache of these, but none of their stored results.
            Measurement[] warming = Array.ConvertAll(curves, curve => Count(folder, curve));
            Measure.Print($"{title}: {warming[0].Seconds:F2} s and {warming[0].PeakMegabytes:F0} MB from an empty cache");
            string cache = Path.Combine(folder, "data", "cache");
            (double Ours, double Theirs)[] times = Array.ConvertAll(curves, curve => CompareWarm(cache, curve));
            return (times.Sum(time => time.Ours), times.Sum(time => time.Theirs));
        });
        Measure.Print($"    warm, in all: PARI {theirs:F2} s / Downrun {ours:F2} s = {theirs / ours:F1} times");
    }

    private static (double Ours, double Theirs) CompareWarm(string cache, string[] curve) => Measure.InEmptyFolder(folder =>
    {
        string copy = Directory.CreateDirectory(Path.Combine(folder, "data", "cache")).FullName;
        foreach (string entry in Directory.GetFiles(cache))
        {
            File.Copy(entry, Path.Combine(copy, Path.GetFileName(entry)));
        }

        string field = curve is [_, _, _, string modulus] ? $"z = ffgen(Mod(1, {curve[0]}) * ({modulus}), 'z)" : $"z = {curve[0]}";
        Measurement ours = Count(folder, curve), theirs = Measure.Pari($"{field}; print(ellcard(ellinit([{curve[1]}, {curve[2]}], z)))");
        using var result = JsonDocument.Parse(ours.Output);
        if (result.RootElement.GetProperty("order").GetString() != theirs.Output)
        {
            throw new InvalidOperationException($"PARI gives another order modulo {curve[0]}.");
        }

        static string Cost(Measurement run) => FormattableString.Invariant($"{run.Seconds,8:F2} s{run.PeakMegabytes,6:F0} MB");
        Measure.Print($"  downrun{Cost(ours)}    ellcard{Cost(theirs)}");
        return (ours.Seconds, theirs.Seconds);
    });

    private static Measurement Count(string folder, string[] curve)
    {
        string[] field = curve is [_, _, _, string modulus] ? ["--modulus", modulus] : [];
        return Measure.Downrun(folder, ["count", "--p", curve[0], .. field, "--a", curve[1], "--b", curve[2], "--json"]);
    }
}
