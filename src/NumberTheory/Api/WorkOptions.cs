using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory;

/// <summary>What a computation may use.</summary>
public class WorkOptions
{
    /// <summary>How many threads compute; by default one for each core. Each call has threads of its own.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// A folder for polynomials that are expensive to compute and serve later calls. Processes may share it. By default nothing is written.
    /// </summary>
    public string? CacheFolder { get; init; }

    /// <summary>Runs a computation away from the caller's thread and synchronization context.</summary>
    internal static Task<T> RunAsync<T>(
        WorkOptions? options, IProgress<WorkProgress>? progress, Func<JobContext, Task<T>> compute, CancellationToken cancellation)
    {
        if (options?.Threads < 1)
        {
            throw new ArgumentOutOfRangeException(nameof(options), "Threads must be at least 1.");
        }

        return Task.Run(
            async () =>
            {
                FolderCache? cache = options?.CacheFolder is string folder ? new FolderCache(folder) : null;
                using var runner = new LocalRunner(options?.Threads, cache);
                var context = new JobContext(runner, new MemoryJournal()) { Report = job => progress?.Report(new WorkProgress(job)) };
                try
                {
                    return await compute(context).ConfigureAwait(false);
                }
                catch (OperationCanceledException inner) when (cancellation.IsCancellationRequested)
                {
                    throw new OperationCanceledException(inner.Message, inner, cancellation);
                }
            },
            cancellation);
    }
}
