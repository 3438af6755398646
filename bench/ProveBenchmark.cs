using System.CommandLine;
using System.Diagnostics;

namespace Downrun.Bench;

/// <summary>The whole <c>downrun prove</c> process, from an empty data folder, beside PARI's <c>primecert</c> on the same primes.</summary>
internal static class ProveBenchmark
{
    private const int LargestForPerl = 300;

    public static Command Create()
    {
        var digits = new Option<int[]>("--digits")
        {
            Description = "Sizes from bench/primes.tsv.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [100, 300, 500, 1000],
        };
        var primes = new Option<int>("--primes") { Description = "How many primes of each size.", DefaultValueFactory = _ => 3 };
        var fresh = new Option<bool>("--fresh") { Description = "Take random primes instead, of any size." };
        var withoutAvx512 = new Option<bool>("--without-avx512") { Description = "Also time Downrun with DOTNET_EnableAVX512=0." };
        var alone = new Option<bool>("--alone") { Description = "Do not time the peers; PARI still checks each certificate." };
        var keep = new Option<DirectoryInfo?>("--keep") { Description = "Copy the certificates to this folder." };
        var patience = new Option<double?>("--stop-at")
        {
            Description = "Stop PARI once it has taken this many times as long; the ratio is then a lower bound.",
        };
        var command =
            new Command("prove", "Time proofs beside PARI's primecert.") { digits, primes, fresh, withoutAvx512, alone, keep, patience };
        command.SetAction(parsed =>
        {
            double bare = MedianStartSeconds();
            Measure.Print($"{Environment.ProcessorCount} cores; downrun --version takes {bare:F3} s");
            var settings = new Settings(
                parsed.GetValue(withoutAvx512), parsed.GetValue(alone), parsed.GetValue(keep), parsed.GetValue(patience));
            foreach (int size in parsed.GetRequiredValue(digits))
            {
                int count = parsed.GetValue(primes);
                Run(parsed.GetValue(fresh) ? Measure.FreshPrimes(size, count) : [.. Measure.Primes(size).Take(count)], bare, settings);
            }
        });
        return command;
    }

    private static double MedianStartSeconds()
    {
        const int Runs = 7;
        IEnumerable<double> seconds = Enumerable.Range(0, Runs)
            .Select(_ => Measure.InEmptyFolder(folder => Measure.Downrun(folder, "--version").Seconds));
        return seconds.Order().ElementAt(Runs / 2);
    }

    private static void Run(string[] primes, double bare, Settings settings)
    {
        (double ours, double narrow, double pari, double perl) = (0, 0, 0, 0);
        foreach (string prime in primes)
        {
            double seconds = Prove(prime, avx512: true, settings.Keep);
            ours += seconds;
            narrow += settings.WithoutAvx512 ? Prove(prime, avx512: false, null) : 0;
            pari += settings.Alone ? 0 : ProveWithPari(prime, seconds * settings.StopAt);
            perl += settings.Alone || prime.Length > LargestForPerl ? 0 : ProveWithPerl(prime);
        }

        FormattableString times = $"Downrun {ours:F2} s in all, each {ours / primes.Length / bare:F1} times --version";
        Measure.Print($"{primes.FirstOrDefault()?.Length} digits, {primes.Length} primes: {times}");
        Compare("PARI", pari, ours);
        Compare("PARI, against Downrun without AVX-512", pari, narrow);
        Compare("Math::Prime::Util::GMP", perl, ours);
    }

    private static double ProveWithPari(string prime, double? limit)
    {
        Measurement run = Measure.Pari($"print(#primecert({prime}))", limit);
        return Report(run.WasStopped ? "primecert, stopped" : "primecert", prime, run);
    }

    private static double ProveWithPerl(string prime)
    {
        string countSteps = $"print scalar(() = (is_provable_prime_with_cert('{prime}'))[1] =~ /^Type/mg)";
        var start = new ProcessStartInfo("perl", ["-MMath::Prime::Util::GMP=is_provable_prime_with_cert", "-e", countSteps]);
        return Report("Math::Prime::Util::GMP", prime, Measure.Run(start));
    }

    private static void Compare(string peer, double theirs, double ours)
    {
        if (theirs > 0 && ours > 0)
        {
            Measure.Print($"    {peer}: {theirs:F2} s / {ours:F2} s = {theirs / ours:F1} times");
        }
    }

    private static double Prove(string prime, bool avx512, DirectoryInfo? keep) => Measure.InEmptyFolder(folder =>
    {
        ProcessStartInfo start = Measure.DownrunStart(folder, "prove", prime, "--method", "ecpp", "--format", "pari", "-o", "proof.gp");
        if (!avx512)
        {
            start.Environment["DOTNET_EnableAVX512"] = "0";
        }

        Measurement run = Measure.Run(start);
        string certificate = Path.Combine(folder, "proof.gp");
        string vector = File.ReadAllText(certificate).ReplaceLineEndings("");
        string check = $"c = {vector}; print(primecertisvalid(c) && c[1][1] == {prime}, \" \", #c)";
        string[] verdict = Measure.Pari(check).Output.Split(' ');
        if (verdict[0] != "1")
        {
            throw new InvalidOperationException("PARI refuses the certificate.");
        }

        if (keep is not null)
        {
            keep.Create();
            File.Copy(certificate, Path.Combine(keep.FullName, $"{prime.Length}-{prime[..8]}.gp"), overwrite: true);
        }

        return Report(avx512 ? "downrun" : "downrun without AVX-512", prime, run with { Output = verdict[1] });
    });

    private static double Report(string program, string prime, Measurement run)
    {
        Measure.Print($"  {prime[..8]}… {program,-26}{run.Seconds,10:F3} s{run.PeakMegabytes,7:F0} MB{run.Output,6} steps");
        return run.Seconds;
    }

    private sealed record Settings(bool WithoutAvx512, bool Alone, DirectoryInfo? Keep, double? StopAt);
}
