using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench;

/// <summary>The roots and towers of single curves, each beside what <see cref="CurveCosts"/> expects.</summary>
internal static class TowerBenchmark
{
    public static Command Create()
    {
        var digits = new Option<int>("--digits") { Description = "Of the modulus.", DefaultValueFactory = _ => 1000 };
        var degrees = new Argument<int[]>("DEGREE") { DefaultValueFactory = _ => [5, 13, 31] };
        var roots = new Command("roots", "Time a root of a split polynomial, beside the general root finder.") { degrees, digits };
        roots.SetAction(parsed => TimeRoots(parsed.GetRequiredValue(degrees), Prepare(parsed.GetValue(digits))));

        var magnitudes = new Argument<long[]>("MAGNITUDE") { Description = "A fundamental −D.", Arity = ArgumentArity.OneOrMore };
        var curve = new Command("curve", "Build a curve modulo a prime made for it, and have PARI check it.") { magnitudes, digits };
        curve.SetAction(async parsed =>
        {
            int bits = Prepare(parsed.GetValue(digits));
            foreach (long magnitude in parsed.GetRequiredValue(magnitudes))
            {
                CmOrder order = OrderFor(DiscriminantOf(magnitude), bits, new SeededRandom(1));
                await TimeCurveAsync(order, new MemoryJournal()).ConfigureAwait(false);
            }
        });

        var prime = new Argument<string>("PRIME");
        var degree = new Option<int>("--degree") { Description = "The least degree of its top level.", DefaultValueFactory = _ => 101 };
        var data = new Option<string>("--data") { Description = "Keeps the pieces, so that a killed run goes on.", Required = true };
        var climb = new Command("climb", "Build a curve with a long climb modulo a prime, and have PARI check it.") { prime, degree, data };
        climb.SetAction(parsed =>
        {
            BigInteger n = NumberExpression.Parse(parsed.GetRequiredValue(prime));
            KernelCosts.Current = KernelTiming.Measure() ?? KernelCosts.Current;
            var journal = new CacheJournal(new FolderCache(parsed.GetRequiredValue(data)), "climb");
            return TimeCurveAsync(OrderWithLevel(n, parsed.GetValue(degree)), journal);
        });
        return new Command("towers", "Time the construction of curves.") { roots, curve, climb };
    }

    /// <summary>The first order modulo n whose tower has a level of the given degree, or up to a tenth more.</summary>
    private static CmOrder OrderWithLevel(BigInteger n, int degree)
    {
        const int PrimeCount = 64;
        int[] primes = new SignedPrimes(n).First(PrimeCount);
        BigInteger?[] found = SquareRoots.Compute(Array.ConvertAll(primes, prime => ((BigInteger)prime, n)), default);
        var roots = primes.Zip(found).ToDictionary(pair => pair.First, pair => pair.Second!.Value);
        int[] odd = Array.FindAll(primes, int.IsOddInteger);
        IEnumerable<Discriminant> discriminants =
            from c in Enumerable.Range(0, odd.Length)
            from b in Enumerable.Range(0, c)
            from a in Enumerable.Range(0, b)
            where (long)odd[a] * odd[b] * odd[c] < 0
            let discriminant = new Discriminant([odd[a], odd[b], odd[c]])
            where ClassGroup.PrimeFactors(ClassNumbers.PerGenus(discriminant)).Any(level => level >= degree && level <= 1.1 * degree)
            select discriminant;
        foreach (Discriminant discriminant in discriminants)
        {
            if (Cornacchia.Solve(n, [discriminant], prime => roots[prime], default) is [{ IsZero: false } trace])
            {
                BigInteger smooth = SmoothParts.Compute([n + 1 - trace], bound: 1 << 20)[0];
                return new CmOrder(n, discriminant, Array.ConvertAll(discriminant.SignedPrimes, prime => roots[prime]), trace, smooth);
            }
        }

        throw new InvalidOperationException("No product of three small primes has such a level.");
    }

    private static int Prepare(int digits)
    {
        KernelCosts.Current = KernelTiming.Measure() ?? KernelCosts.Current;
        return (int)(digits * Math.Log2(10));
    }

    private static void TimeRoots(int[] degrees, int bits)
    {
        const double SecondsPerDegree = 0.7;
        var random = new SeededRandom(1);
        BigInteger n = OrderFor(new Discriminant([-7]), bits, random).N;
        var costs = new CurveCosts(bits);
        double power = bits * QuickRings.Maker.Chooser.SecondsPerSquaring(bits, LaneRing.Width) / LaneRing.Width;
        foreach (int degree in degrees)
        {
            double ours = MeanSeconds(f => SplitRoots.Find([new SplitPolynomial(f, n)], default)[0]);
            double general = MeanSeconds(f => RootFinder.FindRoot(f, n, seed: 1, default));
            double expected = costs.RootSeconds(degree);
            Measure.Print($"degree {degree}: {ours:F3} s or {ours / power:F0} powers, expected {expected:F3} s; general {general:F3} s");

            double MeanSeconds(Func<BigInteger[], BigInteger?> findRoot)
            {
                (double seconds, int count) = (0, 0);
                for (; seconds < SecondsPerDegree; count++)
                {
                    BigInteger[] roots = [.. Enumerable.Range(0, degree).Select(_ => random.Below(n))];
                    BigInteger[] f = roots.Aggregate<BigInteger, BigInteger[]>([1], (g, root) => TimesLine(g, root, n));
                    long start = Stopwatch.GetTimestamp();
                    bool isRight = findRoot(f) is BigInteger found && roots.Contains(found);
                    seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
                    if (!isRight)
                    {
                        throw new InvalidOperationException("No root was found.");
                    }
                }

                return seconds / count;
            }
        }
    }

