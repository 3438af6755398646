using System.Diagnostics;
using System.Globalization;

namespace Downrun.Client.Tests.Fuzzing;

/// <summary>No input crashes or hangs a reader. CONTRIBUTING.md says how to run this for longer.</summary>
public class FuzzTests(ITestOutputHelper output)
{
    private const int QuickInputs = 1500;

    // An input hangs if it computes for so long, or if it waits for far longer, as it may on a busy machine.
    private static readonly TimeSpan MostComputing = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan MostWaiting = TimeSpan.FromMinutes(10);

    public static TheoryData<string> Readers =>
        [.. Environment.GetEnvironmentVariable("DOWNRUN_FUZZ_READERS")?.Split(',') ?? [.. FuzzTargets.All.Keys]];

    [Theory]
    [MemberData(nameof(Readers))]
    [Trait("Category", "Thorough")]
    public void Any_input_is_read_or_refused(string reader)
    {
        int seed = Setting("DOWNRUN_FUZZ_SEED") ?? 1;
        int? seconds = Setting("DOWNRUN_FUZZ_SECONDS");
        var fuzzer = new Fuzzer(FuzzTargets.All[reader], seed);
        TimeSpan busyBefore = Environment.CpuUsage.TotalTime;
        Exception crash = null;
        var thread = new Thread(() => crash = Record.Exception(Run)) { IsBackground = true };
        thread.Start();
        WaitWhileItAdvances(fuzzer, thread);
        if (crash is not null || thread.IsAlive)
        {
            string path = Path.Combine(AppContext.BaseDirectory, $"fuzz-{reader}-{seed}.bin");
            File.WriteAllBytes(path, fuzzer.Current);
            Assert.Fail($"Input {fuzzer.Tried} of seed {seed}, saved as {path}: {crash?.ToString() ?? "it hangs"}");
        }

        TimeSpan busy = Environment.CpuUsage.TotalTime - busyBefore;
        output.WriteLine(
            $"{reader}: {fuzzer.Tried} inputs, {fuzzer.Accepted} read, {fuzzer.KindsOfRefusal} kinds of refusal, "
            + $"{busy.TotalSeconds:0} s of processor time, slowest {fuzzer.Slowest.TotalSeconds:0.0} s");
        Assert.InRange(fuzzer.Accepted, 1, fuzzer.Tried - 1);

        void Run()
        {
            while (seconds is null ? fuzzer.Tried < QuickInputs : (Environment.CpuUsage.TotalTime - busyBefore).TotalSeconds < seconds)
            {
                fuzzer.TryNext();
            }
        }
    }

    private static void WaitWhileItAdvances(Fuzzer fuzzer, Thread thread)
    {
        (long tried, TimeSpan busy, Stopwatch waited) = (0, Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        bool HasTimeLeft() => Environment.CpuUsage.TotalTime - busy < MostComputing && waited.Elapsed < MostWaiting;
        while (!thread.Join(TimeSpan.FromSeconds(1)) && HasTimeLeft())
        {
            if (fuzzer.Tried > tried)
            {
                (tried, busy, waited) = (fuzzer.Tried, Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
            }
        }
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is string value ? int.Parse(value, CultureInfo.InvariantCulture) : null;
}
