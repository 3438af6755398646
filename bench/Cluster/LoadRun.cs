using System.Diagnostics;
using System.Text;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Cluster;

/// <summary>
/// Steps in the shape of a large proof's: four stages that each wait for all their items, fresh operands, and a large row
/// that is written beside the last two stages. It measures itself on the driving silo, and its result is the report.
/// </summary>
internal sealed class LoadRun(JobContext context, int threads, CancellationToken cancellation)
{
    private const int OrdersStage = 1;
    private const int RoundTrips = 500;

    /// <summary>A silo runs for days, so its code is optimised before it is timed. That takes 2,000 calls of a method.</summary>
    private const int WarmUpItemsPerThread = 40;

    private static readonly Shape Short = new("5,000 digits", 2_076, 2 << 20, [(1, 200), (2, 100), (1, 300), (3, 200)]);
    private static readonly Shape Long = new("20,000 digits", 8_305, 8 << 20, [(1, 2000), (3, 500), (1, 1000), (2, 2000)]);

    private readonly StringBuilder _report = new();
    private readonly HashSet<int> _otherSilos = [];
    private int _steps;

    public async Task<string> RunAsync(int steps)
    {
        while (context.Runner.Width < threads)
        {
            await Task.Delay(100, cancellation);
        }

        Trip[] warmUp = await RunStageAsync(0, WarmUpItemsPerThread * threads, new Errand(1, Short.NumberBytes, NewOperand(Short, 1)));
        _otherSilos.UnionWith(warmUp.Select(trip => trip.Stay.Process).Where(process => process != Environment.ProcessId));
        await RunStepAsync(Short, slowProcess: 0);

        await MeasureRoundTripAsync();
        await MeasureAsync(Short.Name, Short, steps);
        await MeasureAsync(Long.Name, Long, Math.Max(1, steps / 3));
        await MeasureAsync($"{Short.Name}, one process {WaitingItem.Slowdown} times slower", Short, steps, _otherSilos.Min());
        await MeasureFrozenAsync(_otherSilos.Max());

        long mostOfOthers = _otherSilos.Max(silo => Process.GetProcessById(silo).PeakWorkingSet64);
        long own = Process.GetCurrentProcess().PeakWorkingSet64;
        Add($"peak memory: the driving silo {own / 1e6:F0} MB, any other {mostOfOthers / 1e6:F0} MB");
        return _report.ToString();
    }

    private static SharedOperand<BigInteger[]> NewOperand(Shape shape, int numbers)
    {
        byte[] bytes = new byte[shape.NumberBytes];
        var values = new BigInteger[numbers];
        for (int i = 0; i < numbers; i++)
        {
            Random.Shared.NextBytes(bytes);
            values[i] = new BigInteger(bytes);
        }

        return new SharedOperand<BigInteger[]>(values, WaitingItem.WriteOperand);
    }

