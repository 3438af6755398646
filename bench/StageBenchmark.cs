using System.CommandLine;
using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.Bench;

/// <summary>The stages of a step on one core, on random numbers, each beside what the plan expects.</summary>
internal static class StageBenchmark
{
    public static Command Create()
    {
        var digits = new Option<int[]>("--digits") { AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => [2000] };
        var discriminants = new Option<int>("--cornacchia") { Description = "Time this many discriminants." };
        var degrees =
            new Option<int[]>("--degrees") { Description = "Time squarings in such degrees.", AllowMultipleArgumentsPerToken = true };
        var orders =
            new Option<int[]>("--orders") { Description = "Time trial division of such groups.", AllowMultipleArgumentsPerToken = true };
        var bound = new Option<int>("--bound") { Description = "log2 of the trial bound.", DefaultValueFactory = _ => 26 };
        var command =
            new Command("stages", "Time Cornacchia, climbs and trial division.") { digits, discriminants, degrees, orders, bound };
        command.SetAction(parsed =>
        {
            KernelCosts.Current = KernelTiming.Measure() ?? KernelCosts.Current;
            foreach (int size in parsed.GetRequiredValue(digits))
            {
                int bits = (int)(size * Math.Log2(10));
                if (parsed.GetValue(discriminants) is > 0 and int count)
                {
                    Print($"{size} digits, a discriminant", Seconds(Discriminants(bits, count)) / count, Cornacchia.Seconds(bits));
                }

                foreach (int degree in parsed.GetValue(degrees) ?? [])
                {
                    double expected = CharacterPower.SecondsPerSquaring(degree, bits);
                    int few = (int)Math.Clamp(0.2 / expected, 4, bits / 4);
                    double each = (Seconds(Squarings(bits, degree, 3 * few)) - Seconds(Squarings(bits, degree, few))) / (2 * few);
                    Print($"{size} digits, a squaring of degree {degree}", each, expected);
                }

                var primes = new PrimeShare(1L << parsed.GetValue(bound));
                foreach (int group in parsed.GetValue(orders) ?? [])
                {
                    double expected = SmoothParts.Seconds(group, bits, primes) / group;
                    Print($"{size} digits, an order among {group}", Seconds(TrialDivision(bits, group, primes)) / group, expected);
                }
            }
        });
        return command;
    }

    /// <summary>Euclid's algorithm takes as long on any residue as on a true root. Each stem has 16 discriminants.</summary>
    public static Action Discriminants(int bits, int count)
    {
        const int StemLength = 16;
        var random = new SeededRandom(3);
        BigInteger n = random.Below(BigInteger.One << bits) | 1;
        int[] primes = [.. SmallPrimes.Between(5, 1 << 16).Where(prime => prime % 4 == 1).Take(StemLength + (count / StemLength) + 1)];
        var roots = primes.Prepend(-3).ToDictionary(prime => prime, _ => random.Below(n));
        Discriminant[] all = [.. Enumerable.Range(0, count).Select(
            i => new Discriminant([-3, primes[StemLength + (i / StemLength)], primes[i % StemLength]]))];
        return () => Cornacchia.Solve(n, all, prime => roots[prime], default);
    }

    public static Action Squarings(int bits, int degree, int count)
    {
        var random = new SeededRandom(4);
        BigInteger n = random.Below(BigInteger.One << bits) | 1;
        BigInteger[] Draw() => [.. Enumerable.Range(0, degree).Select(_ => random.Below(n))];
        (BigInteger[] f, BigInteger[] power) = ([.. Draw(), 1], Draw());
        return () => CharacterPower.Advance(power, ..count, f, n, caution: 0, default);
    }

    public static Action TrialDivision(int bits, int count, PrimeShare primes)
    {
        var random = new SeededRandom(5);
        BigInteger[] orders = [.. Enumerable.Range(0, count).Select(_ => random.Below(BigInteger.One << bits) + 1)];
        return () => SmoothParts.Compute(orders, primes, default);
    }

    /// <summary>The first run compiles the code and makes the primes' products, so it does not count.</summary>
    private static double Seconds(Action work)
    {
        const double LeastSeconds = 0.5;
        work();
        (long start, int runs) = (Stopwatch.GetTimestamp(), 0);
        for (; Stopwatch.GetElapsedTime(start).TotalSeconds < LeastSeconds; runs++)
        {
            work();
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds / runs;
    }

    private static void Print(FormattableString what, double seconds, double expected) =>
        Measure.Print($"{what}: {1000 * seconds:G4} ms, {seconds / expected:F2} times what the plan expects");
}
