using System.Runtime.InteropServices;

namespace Downrun.Grains.Workers;

internal static class ComputeThread
{
    private const int ExtraNiceness = 10;

    /// <param name="stepsBackAfter">
    /// From when on it runs below the process's priority; null for never. When every core computes, a message would otherwise wait
    /// out a time slice at each hop, while another silo waits for the work that it carries.
    /// </param>
    public static void Start(Action serve, TimeSpan? stepsBackAfter)
    {
        new Thread(Run) { IsBackground = true, Name = "downrun worker" }.UnsafeStart();

        void Run()
        {
            (Thread thread, int id) = (Thread.CurrentThread, OperatingSystem.IsLinux() ? GetThreadId() : 0);
            using var deadline = new CancellationTokenSource(stepsBackAfter ?? Timeout.InfiniteTimeSpan);
            using CancellationTokenRegistration stepping = deadline.Token.Register(() => StepBack(thread, id));
            serve();
        }
    }

    // .NET's thread priorities do nothing on Linux, where each thread has its own niceness.
    private static void StepBack(Thread thread, int id)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = SetPriority(0, id, GetPriority(0, Environment.ProcessId) + ExtraNiceness);
        }
        else
        {
            thread.Priority = ThreadPriority.BelowNormal;
        }
    }

    [DllImport("libc", EntryPoint = "gettid")]
    private static extern int GetThreadId();

    [DllImport("libc", EntryPoint = "getpriority")]
    private static extern int GetPriority(int which, int who);

    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int niceness);
}
