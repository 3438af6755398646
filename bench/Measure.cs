using System.Diagnostics;
using System.Globalization;

namespace Downrun.Bench;

/// <summary>One run of a whole process. Peak memory is sampled every 20 ms.</summary>
internal sealed record Measurement(double Seconds, double PeakMegabytes, string Output, string Error, bool WasStopped = false);

/// <summary>Times Downrun and its peers as whole processes, one at a time.</summary>
internal static class Measure
{
    private static readonly TimeSpan BetweenPauses = TimeSpan.FromSeconds(4);

    private static readonly Lazy<string> Published = new(() => Environment.GetEnvironmentVariable("DOWNRUN_BENCH_PROGRAMS") ?? Publish());

    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>
    /// The published <c>downrun</c> or <c>downrun-silo</c>, built at first use unless DOWNRUN_BENCH_PROGRAMS names their folder.
    /// </summary>
    public static string Program(string name) => Path.Combine(Published.Value, name);

    /// <summary>The primes of this many digits in <c>bench/primes.tsv</c>.</summary>
    public static string[] Primes(int digits)
    {
        IEnumerable<string> rows = File.ReadLines(Path.Combine(RepositoryRoot, "bench", "primes.tsv")).Skip(1);
        return [.. rows.Select(row => row.Split('\t')[1]).Where(prime => prime.Length == digits)];
    }

    /// <summary>Random primes, which differ from run to run.</summary>
    public static string[] FreshPrimes(int digits, int count) =>
        Pari($"setrand(getwalltime()); for(i = 1, {count}, print(randomprime([10^{digits - 1}, 10^{digits}])))").Output.Split('\n');

    /// <summary>Runs <c>downrun</c> in a folder, with its data folder inside.</summary>
    public static Measurement Downrun(string folder, params string[] arguments) => Run(DownrunStart(folder, arguments));

    public static ProcessStartInfo DownrunStart(string folder, params string[] arguments) =>
        new(Program("downrun"), arguments) { WorkingDirectory = folder, Environment = { ["DOWNRUN_DATA"] = Path.Combine(folder, "data") } };

    /// <summary>Runs a script in PARI/GP on all cores, with stacks of 2 GB.</summary>
    public static Measurement Pari(string script, double? stopAfterSeconds = null)
    {
        string threads = $"nbthreads={Environment.ProcessorCount}";
        var start = new ProcessStartInfo("gp", ["-q", "-f", "-s", "2G", "-D", threads, "-D", "colors=no"]);
        Measurement run = Run(start, script + "\n", stopAfterSeconds: stopAfterSeconds);
        return run.Error.Contains("***", StringComparison.Ordinal) ? throw new InvalidOperationException($"gp failed: {run.Error}") : run;
    }

    /// <param name="inPauses">Runs every few seconds while the process is frozen. That time does not count.</param>
    /// <exception cref="InvalidOperationException">The process did not exit with the expected code.</exception>
    public static Measurement Run(
        ProcessStartInfo start, string input = "", int expectedExitCode = 0, double? stopAfterSeconds = null, Action? inPauses = null)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start) ?? throw new InvalidOperationException($"{start.FileName} did not start.");
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        long peak = 0;
        TimeSpan nextPause = BetweenPauses;
        while (!process.WaitForExit(20))
        {
            peak = Math.Max(peak, PeakBytes(process));
            if (clock.Elapsed.TotalSeconds > stopAfterSeconds)
            {
                process.Kill();
                return new Measurement(clock.Elapsed.TotalSeconds, peak / 1e6, "", "", WasStopped: true);
            }

            if (inPauses is not null && clock.Elapsed > nextPause)
            {
                nextPause += BetweenPauses;
                Pause(process, clock, inPauses);
            }
        }

        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == expectedExitCode
            ? new Measurement(seconds, peak / 1e6, output.Result.Trim(), error.Result.Trim())
            : throw new InvalidOperationException($"{Path.GetFileName(start.FileName)} exited with {process.ExitCode}: {error.Result}");
    }

    /// <summary>Gives the work an empty folder, and removes it afterwards.</summary>
    public static T InEmptyFolder<T>(Func<string, T> work)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("downrun-bench-");
        try
        {
            return work(folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Reads a server's log up to the first line with this text.</summary>
    public static void ReadUntil(Process server, string text)
    {
        string last = "";
        while (!last.Contains(text, StringComparison.Ordinal))
        {
            last = server.StandardError.ReadLine() ?? throw new InvalidOperationException($"The server has stopped: {last}");
        }
    }

    public static void Print(FormattableString line) => Console.WriteLine(line.ToString(CultureInfo.InvariantCulture));

    private static void Pause(Process process, Stopwatch clock, Action meanwhile)
    {
        Signal("STOP");
        clock.Stop();
        try
        {
            meanwhile();
        }
        finally
        {
            Signal("CONT");
            clock.Start();
        }

        // It fails only if the process has just exited.
        void Signal(string name)
        {
            using var kill = Process.Start("sh", ["-c", FormattableString.Invariant($"kill -{name} {process.Id} 2>/dev/null")]);
            kill.WaitForExit();
        }
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }

    private static string Publish()
    {
        string folder = Path.Combine(RepositoryRoot, "artifacts", "bench");
        foreach (string project in new[] { "Silo", "Client" })
        {
            Run(new ProcessStartInfo("dotnet", ["publish", Path.Combine(RepositoryRoot, "src", project), "-c", "Release", "-o", folder]));
        }

        return folder;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Downrun.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The benchmarks run inside a checkout.");
        }

        return folder.FullName;
    }
}
