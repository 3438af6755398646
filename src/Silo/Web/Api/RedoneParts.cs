using Downrun.Grains;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.Hosting;

namespace Downrun.Silo.Web.Api;

/// <summary>
/// Computes damaged results again on the cluster, in the share of their job. A run outlasts the request that began it, so callers
/// who ask again, or ask for a certificate in it, share it.
/// </summary>
internal sealed class RedoneParts(Dispatcher dispatcher, IHostApplicationLifetime lifetime)
{
    /// <summary>Damage is rare, and a part is as large as a page.</summary>
    private const int MostKept = 16;

    private readonly OrderedDictionary<string, Task<IJournal>> _runs = [];

    public Task<IJournal> RunAsync(JobStatus damaged, Job part)
    {
        lock (_runs)
        {
            if (_runs.GetValueOrDefault(part.Id) is { IsFaulted: false } known)
            {
                return known;
            }

            if (_runs.Count >= MostKept)
            {
                _runs.RemoveAt(0);
            }

            IWorkRunner runner = dispatcher.RunnerFor(new JobShare(damaged.Id, damaged.Priority), new CoreTime(), () => null);
            return _runs[part.Id] = Task.Run(() => RunAsync(part, new JobContext(runner, new MemoryJournal())));
        }
    }

    private async Task<IJournal> RunAsync(Job part, JobContext context)
    {
        await part.RunToEndAsync(context, lifetime.ApplicationStopping);
        return context.Journal;
    }
}
