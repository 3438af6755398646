using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;

namespace Downrun.Bench;

/// <summary>A search beside PARI's <c>parselect</c>, and curves of the elliptic curve method beside GMP-ECM.</summary>
internal static partial class HuntBenchmark
{
    public static Command CreateSearch()
    {
        var start = new Option<string>("--from")
        {
            Description = "The number that the offsets are added to.",
            DefaultValueFactory = _ => "10^1999",
        };
        var offsets = new Option<int>("--offsets") { Description = "How many.", DefaultValueFactory = _ => 20_000 };
        var share = new Option<int>("--share")
        {
            Description = "PARI takes the first offsets only: one in this many.",
            DefaultValueFactory = _ => 1,
        };
        var command = new Command("search", "Time a search of offsets beside PARI, on all cores.") { start, offsets, share };
        command.SetAction(parsed => CompareSearch(parsed.GetRequiredValue(start), parsed.GetValue(offsets), parsed.GetValue(share)));
        return command;
    }

    public static Command CreateCurves()
    {
        var digits = new Option<int>("--digits")
        {
            Description = "Of the number, which has no small factor.",
            DefaultValueFactory = _ => 100,
        };
        var bounds = new Option<int[]>("--b1")
        {
            Description = "First bounds; GMP-ECM chooses the second for both.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [11_000, 50_000, 250_000],
        };
        var command = new Command("ecm", "Time curves on one core beside GMP-ECM.") { digits, bounds };
        command.SetAction(parsed =>
        {
            int half = parsed.GetValue(digits) / 2;
            BigInteger n = NumberExpression.Parse($"nextprime(3*10^{half - 1}+3^{half})*nextprime(7*10^{half - 1}+7^{half})");
            Array.ForEach(parsed.GetRequiredValue(bounds), bound => CompareCurves(n, bound));
        });
        return command;
    }

    private static void CompareSearch(string start, int offsets, int share)
    {
        Measurement ours = Measure.InEmptyFolder(folder =>
            Measure.Downrun(folder, "search", $"{start}+k", "--range", $"k=1..{offsets}", "--json"));
        int[] finds = [.. ours.Output.Split('\n').Select(line => Integer(JsonElement.Parse(line).GetProperty("at").GetString()!))];
        Measurement pari = Measure.Pari($"n = {start}; print(Vec(parselect(ispseudoprime, vector({offsets / share}, k, n + k), 1)))");
        if (pari.Output != $"[{string.Join(", ", finds.Where(find => find <= offsets / share))}]")
        {
            throw new InvalidOperationException($"PARI finds {pari.Output}, and Downrun {string.Join(", ", finds)}.");
        }

        Measure.Print($"Downrun {ours.Seconds:F2} s ({ours.PeakMegabytes:F0} MB), with the finds {string.Join(", ", finds)}");
        double ratio = share * pari.Seconds / ours.Seconds;
        Measure.Print($"PARI {pari.Seconds:F1} s for 1/{share} of the offsets: {ratio:F1} times as long for all");
    }

    /// <summary>Both times leave out the start of the process, and what is prepared once for all curves.</summary>
    private static void CompareCurves(BigInteger n, int first)
    {
        const double LeastSeconds = 1;
        int peerCurves = (int)Math.Ceiling(1e10 / first / Math.Pow(n.GetBitLength(), 1.7));
        var start = new ProcessStartInfo("ecm", ["-c", $"{peerCurves}", $"{first}"]);
        string peer = Measure.Run(start, Big.ToDecimal(n) + "\n").Output;
        double theirs = StepTime().Matches(peer).Sum(step => Integer(step.Groups[1].Value)) / (double)peerCurves;
        var bounds = new StageBounds(first, long.Parse(SecondBound().Match(peer).Groups[1].Value, CultureInfo.InvariantCulture));

        RunCurves(n, 0, new StageBounds(Math.Min(first, 5_000), Math.Min(bounds.Second, 7_000_000)));
        var plan = StepPlan.For(bounds, new Stretch(bounds.First, bounds.Second), n.GetBitLength());
        _ = plan.UsesPolynomials ? null : plan.PrimePairs;
        var clock = Stopwatch.StartNew();
        int curves = 0;
        for (; clock.Elapsed.TotalSeconds < LeastSeconds; curves += LaneRing.Width)
        {
            RunCurves(n, curves, bounds);
        }

        double ours = clock.Elapsed.TotalMilliseconds / curves;
        FormattableString times = $"GMP-ECM {theirs:F1} ms a curve / Downrun {ours:F1} ms = {theirs / ours:F2} times";
        Measure.Print($"B1 {first:N0}, B2 {bounds.Second:N0}: {times}");
    }

    private static void RunCurves(BigInteger n, int done, StageBounds bounds) => EllipticCurveMethod.FindDivisor(
        n, [.. Enumerable.Range(EllipticCurveMethod.SmallestSigma + done, LaneRing.Width)], bounds, CancellationToken.None);

    private static int Integer(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"Step \d took (\d+)ms")]
    private static partial Regex StepTime();

    [GeneratedRegex(@"B2=(\d+)")]
    private static partial Regex SecondBound();
}
