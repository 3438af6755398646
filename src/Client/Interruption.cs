using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Downrun.Client;

/// <summary>
/// Turns Ctrl-C, SIGTERM and a reader that has gone away into cancellation, of which a process has one.
/// A later signal ends the process at once.
/// </summary>
internal static class Interruption
{
    /// <summary><c>timeout</c> signals its child and then its whole group, which is one wish and not two.</summary>
    private static readonly TimeSpan EchoTime = TimeSpan.FromSeconds(1);

    private static readonly CancellationTokenSource Source = new();

    /// <summary>Kept to the end of the process, since an echo may come while it exits.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    private static long _firstSignal;

    public static CancellationToken Token => Source.Token;

    public static void Listen()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal));
    }

    public static void Request() => _ = Source.CancelAsync();

    private static void OnSignal(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);
        context.Cancel = Stopwatch.GetElapsedTime(_firstSignal) < EchoTime;
        Request();
    }
}
