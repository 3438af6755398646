using System.CommandLine;
using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench;

/// <summary>
/// The same proofs on a cluster of one silo and of two, each silo a process with one thread, on a real PostgreSQL.
/// A proof is timed from the silo's log, from its start to its stored and verified result, so that no console competes for the cores.
/// </summary>
internal static class ScalingBenchmark
{
    private const int FirstPort = 15600;

    /// <summary>A silo runs for days, so its code is compiled before it is timed.</summary>
    private static readonly Lazy<string[]> WarmUp = new(() =>
        [.. Enumerable.Range(0, 12).Select(i => RandomPrime(digits: 320 + (40 * i), new SeededRandom(0)))]);

    public static Command Create()
    {
        var digits = new Option<int>("--digits") { DefaultValueFactory = _ => 1000 };
        var primes = new Option<int>("--primes") { Description = "How many random primes of that size.", DefaultValueFactory = _ => 8 };
        var seed = new Option<ulong>("--seed") { Description = "Chooses the primes.", DefaultValueFactory = _ => 1 };
        var command = new Command("scaling", "Time proofs on one silo and on two: free to use any core, and held to one each. Needs Linux.")
        {
            digits, primes, seed,
        };
        command.SetAction(parsed =>
        {
            var random = new SeededRandom(parsed.GetValue(seed));
            string[] numbers = [.. Enumerable.Range(0, parsed.GetValue(primes)).Select(_ => RandomPrime(parsed.GetValue(digits), random))];
            Compare(numbers, isPinned: false);
            Compare(numbers, isPinned: true);
            PrintCeiling(Big.FromDecimal(numbers[0]));
        });
        return command;
    }

    private static void Compare(string[] numbers, bool isPinned)
    {
        double one = Measure.InEmptyFolder(folder => Run(1, isPinned, numbers, folder));
        double two = Measure.InEmptyFolder(folder => Run(2, isPinned, numbers, folder));
        string cores = isPinned ? "a core each" : "any core";
        FormattableString times = $"one silo {one:F2} s / two silos {two:F2} s = {one / two:F2} times";
        Measure.Print($"{numbers[0].Length} digits, {numbers.Length} primes, {cores}: {times}");
    }

    private static string RandomPrime(int digits, SeededRandom random)
    {
        BigInteger least = BigInteger.Pow(10, digits - 1);
        BigInteger firstOdd = (least + random.Below(9 * least)) | 1;
        BigInteger prime = Enumerable.InfiniteSequence(firstOdd, (BigInteger)2).First(n => Screening.Run(n, default) is null);
        return $"{prime}";
    }

    /// <summary>What a second core gives when nothing is shared: the same one-thread proof alone, and twice at once.</summary>
    private static void PrintCeiling(BigInteger prime)
    {
        Time(Big.FromDecimal(WarmUp.Value[^1]), 1);
        double together = Time(prime, 2), alone = Time(prime, 1);
        FormattableString times = $"one {alone:F2} s, two at once {together:F2} s";
        Measure.Print($"independent proofs: {times}; this machine's second core gives {2 * alone / together:F2} times");

        static double Time(BigInteger n, int proofs)
        {
            var clock = Stopwatch.StartNew();
            Task.WaitAll(Enumerable.Range(0, proofs).Select(async _ =>
            {
                using var runner = new LocalRunner(1);
                var request = new ProofRequest(n) { Method = ProofMethod.Ecpp };
                await ProofDriver.RunAsync(request, new JobContext(runner, new MemoryJournal()), default);
            }));
            return clock.Elapsed.TotalSeconds;
        }
    }

    private static double Run(int silos, bool isPinned, string[] primes, string folder)
    {
        DirectoryInfo database = Directory.CreateTempSubdirectory("downrun-cluster-");
        var start =
            new ProcessStartInfo(Path.Combine(Measure.RepositoryRoot, "deploy", "local-cluster.sh"), [$"{silos}", database.FullName])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
            {
                ["DOWNRUN_SILO"] = Measure.Program("downrun-silo"),
                ["DOWNRUN_DATA"] = folder,
                ["DOWNRUN_THREADS"] = "1",
                ["DOWNRUN_FIRST_PORT"] = $"{FirstPort}",
            },
            };
        using Process cluster = Process.Start(start) ?? throw new InvalidOperationException("The cluster did not start.");
        try
        {
            for (int ready = 0; ready < silos; ready++)
            {
                Measure.ReadUntil(cluster, "Ready on");
            }

            if (isPinned)
            {
                PinSilos(cluster);
            }

            Array.ForEach(WarmUp.Value, prime => Prove(cluster, prime, folder));
            return primes.Sum(prime =>
            {
                double seconds = Prove(cluster, prime, folder);
                Measure.Print($"  {prime[..8]}… on {silos} {(silos == 1 ? "silo " : "silos")}{seconds,10:F3} s");
                return seconds;
            });
        }
        finally
        {
            Measure.Run(new ProcessStartInfo("sh", ["-c", $"kill {cluster.Id} || true"]));
            cluster.StandardError.ReadToEnd();
            database.Delete(recursive: true);
        }
    }

    /// <summary>As on separate machines: a lone silo cannot then run its driver and its messages on the idle core.</summary>
    private static void PinSilos(Process cluster)
    {
        string children = Measure.Run(new ProcessStartInfo("pgrep", ["-P", $"{cluster.Id}"])).Output;
        foreach ((int core, string silo) in children.Split('\n').Index())
        {
            Measure.Run(new ProcessStartInfo("taskset", ["--all-tasks", "--pid", "--cpu-list", $"{core}", silo]));
        }
    }

    private static double Prove(Process cluster, string prime, string folder)
    {
        Task<double> timing = Task.Run(() =>
        {
            Measure.ReadUntil(cluster, "runs here");
            var clock = Stopwatch.StartNew();
            Measure.ReadUntil(cluster, "has left off");
            return clock.Elapsed.TotalSeconds;
        });
        string[] prove = ["prove", prime, "--method", "ecpp", "--gateway", $"127.0.0.1:{FirstPort + 1}", "--data", folder];
        Measure.Downrun(folder, [.. prove, "--detach"]);
        double seconds = timing.Result;

        // Fetches and verifies the certificate, and fails unless the number was proved prime.
        Measure.Downrun(folder, prove);
        return seconds;
    }
}
