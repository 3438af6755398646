using System.Collections.Concurrent;
using System.Diagnostics;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Grains;

/// <summary>What this silo knows of the whole cluster, for its probes, its metrics and its page.</summary>
internal sealed class ClusterHealth
{
    private const int RememberedLosses = 10;

    /// <summary>Longer than it takes to declare a frozen silo dead.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1);

    private readonly ConcurrentQueue<(string Silo, DateTime Time)> _losses = [];
    private long _lastAnswer = Stopwatch.GetTimestamp();

    public ClusterHealth(GrainTelemetry telemetry, IJobDatabase database, IClusterMembershipService membership)
    {
        telemetry.Observe("database.up", "1 if the database answered this silo's last call.", () => database.IsUp ? 1 : 0);
        telemetry.Observe("members", "Active silos.", CountMembers);
        telemetry.Observe("jobs", "The cluster's jobs by state. One silo gives it.", "state", CountJobs);

        long CountMembers() => membership.CurrentSnapshot.Members.Values.Count(member => member.Status == SiloStatus.Active);
        IEnumerable<(string, double)> CountJobs() => JobCounts.Select(count => (EnumNames.Of(count.Key), (double)count.Value));
    }

    /// <summary>Of the states that need an operator's eye. Empty on all silos but the one that revives jobs.</summary>
    public IReadOnlyDictionary<JobState, int> JobCounts { get; set; } = new Dictionary<JobState, int>();

    /// <summary>The last silos that have left, oldest first.</summary>
    public IEnumerable<(string Silo, DateTime Time)> Losses => _losses;

    /// <summary>Whether calls to the cluster's grains have stopped getting through.</summary>
    public bool IsCutOff => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastAnswer)) > LongestSilence;

    public void NoteAnswer() => Volatile.Write(ref _lastAnswer, Stopwatch.GetTimestamp());

    public void NoteLoss(string silo)
    {
        _losses.Enqueue((silo, DateTime.UtcNow));
        _ = _losses.Count > RememberedLosses && _losses.TryDequeue(out _);
    }
}
