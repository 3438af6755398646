using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Work;

/// <summary>
/// Gets this machine's <see cref="KernelCosts"/> from the cache, or measures them once the work has lasted long enough to repay that.
/// An entry that is missing, damaged or cannot be written costs only the measuring.
/// </summary>
/// <param name="adopt">Told the costs, at most once.</param>
internal sealed class Calibration(Func<KernelCosts?> measure, Action<KernelCosts> adopt)
{
    /// <summary>Measuring then adds a thirtieth at most, and only to the first long job on a machine.</summary>
    public static readonly TimeSpan WorkBeforeMeasuring = TimeSpan.FromSeconds(15);

    private bool _hasSearched;
    private long _workTicks;
    private bool _isSettled;

    public static Calibration Process { get; } = new(KernelTiming.Measure, costs => KernelCosts.Current = costs);

    /// <summary>Names all that the costs depend on.</summary>
    public static string EntryName => FormattableString.Invariant(
        $"kernel-costs-{LibraryVersion}-{Processor}-{LaneRing.Kernel}-gmp{Gmp.Version}-net{Environment.Version.Major}");

    private static Version? LibraryVersion => typeof(Calibration).Assembly.GetName().Version;

    /// <summary>On x64, the signature of its family, model and stepping.</summary>
    private static string Processor => X86Base.IsSupported
        ? FormattableString.Invariant($"{X86Base.CpuId(0, 0).Ebx:x}.{X86Base.CpuId(1, 0).Eax:x}")
        : RuntimeInformation.ProcessArchitecture.ToString();

    /// <summary>Gets the costs now.</summary>
    public void Settle(IBlobCache cache) => AfterWork(cache, WorkBeforeMeasuring);

    /// <summary>Called on a thread that computes, after each work item.</summary>
    public void AfterWork(IBlobCache cache, TimeSpan spent)
    {
        if (Volatile.Read(ref _isSettled))
        {
            return;
        }

        KernelCosts? saved = Interlocked.Exchange(ref _hasSearched, true) ? null : Read(cache);
        bool hasLasted = Interlocked.Add(ref _workTicks, spent.Ticks) >= WorkBeforeMeasuring.Ticks;
        bool settlesNow = (saved is not null || hasLasted) && !Interlocked.Exchange(ref _isSettled, true);
        if (settlesNow && (saved ?? MeasureAndSave(cache)) is KernelCosts costs)
        {
            adopt(costs);
        }
    }

    private static KernelCosts? Read(IBlobCache cache) =>
        cache.TryRead(EntryName) is byte[] entry ? KernelCosts.From(MemoryMarshal.Cast<byte, double>(entry).ToArray()) : null;

    private KernelCosts? MeasureAndSave(IBlobCache cache)
    {
        KernelCosts? costs = measure();
        if (costs is not null)
        {
            cache.Write(EntryName, MemoryMarshal.AsBytes(costs.Paces).ToArray());
        }

        return costs;
    }
}
