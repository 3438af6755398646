using System.Globalization;

namespace Downrun.Grains.Tests.Scheduling;

public sealed class SchedulerTests
{
    /// <summary><c>DOWNRUN_SCHEDULER_SEEDS</c> names one seed, or others as <c>FIRST..LAST</c>.</summary>
    [Fact]
    public void Every_seeded_run_passes_the_audits()
    {
        string[] range = (Environment.GetEnvironmentVariable("DOWNRUN_SCHEDULER_SEEDS") ?? "1..1000").Split("..");
        int[] ends = Array.ConvertAll(range, end => int.Parse(end, CultureInfo.InvariantCulture));
        List<(int Seed, TimeSpan Time, string Fault)> failures = [];
        for (int seed = ends[0]; seed <= ends[^1]; seed++)
        {
            var run = new SeededRun(seed);
            if (Record.Exception(run.Run) is Exception failure)
            {
                failures.Add((seed, run.Now, failure.Message));
            }
        }

        IEnumerable<string> faults =
            from failure in failures
            group failure by failure.Fault into same
            select $"{same.Key} In {same.Count()} runs, first at {same.First().Time} with DOWNRUN_SCHEDULER_SEEDS={same.First().Seed}";
        Assert.True(failures.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void A_seed_repeats_its_run()
    {
        Assert.Equal(EndOf(7), EndOf(7));
        Assert.NotEqual(EndOf(7), EndOf(8));

        static TimeSpan EndOf(int seed)
        {
            var run = new SeededRun(seed);
            run.Run();
            return run.Now;
        }
    }
}
