using Downrun.Grains.Storage;

namespace Downrun.Grains.Jobs;

/// <summary>
/// Gives one turn at a time: by priority, then to the submitter with the fewest running, then to the one who has waited longest.
/// Turns are kept in the table of jobs, and a job gives up its own when it stops.
/// </summary>
[GrainType("queue")]
internal sealed class QueueGrain(IJobDatabase database, GrainSettings settings) : Grain, IQueueGrain
{
    private readonly Dictionary<string, long> _lastTurns = [];
    private long _turns;

    /// <summary>At least the number of waiting jobs. They are counted only when this reaches the limit.</summary>
    private int _waitingAtMost = int.MaxValue;

    public async Task<bool> TryAdmitAsync(string id, string submitter)
    {
        List<QueueEntry> running = await FillAsync();
        if (running.Exists(job => job.Id == id))
        {
            return true;
        }

        bool mayRun = HasRoom(running, submitter);
        if (!mayRun && _waitingAtMost >= settings.MaxQueued)
        {
            _waitingAtMost = (await database.CountAsync(JobState.Queued))[JobState.Queued];
            if (_waitingAtMost >= settings.MaxQueued)
            {
                throw new JobException(JobProblem.QueueFull, $"The queue is full: {_waitingAtMost:N0} jobs wait, which is the limit.");
            }
        }

        _waitingAtMost += mayRun ? 0 : 1;
        await (mayRun ? AdmitAsync(id, submitter) : database.EnlistAsync(id, submitter, isAdmitted: false));
        return mayRun;
    }

    public Task AdvanceAsync() => FillAsync();

    public Task PingAsync() => Task.CompletedTask;

    /// <summary>Returns the jobs that have their turns.</summary>
    private async Task<List<QueueEntry>> FillAsync()
    {
        List<QueueEntry> running = await database.ListAdmittedAsync();
        while (running.Count < settings.MaxJobs && Choose(await database.ListNextAsync(), running) is QueueEntry next)
        {
            await AdmitAsync(next.Id, next.Submitter);
            running.Add(next);
            GrainFactory.GetJob(next.Kind, next.Id).ReviveAsync().Ignore();
        }

        return running;
    }

    private QueueEntry? Choose(List<QueueEntry> waiting, List<QueueEntry> running) => waiting
        .Where(job => HasRoom(running, job.Submitter))
        .MinBy(job =>
            (-(int)job.Priority, running.Count(other => other.Submitter == job.Submitter), _lastTurns.GetValueOrDefault(job.Submitter)));

    private bool HasRoom(List<QueueEntry> running, string submitter) => running.Count < settings.MaxJobs
        && (submitter == JobClaims.Gateway || running.Count(job => job.Submitter == submitter) < settings.MaxJobsPerToken);

    private Task AdmitAsync(string id, string submitter)
    {
        _lastTurns[submitter] = ++_turns;
        return database.EnlistAsync(id, submitter, isAdmitted: true);
    }
}
