namespace Downrun.NumberTheory.Work;

/// <summary>Runs each item at once, where it is asked for.</summary>
internal sealed class CallingThread : IWorkRunner
{
    public int Width => 1;

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation) =>
        item is FanOutItem<TResult> fanOut
            ? fanOut.ExecuteAsync(this, cancellation)
            : Task.FromResult(((ComputeItem<TResult>)item).Execute(NoCache.Instance, cancellation));
}
