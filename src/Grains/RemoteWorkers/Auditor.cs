using System.Security.Cryptography;
using Downrun.Grains.Scheduling;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.RemoteWorkers;

/// <summary>
/// Stands between a job and the workers that are not trusted. A result that is not credible is replaced by a trusted one, and
/// some credible ones are repeated as well. A worker whose result disagrees is shut out.
/// </summary>
internal sealed class Auditor(IGrainFactory grains)
{
    /// <summary>One credible result in this many is repeated, which costs three per cent.</summary>
    private const int SpotCheckSpacing = 32;

    /// <summary>A new worker is checked at once, and the spacing grows by one with every few of its results.</summary>
    private const int ResultsPerSpacing = 4;

    /// <param name="first">The item, which any member may take.</param>
    /// <param name="repeat">Runs it again, on a trusted member.</param>
    public async Task<TResult> VetAsync<TResult>(
        Errand<TResult> first, Func<CancellationToken, Task<TResult>> repeat, CancellationToken cancellation)
    {
        TResult claimed = await first.Result.Task.ConfigureAwait(false);
        if (first.Source is not { IsTrusted: false } worker)
        {
            return claimed;
        }

        var item = (ICheckableWork<TResult>)first.Item;
        if (!Holds(() => item.IsCredible(claimed)))
        {
            return await CompareAsync(cancellation).ConfigureAwait(false);
        }

        if (IsDrawn(worker))
        {
            // It outlasts the stage, or a worker could lie unseen in all items that end shortly before the stage does.
            CompareAsync(CancellationToken.None).Ignore();
        }

        return claimed;

        async Task<TResult> CompareAsync(CancellationToken until)
        {
            TResult repeated = await repeat(until).ConfigureAwait(false);
            if (!Holds(() => item.Agrees(claimed, repeated)))
            {
                ShutOut(worker, first.Item);
            }

            return repeated;
        }
    }

    public void ShutOut(Member worker, WorkItem item) => grains.GetGrain<IRemoteWorkerGrain>(worker.Key)
        .ShutOutAsync(worker.Name, worker.Token, $"it gave a wrong result for an item of the kind {WorkCatalog.KindOf(item)}")
        .Ignore();

    /// <summary>A stranger's result may be anything that can be read, and no such thing may fail the job.</summary>
    private static bool Holds(Func<bool> condition)
    {
        try
        {
            return condition();
        }
        catch (Exception)
        {
            return false;
        }
    }

    /// <summary>The worker must not be able to tell which result it is.</summary>
    private static bool IsDrawn(Member worker)
    {
        int spacing = (int)Math.Min(SpotCheckSpacing, 1 + (worker.CountCredibleResult() / ResultsPerSpacing));
        return RandomNumberGenerator.GetInt32(spacing) == 0;
    }
}
