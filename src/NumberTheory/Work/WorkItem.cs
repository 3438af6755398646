using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Work;

/// <summary>What an item is for. Metrics and traces are labelled with it.</summary>
internal enum WorkRole
{
    /// <summary>Curves that are tried for their order.</summary>
    CurveSearch,

    /// <summary>A stage of ECPP's search for an order.</summary>
    OrderSearch,
    CurveBuild,

    /// <summary>A curve's trace, whole or modulo a prime.</summary>
    Trace,
    Check,
    Test,
    Sieve,
    Factoring,
}

/// <summary>Names a work item on the wire. The class needs a constructor that takes a <see cref="WireReader"/>.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class WorkKindAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

/// <summary>A pure piece of work: inputs and a seed in, a result out. Running it twice is harmless.</summary>
internal abstract class WorkItem
{
    public abstract WorkRole Role { get; }

    /// <summary>
    /// Set where the item fills a cache so large that only one process should. It counts modulo <see cref="Capacity.Homes"/>.
    /// </summary>
    public virtual int? Home => null;

    /// <summary>In bytes. A worker that has less in all does not get the item.</summary>
    public virtual long LeastMemory => 0;

    public abstract void Write(WireWriter writer);

    /// <summary>Runs the item where it has arrived and encodes its result for the way back.</summary>
    public abstract Task<byte[]> RunEncodedAsync(IWorkRunner runner, WorkPriority priority, CancellationToken cancellation);
}

/// <inheritdoc cref="WorkItem"/>
internal abstract class WorkItem<TResult> : WorkItem
{
    public abstract void WriteResult(WireWriter writer, TResult result);

    public abstract TResult ReadResult(WireReader reader);

    public sealed override async Task<byte[]> RunEncodedAsync(IWorkRunner runner, WorkPriority priority, CancellationToken cancellation)
    {
        TResult result = await runner.RunAsync(this, priority, cancellation).ConfigureAwait(false);
        return WireWriter.Encode(writer => WriteResult(writer, result));
    }
}

/// <summary>Work that holds one core, ideally for 50 ms to a few seconds, and waits for nothing.</summary>
internal abstract class ComputeItem<TResult> : WorkItem<TResult>
{
    public abstract TResult Execute(IBlobCache cache, CancellationToken cancellation);

    /// <summary>Executes it as a runner's thread does, which keeps account of its time.</summary>
    /// <param name="charge">Told its processor time and how long it held the thread, also if it fails.</param>
    public TResult ExecuteTimed(IBlobCache cache, Action<TimeSpan, TimeSpan> charge, CancellationToken cancellation)
    {
        (long start, long begun) = (SafePoint.Timestamp, Stopwatch.GetTimestamp());
        try
        {
            return Execute(cache, cancellation);
        }
        finally
        {
            TimeSpan spent = SafePoint.TimeSince(start);
            charge(spent, Stopwatch.GetElapsedTime(begun));
            Statistics.Record(WorkCatalog.KindOf(this), spent);
            Calibration.Process.AfterWork(cache, spent);
        }
    }
}

/// <summary>Work that only hands out other work. It holds no core, so nesting cannot deadlock a single thread.</summary>
internal abstract class FanOutItem<TResult> : WorkItem<TResult>
{
    public abstract Task<TResult> ExecuteAsync(IWorkRunner runner, CancellationToken cancellation);
}
