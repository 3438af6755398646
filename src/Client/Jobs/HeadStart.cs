using System.Diagnostics;
using Downrun.Client.Output;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>A job's first moments, on local threads and in memory. Most jobs end there, and never pay for a silo.</summary>
internal sealed class HeadStart<TResult> : IDisposable
{
    private const int PollMilliseconds = 50;
    private const double ShortSeconds = 1;
    private const double UnstoredSeconds = 2;

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly CancellationTokenSource _stop;
    private readonly bool _isClearlyLong;
    private double _fraction;

    public HeadStart(Job<TResult> job, LocalRunner runner, CancellationToken cancellation)
    {
        _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _isClearlyLong = job.IsClearlyLong;

        // Progress is not shown: a step counts only once it is stored.
        var context = new JobContext(runner.Charging(CoreTime), Journal)
        {
            Report = progress => _fraction = progress.Fraction,
            ReportWrongResult = Terminal.Note,
            Start = RunStart.HeadStart,
        };
        CancellationToken stop = _stop.Token;
        Result = Task.Run(() => job.RunAsync(context, stop), CancellationToken.None);
    }

    public Task<TResult> Result { get; }

    public MemoryJournal Journal { get; } = new();

    public CoreTime CoreTime { get; } = new();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    /// <summary>It failed, or ended so soon that running it again is cheaper than storing it.</summary>
    public bool NeedsNoStorage => Result.IsFaulted || (Result.IsCompletedSuccessfully && Elapsed.TotalSeconds < UnstoredSeconds);

    /// <summary>Returns when the job has ended, is interrupted, or shows that it will outlast a silo's start.</summary>
    public async Task WaitWhileShortAsync()
    {
        do
        {
            await Task.WhenAny(Result, Task.Delay(PollMilliseconds, CancellationToken.None));
        }
        while (!Result.IsCompleted && !_stop.IsCancellationRequested && !_isClearlyLong && MayEndSoon(Elapsed.TotalSeconds));
    }

    public void Stop() => _stop.Cancel();

    public void Dispose()
    {
        Stop();
        _stop.Dispose();
    }

    private bool MayEndSoon(double seconds) => seconds < ShortSeconds || seconds < _fraction * UnstoredSeconds;
}
