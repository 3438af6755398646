using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Work;

/// <summary>A delay that items have on all cores but some.</summary>
/// <param name="Seconds">There and back.</param>
internal readonly record struct Line(double Seconds, int NearCores);

/// <summary>The machines behind a runner, as far as a plan depends on them. By default they are this process.</summary>
internal sealed record Capacity(int Cores)
{
    /// <summary>Of the smallest process that takes items.</summary>
    public long MemoryBytes { get; init; } = PrimeProducts.MemoryBytes;

    /// <summary>Of the smallest that takes trial division, which a few workers with less memory may leave to the others.</summary>
    public long TrialMemoryBytes { get => field > 0 ? field : MemoryBytes; init; }

    /// <summary>The processes, each with caches of its own. Items with the same <see cref="WorkItem.Home"/> go to the same one.</summary>
    public int Homes { get; init; } = 1;

    /// <summary>Whether items travel over a network.</summary>
    public bool IsRemote { get; init; }

    public Line Line { get; init; }

    /// <summary>The cores that are not behind the <see cref="Line"/>.</summary>
    public int NearCores => Line.Seconds > 0 ? Math.Clamp(Line.NearCores, 1, Cores) : Cores;

    public long BytesPerCore { get; init; } = PrimeProducts.MemoryBytes / Cores;

    /// <summary>Cores that are not at hand: in silos of up to 64, with 2 GB for each, as batch clusters have them.</summary>
    public static Capacity Imagined(int cores)
    {
        const int CoresPerSilo = 64;
        const long Bytes = 2L << 30;
        int silos = (cores + CoresPerSilo - 1) / CoresPerSilo;
        return new Capacity(cores) { Homes = silos, IsRemote = silos > 1, BytesPerCore = Bytes, MemoryBytes = Bytes * cores / silos };
    }

    /// <summary>What the driver spends on handing out an item and taking its result. The remote figure is that of <c>load</c>.</summary>
    public double SecondsPerItem => IsRemote ? 2.6e-4 : 4e-5;

    /// <summary>
    /// From the end of one stage's last item to the start of the next one's first. The remote figure is that of <c>load</c>.
    /// </summary>
    public double RoundTripSeconds => IsRemote ? 1e-3 : 2e-4;
}
