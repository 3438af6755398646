namespace Downrun.NumberTheory.Work;

internal enum WorkPriority
{
    /// <summary>The job waits for this result.</summary>
    Urgent,

    /// <summary>Runs on cores that the job's urgent work leaves idle.</summary>
    Background,
}

/// <summary>Runs work items on local threads or on a cluster. Safe to call from several threads.</summary>
internal interface IWorkRunner
{
    /// <summary>How many compute items can run at once just now; at least 1.</summary>
    int Width { get; }

    /// <summary>What a plan may count on just now.</summary>
    Capacity Capacity => new(Width);

    /// <summary>Queues the item. Items of one priority start in the order given; lost ones are run again.</summary>
    Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation);
}
