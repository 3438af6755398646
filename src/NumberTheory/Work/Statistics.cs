using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Work;

/// <summary>Adds up, for the whole process, the time that compute threads spend in each stage.</summary>
internal static class Statistics
{
    private static readonly Dictionary<string, (TimeSpan Time, int Items)> Stages = [];

    /// <param name="stage">The kind of work.</param>
    public static void Record(string stage, TimeSpan elapsed)
    {
        lock (Stages)
        {
            (TimeSpan time, int items) = Stages.GetValueOrDefault(stage);
            Stages[stage] = (time + elapsed, items + 1);
        }
    }

    /// <summary>A line per stage, costliest first, and one on the lanes.</summary>
    public static IReadOnlyList<string> Describe()
    {
        List<string> lines;
        lock (Stages)
        {
            double total = Stages.Values.Sum(stage => stage.Time.TotalSeconds);
            lines =
            [
                .. Stages
                    .OrderByDescending(stage => stage.Value.Time)
                    .Select(stage => Line(stage.Key, stage.Value.Time.TotalSeconds, total, stage.Value.Items)),
            ];
        }

        if (LaneUsage.Fill is double fill)
        {
            lines.Add(string.Create(CultureInfo.InvariantCulture, $"lanes {100 * fill:F0}% full ({LaneRing.KernelName})"));
        }

        return lines;
    }

    private static string Line(string stage, double seconds, double total, int items) =>
        string.Create(CultureInfo.InvariantCulture, $"{stage,-24}{seconds,10:F3} s{100 * seconds / total,5:F0}%{items,9} items");
}
