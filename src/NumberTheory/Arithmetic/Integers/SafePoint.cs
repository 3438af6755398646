using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>
/// A place in a long loop where the computation can be cancelled, and where its thread can do more urgent work first.
/// That work runs on the same stack, so no lock and no scratch space of the thread's may be in use there.
/// </summary>
internal static class SafePoint
{
    [ThreadStatic]
    private static IInterrupter? t_interrupter;

    [ThreadStatic]
    private static long t_nanosecondsAway;

    /// <summary>Has other work for a thread, now and then.</summary>
    public interface IInterrupter
    {
        /// <summary>Asked very often.</summary>
        bool HasWork { get; }

        void DoWork();
    }

    /// <summary>What may interrupt the calling thread; null for nothing.</summary>
    public static IInterrupter? Interrupter
    {
        get => t_interrupter;
        set => t_interrupter = value;
    }

    /// <summary>The processor time of the calling thread in nanoseconds, without its finished interruptions.</summary>
    public static long Timestamp => ThreadNanoseconds() - t_nanosecondsAway;

    public static TimeSpan TimeSince(long timestamp) => TimeSpan.FromTicks((Timestamp - timestamp) / TimeSpan.NanosecondsPerTick);

    public static void Reach(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (t_interrupter is { HasWork: true } interrupter)
        {
            long start = Timestamp;
            interrupter.DoWork();
            t_nanosecondsAway += Timestamp - start;
        }
    }

    /// <summary>.NET has no such clock. Elsewhere than on Linux the time that has passed stands in for it.</summary>
    private static long ThreadNanoseconds()
    {
        const int ThreadClock = 3;
        return OperatingSystem.IsLinux() && Environment.Is64BitProcess && ClockGetTime(ThreadClock, out TimeSpec time) == 0
            ? (time.Seconds * 1_000_000_000) + time.Nanoseconds
            : (long)Stopwatch.GetElapsedTime(0).TotalNanoseconds;
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int ClockGetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