    private static BigInteger[] TimesLine(BigInteger[] f, BigInteger root, BigInteger n) =>
        [.. f.Prepend(0).Zip(f.Append(0), (lower, same) => Big.Mod(lower - (root * same), n))];

    private static Discriminant DiscriminantOf(long magnitude) =>
        Discriminant.OfField(magnitude) is { } found && found.Value == -magnitude
            ? found
            : throw new ArgumentException($"−{magnitude} is no fundamental discriminant.");

    private static async Task TimeCurveAsync(CmOrder order, IJournal journal)
    {
        (Discriminant discriminant, int bits) = (order.Discriminant, (int)order.N.GetBitLength());
        (long magnitude, int classNumber) = (-discriminant.Value, ClassNumbers.PerGenus(discriminant) * discriminant.Genera);
        using var threads = new LocalRunner();
        using var runner = new TimingRunner(threads);
        long start = Stopwatch.GetTimestamp();
        var context = new JobContext(runner, journal);
        var building = new CurveBuilding(context, new SavedChecks(context), 0, default);
        ProofStep?[] steps = (await building.BuildAsync([order], 0).ConfigureAwait(false)).Steps;
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        var step = (EllipticStep?)steps[0] ?? throw new InvalidOperationException("No curve passed the verifier.");
        string verdict = Measure.Pari($"""
            E = ellinit([{step.A}, {step.B}], {step.N}); P = [{step.X}, {step.Y}];
            R = ellmul(E, P, {step.S});
            print(if(ellisoncurve(E, P) && R != [0] && ellmul(E, R, {order.Q}) == [0], "agrees", "DISAGREES"))
            """).Output;
        string degrees = string.Join('·', ClassGroup.PrimeFactors(classNumber / discriminant.Genera).Prepend(discriminant.Genera));
        double expected = new CurveCosts(bits).TowerSeconds(-magnitude, classNumber, discriminant.Genera);
        Measure.Print($"D = {-magnitude}, h = {classNumber} = {degrees}, gain {ClassInvariant.Best(-magnitude).Gain:F0}: PARI {verdict}");
        double peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Measure.Print($"  {seconds:F2} s, peak {peak:F0} MB; tower expected {expected:F3} core-s");
        foreach (IGrouping<string, Timing> kind in runner.Timings.GroupBy(timing => timing.Kind))
        {
            Measure.Print($"  {kind.Count()} {kind.Key}: {Describe([.. kind])}");
        }
    }

    private static FormattableString Describe(Timing[] items)
    {
        (double seconds, double expected) = (items.Sum(item => item.Seconds), items.Sum(item => item.Expected));
        (double longest, double megabytes) = (items.Max(item => item.Seconds), items.Max(item => item.Bytes) / 1e6);
        return $"{seconds:F3} s, expected {expected:F3} s; longest {longest:F2} s, largest message {megabytes:F1} MB";
    }

    /// <summary>With t and v even, the number of points has a smooth part. The rest need not be prime for the step's own check.</summary>
    private static CmOrder OrderFor(Discriminant discriminant, int bits, SeededRandom random)
    {
        while (true)
        {
            BigInteger halfT = random.Below(BigInteger.One << (bits / 2)), halfV = random.Below(BigInteger.One << (bits / 4));
            BigInteger n = (halfT * halfT) - (discriminant.Value * halfV * halfV);
            if (Screening.Run(n, default) is null)
            {
                BigInteger?[] roots = SquareRoots.Compute([.. discriminant.SignedPrimes.Select(prime => ((BigInteger)prime, n))], default);
                BigInteger smooth = SmoothParts.Compute([n + 1 - (2 * halfT)], bound: 1 << 12)[0];
                return new CmOrder(n, discriminant, Array.ConvertAll(roots, root => root!.Value), 2 * halfT, smooth);
            }
        }
    }

    private sealed record Timing(string Kind, double Seconds, double Expected, int Bytes);

    /// <summary>Hands out no more items than there are threads, so that none is timed while it waits.</summary>
    private sealed class TimingRunner(IWorkRunner threads) : IWorkRunner, IDisposable
    {
        private readonly SemaphoreSlim _free = new(threads.Width);

        public ConcurrentQueue<Timing> Timings { get; } = [];

        public int Width => threads.Width;

        public void Dispose() => _free.Dispose();

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            await _free.WaitAsync(cancellation).ConfigureAwait(false);
            long start = Stopwatch.GetTimestamp();
            TResult result = await threads.RunAsync(item, priority, cancellation).ConfigureAwait(false);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            _free.Release();
            int returned = WireWriter.Encode(writer => item.WriteResult(writer, result)).Length;
            int bytes = Math.Max(WireWriter.Encode(item.Write).Length, returned);
            Timings.Enqueue(new Timing(WorkCatalog.KindOf(item), seconds, (item as ICurveWork)?.ExpectedSeconds ?? double.NaN, bytes));
            return result;
        }
    }
}
