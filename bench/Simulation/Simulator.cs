namespace Downrun.Bench.Simulation;

/// <summary>Simulates whole proofs, and prints what they take.</summary>
/// <param name="tailSeconds">What a real process takes for <see cref="TailDigits"/>, its start included.</param>
/// <param name="sampledSteps">This many steps at each of four sizes; null for the whole proof.</param>
internal sealed class Simulator(double tailSeconds, int? sampledSteps, bool showsDetails)
{
    /// <summary>Below this the driver computes for itself, so that end of every proof is really run.</summary>
    public const int TailDigits = 400;

    /// <summary>A long proof is sampled at these shares of its length. What lies below the last follows its power law.</summary>
    private static readonly double[] SampledShares = [1, 0.75, 0.5, 0.3];

    /// <summary>Ten gigabits a second. The database's two figures are rounded from what <c>load</c> measures.</summary>
    private static readonly Network Network = new(BytesPerSecond: 1.25e9, SecondsPerWrite: 5e-3, WrittenBytesPerSecond: 2e7);

    public MeasuredCosts Costs { get; } = new();

    /// <inheritdoc cref="Network.Worker"/>
    public SimulatedWorker? Worker { get; set; }

    /// <summary>Times all that such a proof needs.</summary>
    public void Rehearse(int digits, int cores) => _ = Stretches(digits, cores, seed: 0);

    /// <summary>The seconds that the proof takes.</summary>
    public double Run(int digits, int cores, int seed)
    {
        Stretch[] stretches = Stretches(digits, cores, seed);
        Stretch top = stretches[0];
        double tail = tailSeconds * Math.Max(1, (double)Environment.ProcessorCount / cores);
        double descent = Total(stretch => stretch.Seconds) + tail;
        double overrun = sampledSteps is null ? 0 : DrawOverrun(stretches, (int)Total(stretch => stretch.Steps), descent, new Random(seed));
        double seconds = top.SetUpSeconds + Math.Max(descent + overrun, top.LastCurveSeconds);
        double busy = top.Cluster.BusySeconds.Values.Sum() / cores / top.Seconds;
        double stepMegabytes = Total(stretch => stretch.StepBytes) / 1e6;
        double searchMegabytes = Total(stretch => stretch.SearchBytes) / 1e6;
        string where = sampledSteps is null ? "" : " at the top";
        FormattableString written = $"{stepMegabytes:F0} MB of steps and {searchMegabytes:F0} MB of searches written";
        FormattableString steps = $"{Total(stretch => stretch.Steps):F0} steps, {top.Bits / top.Steps:F1} bits each{where}";
        FormattableString bound = $"B {top.StandIns.LargestBound >> 20}·2^20";
        Measure.Print($"{digits} digits, {cores} cores, simulated: {seconds:F1} s, {steps}, {bound}, {busy:0%} busy, {written}");
        if (showsDetails)
        {
            PrintDetails(top);
        }

        return seconds;

        double Total(Func<Stretch, double> quantity) =>
            sampledSteps is null ? quantity(top) : Integrate(BitsOf(digits), stretches, quantity);
    }

    private static int BitsOf(double digits) => (int)(digits * Math.Log2(10));

    /// <summary>
    /// By how much the last climb of a whole proof outlasts the descent. Each step draws its climb from the candidates that were tested at
    /// the next sampled size above it. A climb grows as the square of the size, and the rest of the descent as the fourth power.
    /// </summary>
    private static double DrawOverrun(Stretch[] stretches, int steps, double descent, Random random) =>
        Enumerable.Range(1, steps).Max(step =>
    {
        double share = (double)step / steps;
        int sample = Array.FindLastIndex(SampledShares, sampled => sampled >= share);
        List<double> climbs = stretches[sample].StandIns.TestedClimbs;
        double climb = climbs[random.Next(climbs.Count)] * Math.Pow(share / SampledShares[sample], 2);
        return Math.Max(0, climb - (descent * Math.Pow(share, 4)));
    });

    /// <summary>Between two sampled sizes, what a bit costs follows a power of the size.</summary>
    private static double Integrate(int bits, Stretch[] stretches, Func<Stretch, double> quantity)
    {
        // Stands for 0, which has no logarithm.
        const double Negligible = 1e-6;
        double[] sizes = [.. SampledShares.Select((share, i) => (bits * share) - (stretches[i].Bits / 2))];
        double[] rates = Array.ConvertAll(stretches, stretch => Math.Max(quantity(stretch), Negligible) / stretch.Bits);
        double total = rates[0] * (bits - sizes[0]);
        for (int i = 1; i < sizes.Length; i++)
        {
            double exponent = Math.Max(-0.5, Math.Log(rates[i - 1] / rates[i]) / Math.Log(sizes[i - 1] / sizes[i]));
            double lower = i == sizes.Length - 1 ? 0 : rates[i] * sizes[i];
            total += ((rates[i - 1] * sizes[i - 1]) - lower) / (exponent + 1);
        }

        return total;
    }

    private static void PrintDetails(Stretch stretch)
    {
        double total = stretch.Cluster.BusySeconds.Values.Sum();
        IEnumerable<string> stages = stretch.Cluster.BusySeconds
            .Where(stage => stage.Value > total / 500)
            .OrderByDescending(stage => stage.Value)
            .Select(stage => FormattableString.Invariant($"{stage.Key} {stage.Value:G3} s {stage.Value / total:0%}"));
        IEnumerable<string> counts = stretch.StandIns.Counts
            .Select(count => FormattableString.Invariant($"{count.Value / stretch.Steps:F1} {count.Key}"));
        double driver = stretch.Cluster.DriverSeconds / stretch.Seconds, megabytes = stretch.Cluster.BytesSent / stretch.Steps / 1e6;
        Measure.Print($"    {string.Join(", ", stages)}");
        FormattableString step = $"{stretch.Seconds / stretch.Steps:G3} s, {string.Join(", ", counts)}, {megabytes:F1} MB sent";
        Measure.Print($"    a step: {step}; driver {driver:0%} busy");
        double search = stretch.PeakSearchBytes / 1e6, climb = stretch.StandIns.TestedClimbs.Max();
        Measure.Print($"    the driver holds searches of up to {search:F0} MB; the longest climb of any candidate takes {climb:G3} s");
    }

    private Stretch[] Stretches(int digits, int cores, int seed) =>
        Array.ConvertAll(
            sampledSteps is null ? [1] : SampledShares, share => StretchFrom(digits * share, cores, (100 * seed) + (int)(100 * share)));

    private Stretch StretchFrom(double digits, int cores, int seed) => SimulatedProof.Run(
        BitsOf(digits), BitsOf(TailDigits), sampledSteps ?? int.MaxValue, cores, Network with { Worker = Worker }, Costs, seed);
}
