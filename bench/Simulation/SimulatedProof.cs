using System.Collections.Concurrent;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Simulation;

/// <summary>A stretch of a simulated descent, with its curves.</summary>
/// <param name="Seconds">Until the descent has ended, and the work that its curves still need has been spread over the cores.</param>
/// <param name="SetUpSeconds">What a proof pays once: the test of its first number, and each silo's products of primes.</param>
/// <param name="LastCurveSeconds">Until the last curve is checked.</param>
internal sealed record Stretch(int Steps, double Bits, double Seconds, double SetUpSeconds, double LastCurveSeconds)
{
    public required VirtualCluster Cluster { get; init; }

    public required StandIns StandIns { get; init; }

    public required double SearchBytes { get; init; }

    public required double StepBytes { get; init; }

    /// <summary>The most that the rows of searches held at one time. The driver has the same in memory.</summary>
    public required double PeakSearchBytes { get; init; }
}

/// <summary>The real <see cref="ProofDriver"/> on a <see cref="VirtualCluster"/>.</summary>
internal static class SimulatedProof
{
    /// <summary>From a number of the given number of bits, down to another size or for the given number of steps.</summary>
    public static Stretch Run(int bits, int leastBits, int mostSteps, int cores, Network network, MeasuredCosts costs, int seed)
    {
        BigInteger n = MeasuredCosts.RandomNumber(bits, new SeededRandom((ulong)seed));
        (double start, double end, double busyAtEnd, long endBits, int steps) = (0, 0, 0, 0, 0);
        VirtualCluster? cluster = null;
        var standIns = new StandIns(costs, seed, EndsAt);
        cluster = new VirtualCluster(cores, network, standIns.For);
        var journal = new CountingJournal(cluster);
        var context = new JobContext(cluster, journal)
        {
            Clock = cluster,
            ReportWrongResult = message => throw new InvalidOperationException(message),
        };
        using var stop = new CancellationTokenSource();
        Task<ProofOutcome>? proof = null;
        cluster.Drive(() => proof = ProofDriver.RunAsync(new ProofRequest(n) { Method = ProofMethod.Ecpp }, context, stop.Token));
        while (!proof!.IsCompleted && cluster.Advance())
        {
        }

        if (endBits == 0)
        {
            throw new InvalidOperationException("The simulated proof stopped early.", proof.Exception);
        }

        stop.Cancel();
        double curvesLeft = (cluster.BusySeconds.Values.Sum() - busyAtEnd) / cores;
        double products = costs.NewProducts(
            standIns.LargestBound) * (TrialCosts.NeedsHomes(standIns.LargestBound, cluster.Capacity) ? 1 : cluster.Silos) / cores;
        return new Stretch(steps, bits - endBits, end - start + curvesLeft, start + products, cluster.Now - start)
        {
            Cluster = cluster,
            StandIns = standIns,
            SearchBytes = journal.SearchBytes,
            StepBytes = journal.StepBytes,
            PeakSearchBytes = journal.PeakSearchBytes,
        };

        bool EndsAt(BigInteger next, int above)
        {
            start = above == 0 ? cluster!.Now : start;
            bool ends = next.GetBitLength() <= leastBits || above == mostSteps;
            if (ends)
            {
                (end, busyAtEnd, endBits, steps) = (cluster!.Now, cluster.BusySeconds.Values.Sum(), next.GetBitLength(), above);
            }

            return ends;
        }
    }

    /// <summary>Keeps only the lengths of what it is given, and takes a database's time for it.</summary>
    private sealed class CountingJournal(VirtualCluster cluster) : IJournal
    {
        private readonly Lock _lock = new();
        private readonly ConcurrentDictionary<string, double> _searchRows = [];

        public double SearchBytes { get; private set; }

        public double PeakSearchBytes { get; private set; }

        public double StepBytes { get; private set; }

        public Task<byte[]?> ReadAsync(string key) => Task.FromResult<byte[]?>(null);

        public Task WriteAsync(string key, byte[] row)
        {
            using Lock.Scope held = _lock.EnterScope();
            if (key.StartsWith("search/", StringComparison.Ordinal))
            {
                _searchRows[key] = row.Length;
                SearchBytes += row.Length;
                PeakSearchBytes = Math.Max(PeakSearchBytes, _searchRows.Values.Sum());
            }
            else
            {
                StepBytes += key.StartsWith("step/", StringComparison.Ordinal) ? row.Length : 0;
            }

            return cluster.WriteAsync(row.Length);
        }

        public Task DeleteAsync(string key) => cluster.WriteAsync(_searchRows.TryRemove(key, out _) ? 1 : 0);
    }
}
