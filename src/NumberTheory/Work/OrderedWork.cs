using System.Runtime.CompilerServices;

namespace Downrun.NumberTheory.Work;

/// <summary>Runs a long row of tasks side by side, with bounds on how many run and wait, and gives their results in order.</summary>
internal static class OrderedWork
{
    /// <summary>
    /// Each list holds all the results that are ready, so that a caller who saves after each does not fall behind.
    /// Leaving the loop cancels the open tasks and waits for them, so none writes to the journal afterwards.
    /// </summary>
    /// <param name="mostOpen">Of tasks that run, or whose results wait. It is asked again and again, since silos come and go.</param>
    /// <param name="mayStart">Whether an item may start beside those that run. It is not asked if none does.</param>
    /// <param name="keepsOrder">False gives each result when it is known.</param>
    public static async IAsyncEnumerable<List<TResult>> RunAsync<TItem, TResult>(
        IEnumerable<TItem> items,
        Func<TItem, CancellationToken, Task<TResult>> start,
        Func<int> mostOpen,
        [EnumeratorCancellation] CancellationToken cancellation,
        Func<TItem, IReadOnlyCollection<TItem>, bool>? mayStart = null,
        bool keepsOrder = true)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using IEnumerator<TItem> waiting = items.GetEnumerator();
        List<Task<TResult>> open = [];
        Dictionary<Task, TItem> running = [];
        bool holdsItem = false;
        try
        {
            for (StartMore(); open.Count > 0; StartMore())
            {
                List<Task<TResult>> ended =
                    keepsOrder ? [.. open.TakeWhile(task => task.IsCompleted)] : open.FindAll(task => task.IsCompleted);
                if (ended.Count == 0)
                {
                    await Task.WhenAny(mayStart is null && keepsOrder ? [open[0]] : running.Keys).ConfigureAwait(false);
                    continue;
                }

                // A failure is thrown only once the results before it have been taken.
                ended = [ended[0], .. ended.Skip(1).TakeWhile(task => task.IsCompletedSuccessfully)];
                open.RemoveAll(ended.ToHashSet().Contains);
                List<TResult> ready = [.. await Task.WhenAll(ended).ConfigureAwait(false)];
                StartMore();
                yield return ready;
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll((IEnumerable<Task>)open).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        void StartMore()
        {
            foreach (Task task in running.Keys.Where(task => task.IsCompleted))
            {
                running.Remove(task);
            }

            while (open.Count < mostOpen() && (holdsItem = holdsItem || waiting.MoveNext()))
            {
                if (running.Count > 0 && mayStart?.Invoke(waiting.Current, running.Values) == false)
                {
                    return;
                }

                holdsItem = false;
                open.Add(start(waiting.Current, stop.Token));
                if (!open[^1].IsCompleted)
                {
                    running[open[^1]] = waiting.Current;
                }
            }
        }
    }
}