    private static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)(share * (sorted.Length - 1))];
    }

    private static TimeSpan ProcessorTimeOf(int silo) => Process.GetProcessById(silo).TotalProcessorTime;

    private void Add(FormattableString line) => _report.AppendLine(FormattableString.Invariant(line));

    /// <summary>Of two items that leave together, the first stays on this silo. So may the second, if only workers are away.</summary>
    private async Task MeasureRoundTripAsync()
    {
        var errand = new Errand(0, Short.NumberBytes, NewOperand(Short, 1));
        List<double> away = [];
        for (int tries = 0; tries < RoundTrips; tries++)
        {
            Task<Trip> blocker = RunItemAsync(0, errand with { Milliseconds = 2 });
            Trip trip = await RunItemAsync(0, errand);
            await blocker;
            away.AddRange(trip.Stay.Process == Environment.ProcessId ? [] : [trip.LostMilliseconds]);
        }

        if (away.Count > 0)
        {
            Add($"round trip of a lone item: median {Quantile(away, 0.5):F2} ms, 99% within {Quantile(away, 0.99):F2} ms");
        }
    }

    /// <summary>Two steps, which is less than the others take to declare the silo dead.</summary>
    private async Task MeasureFrozenAsync(int silo)
    {
        LocalCluster.Signal("STOP", silo);
        try
        {
            await MeasureAsync($"{Short.Name}, one process frozen", Short, steps: 2);
        }
        finally
        {
            LocalCluster.Signal("CONT", silo);
        }
    }

    private async Task MeasureAsync(string title, Shape shape, int steps, int slowProcess = 0)
    {
        using var traffic = new Traffic();
        TimeSpan othersBefore = TimeSpan.FromTicks(_otherSilos.Sum(silo => ProcessorTimeOf(silo).Ticks));
        TimeSpan ownBefore = Environment.CpuUsage.TotalTime;
        long start = Stopwatch.GetTimestamp();
        List<StepRun> runs = [];
        for (int step = 0; step < steps; step++)
        {
            runs.Add(await RunStepAsync(shape, slowProcess));
        }

        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        TimeSpan own = Environment.CpuUsage.TotalTime - ownBefore;
        TimeSpan others = TimeSpan.FromTicks(_otherSilos.Sum(silo => ProcessorTimeOf(silo).Ticks)) - othersBefore;
        int items = runs.Sum(run => run.Items);
        double[] trips = [.. runs.SelectMany(run => run.FirstStage).Select(trip => trip.LostMilliseconds)];
        double busy = runs.Sum(run => run.WorkSeconds) / (threads * seconds);

        double ownPerItem = own.TotalMicroseconds / items;
        double othersPerItem = others.TotalMicroseconds / items;
        FormattableString pace = $"{items / steps} items and {seconds / steps:F2} s a step";

        Add($"{title}: {pace}, threads {busy:P1} busy, {traffic.Retries} handed out again");
        Add($"  its stages take {string.Join(", ", shape.Stages.Select((_, stage) => SecondsOf(stage)))} s");
        Add($"  round trip when a stage leaves at once: median {Quantile(trips, 0.5):F0} ms, 99% within {Quantile(trips, 0.99):F0} ms");
        Add($"  processor time an item: the driving silo {ownPerItem:F0} µs, all others {othersPerItem:F0} µs");
        Add($"  the driver's thread hands an item out in {runs.Sum(run => run.HandingOut.TotalMicroseconds) / items:F1} µs");
        Add($"  a step, between silos: {traffic.Sent / 1e6 / steps:F1} MB sent, {traffic.Received / 1e6 / steps:F1} MB received");
        Add($"  its row of {shape.RootsBytes / 1e6:F1} MB is saved in {runs.Average(run => run.Saving.TotalMilliseconds):F0} ms");

        string SecondsOf(int stage) => FormattableString.Invariant($"{runs.Average(run => run.StageSeconds[stage]):F2}");
    }

    private async Task<StepRun> RunStepAsync(Shape shape, int slowProcess)
    {
        var run = new StepRun();
        SharedOperand<BigInteger[]> number = NewOperand(shape, 1);
        SharedOperand<BigInteger[]> roots = NewOperand(shape, shape.RootsBytes / shape.NumberBytes);
        Task saving = Task.CompletedTask;
        foreach ((int stage, (int itemsPerThread, int milliseconds)) in shape.Stages.Index())
        {
            int items = itemsPerThread * context.Runner.Width;
            var errand = new Errand(milliseconds, shape.NumberBytes, stage == OrdersStage ? roots : number, slowProcess);
            long start = Stopwatch.GetTimestamp();
            Task<Trip[]> running = RunStageAsync(stage, items, errand);
            run.HandingOut += Stopwatch.GetElapsedTime(start);
            Trip[] trips = await running;
            run.StageSeconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            run.FirstStage = stage == 0 ? trips : run.FirstStage;
            run.Items += items;
            run.WorkSeconds += items * milliseconds / 1e3;
            saving = stage == OrdersStage ? SaveAsync(roots, run) : saving;
        }

        await saving;
        await context.Journal.WriteAsync($"step/{_steps++}", new byte[4 * shape.NumberBytes]);
        context.Report(new JobProgress("waiting", 0, _steps));
        return run;
    }

    private async Task SaveAsync(SharedOperand roots, StepRun run)
    {
        long start = Stopwatch.GetTimestamp();
        await context.Journal.WriteAsync("search", roots.Bytes);
        run.Saving = Stopwatch.GetElapsedTime(start);
    }

    private Task<Trip[]> RunStageAsync(int stage, int items, Errand errand) =>
        Task.WhenAll(Enumerable.Range(0, items).Select(_ => RunItemAsync(stage, errand)));

    private async Task<Trip> RunItemAsync(int stage, Errand errand)
    {
        long left = Stopwatch.GetTimestamp();
        Stay stay = await context.Runner.RunAsync(WaitingItem.Of(stage, errand), WorkPriority.Urgent, cancellation);
        return new Trip(stay, (Stopwatch.GetElapsedTime(left) - Stopwatch.GetElapsedTime(stay.Start, stay.End)).TotalMilliseconds);
    }

    /// <param name="Name">The size of the proof that it stands for.</param>
    /// <param name="NumberBytes">Of N, of an item's own input, and of its result.</param>
    /// <param name="RootsBytes">Of the second stage's shared operand, and of the large row.</param>
    /// <param name="Stages">Roots, orders, smooth parts and tests.</param>
    private sealed record Shape(string Name, int NumberBytes, int RootsBytes, (int ItemsPerThread, int Milliseconds)[] Stages);

    /// <param name="Stay">Of the attempt that won.</param>
    /// <param name="LostMilliseconds">From handing the item out to having its result, less the time that it held a thread.</param>
    private sealed record Trip(Stay Stay, double LostMilliseconds);

    private sealed class StepRun
    {
        public int Items { get; set; }

        /// <summary>What its items ask for, so without speculative copies and slow silos.</summary>
        public double WorkSeconds { get; set; }

        public Trip[] FirstStage { get; set; } = [];

        public List<double> StageSeconds { get; } = [];

        public TimeSpan HandingOut { get; set; }

        public TimeSpan Saving { get; set; }
    }
}
