using Downrun.Grains.Jobs;
using Downrun.Grains.RemoteWorkers;
using Downrun.Grains.Storage;
using Downrun.Grains.Workers;
using Microsoft.Extensions.Logging;

namespace Downrun.Grains;

/// <summary>The chores of an unattended silo: follow the membership, revive lost jobs, give memory back, and drain at the end.</summary>
internal sealed class Caretaker(
    JobServices jobs, Workshop workshop, OperandCache operands, ClusterHealth health, IClusterMembershipService membership,
    WorkerLinks links, Rosters rosters, ILocalSiloDetails self, IGrainFactory grains, ILogger<Caretaker> logger)
    : ILifecycleParticipant<ISiloLifecycle>, IDisposable
{
    private readonly CancellationTokenSource _stopping = new();
    private Task _pinging = Task.CompletedTask;
    private Task _reviving = Task.CompletedTask;
    private long _answeredPings;
    private long _itemsAtLastRound;
    private long _itemsAtLastCollection;

    public void Participate(ISiloLifecycle lifecycle) =>
        lifecycle.Subscribe(nameof(Caretaker), ServiceLifecycleStage.Active + 1, StartAsync, DrainAsync);

    public void Dispose() => _stopping.Dispose();

    private Task StartAsync(CancellationToken cancellation)
    {
        CancellationToken stopping = _stopping.Token;
        jobs.Telemetry.StartCounters();
        health.NoteAnswer();
        _ = Task.Run(() => FollowMembershipAsync(stopping), stopping);
        _ = Task.Run(() => MakeRoundsAsync(stopping), stopping);
        return Task.CompletedTask;
    }

    private async Task DrainAsync(CancellationToken cancellation)
    {
        logger.Draining();
        await _stopping.CancelAsync();
        await Task.WhenAll(jobs.Running.StopAllAsync(), workshop.DrainAsync(cancellation));
    }

    private async Task FollowMembershipAsync(CancellationToken stopping)
    {
        await foreach (ClusterMembershipSnapshot snapshot in membership.MembershipUpdates.WithCancellation(stopping))
        {
            foreach (string gone in jobs.Dispatcher.Follow(snapshot))
            {
                workshop.Orders.CancelAll(sender => sender == gone);
                Array.ForEach(links.Connected(), link => link.Recall(order => order.Sender == gone));
                rosters.Forget(gone);
                health.NoteLoss($"{SiloAddress.FromParsableString(gone).Endpoint}");
            }
        }
    }

    private async Task MakeRoundsAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(jobs.Settings.OrderCheckPeriod);
        do
        {
            _pinging = _pinging.IsCompleted ? PingAsync() : _pinging;
            _reviving = _reviving.IsCompleted ? ReviveAsync() : _reviving;
            links.AnnounceAgain();
            if (operands.DropStale())
            {
                _itemsAtLastCollection = -1;
            }

            ReleaseMemoryWhenIdle();
        }
        while (await timer.WaitForNextTickAsync(stopping));
    }

    /// <summary>One silo is enough to revive jobs, and if that one is lost, the next becomes the first.</summary>
    private bool IsFirstSilo() => self.SiloAddress.Equals(ActiveSilos().FirstOrDefault());

    private SiloAddress[] ActiveSilos() =>
    [
        .. from member in membership.CurrentSnapshot.Members.Values
           where member.Status == SiloStatus.Active
           orderby member.SiloAddress
           select member.SiloAddress,
    ];

    /// <summary>
    /// Asks the members in turn, and stays with one until it answers or has left. A silent one that cannot be declared dead
    /// holds up every job that is placed on it, or whose entry in the directory it has.
    /// </summary>
    private async Task PingAsync()
    {
        SiloAddress[] silos = ActiveSilos();
        await grains.GetGrain<ISiloGrain>(silos[_answeredPings % silos.Length].ToParsableString()).CheckAsync("", []);
        await grains.GetGrain<IQueueGrain>(0).PingAsync();
        _answeredPings++;
        health.NoteAnswer();
    }

    private async Task ReviveAsync()
    {
        if (!IsFirstSilo())
        {
            health.JobCounts = new Dictionary<JobState, int>();
            return;
        }

        try
        {
            IJobDatabase database = jobs.Store.Database;
            await database.ShowPresenceAsync();
            health.JobCounts = await database.CountAsync(JobState.Running, JobState.Queued, JobState.Failed);
            IEnumerable<Task> revivals = (await database.ListAdmittedAsync()).Select(job => grains.GetJob(job.Kind, job.Id).ReviveAsync());
            await Task.WhenAll(
                [.. revivals, health.JobCounts[JobState.Queued] > 0 ? grains.GetGrain<IQueueGrain>(0).AdvanceAsync() : Task.CompletedTask]);
        }
        catch (Exception failure)
        {
            logger.RevivalFailed(failure.Message);
        }
    }

    /// <summary>A process that no longer allocates never collects, and would hold its peak for good.</summary>
    private void ReleaseMemoryWhenIdle()
    {
        SiloLoad load = workshop.Load;
        if (load is { Jobs: 0, BusyThreads: 0 } && load.FinishedItems == _itemsAtLastRound && load.FinishedItems != _itemsAtLastCollection)
        {
            _itemsAtLastCollection = load.FinishedItems;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        _itemsAtLastRound = load.FinishedItems;
    }
}
