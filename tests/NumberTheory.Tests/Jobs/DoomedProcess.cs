using System.Collections.Concurrent;
using System.Threading.Channels;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Jobs;

/// <summary>
/// One life of a job, on a machine whose clock moves only with the work done. Work is counted in the safe points that the items pass,
/// which stand in every long loop. Items run one at a time, and each result is handed over before the next begins.
/// </summary>
/// <param name="rows">What the last life has saved.</param>
/// <param name="computed">The items that earlier lives have computed. This one's are added.</param>
internal sealed class DoomedProcess(KeyValuePair<string, byte[]>[] rows, HashSet<string> computed, double safePointsPerSecond)
    : TimeProvider, IWorkRunner, IJournal, SafePoint.IInterrupter
{
    private readonly ConcurrentDictionary<string, byte[]> _rows = new(rows);
    private readonly HashSet<string> _earlier = [.. computed];
    private readonly Channel<QueuedItem> _queue = Channel.CreateUnboundedPrioritized<QueuedItem>(
        new() { Comparer = Comparer<QueuedItem>.Create((a, b) => (a.Priority, a.Arrival).CompareTo((b.Priority, b.Arrival))) });

    private long _arrivals;
    private long _work;
    private long _workAtLastWrite;

    public int Width => 2;

    /// <summary>The seconds a thread that went into items which an earlier life had computed.</summary>
    public double RepeatedSeconds { get; private set; }

    /// <summary>The most seconds a thread in which nothing was written.</summary>
    public double LongestUnsavedSeconds { get; private set; }

    public override long TimestampFrequency => (long)(safePointsPerSecond * Width);

    bool SafePoint.IInterrupter.HasWork => ++_work < 0;

    private double Seconds => SecondsOf(_work);

    /// <summary>Returns the rows at the kill, which comes before a computed item is handed over; null if the job has ended.</summary>
    public async Task<KeyValuePair<string, byte[]>[]> LiveAsync(Job job, double pieceSeconds, double lifeSeconds)
    {
        using var kill = new CancellationTokenSource();
        var context = new JobContext(this, this) { Clock = this, PieceSeconds = pieceSeconds };
        Task run = job.RunToEndAsync(context, kill.Token);
        while (await Task.WhenAny(run, _queue.Reader.WaitToReadAsync().AsTask()).ConfigureAwait(ConfigureAwaitOptions.ForceYielding) != run)
        {
            Action handOver = (await _queue.Reader.ReadAsync().ConfigureAwait(false)).Compute();
            if (Seconds >= lifeSeconds)
            {
                KeyValuePair<string, byte[]>[] saved = _rows.ToArray();
                await kill.CancelAsync().ConfigureAwait(false);
                return saved;
            }

            handOver();
        }

        await run.ConfigureAwait(false);
        return null;
    }

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
    {
        if (item is FanOutItem<TResult> fanOut)
        {
            return fanOut.ExecuteAsync(this, cancellation);
        }

        var result = new TaskCompletionSource<TResult>();
        cancellation.Register(() => result.TrySetCanceled(cancellation));
        _queue.Writer.TryWrite(new QueuedItem(priority, Interlocked.Increment(ref _arrivals), () =>
        {
            TResult value = result.Task.IsCompleted ? default : Compute((ComputeItem<TResult>)item);
            return () => result.TrySetResult(value);
        }));
        return result.Task;
    }

    public override long GetTimestamp() => Interlocked.Read(ref _work);

    public Task<byte[]> ReadAsync(string key) => Task.FromResult(_rows.GetValueOrDefault(key));

    public Task WriteAsync(string key, byte[] row)
    {
        _rows[key] = row;
        Interlocked.Exchange(ref _workAtLastWrite, GetTimestamp());
        return Task.CompletedTask;
    }

    public Task DeleteAsync(string key) => Task.FromResult(_rows.TryRemove(key, out _));

    void SafePoint.IInterrupter.DoWork() => Assert.Fail("It only counts.");

    private double SecondsOf(long work) => (double)work / TimestampFrequency;

    private TResult Compute<TResult>(ComputeItem<TResult> item)
    {
        long start = _work++;
        SafePoint.Interrupter = this;
        TResult result = item.Execute(NoCache.Instance, CancellationToken.None);
        SafePoint.Interrupter = null;

        string name = WorkCatalog.KindOf(item) + SealedRows.KeyOf(item.Write);
        computed.Add(name);
        RepeatedSeconds += _earlier.Contains(name) ? SecondsOf(_work - start) : 0;
        LongestUnsavedSeconds = Math.Max(LongestUnsavedSeconds, SecondsOf(_work - Interlocked.Read(ref _workAtLastWrite)));
        return result;
    }

    private sealed record QueuedItem(WorkPriority Priority, long Arrival, Func<Action> Compute);
}
