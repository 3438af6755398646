using Downrun.Grains.Scheduling;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>
/// Keeps its own books of one silo's threads. Items are not interrupted, so its bounds are multiples of the longest time that an item
/// has held a thread. None of them grows with the age of a job.
/// </summary>
internal sealed class ShareAudit(int threads)
{
    /// <summary>In items on every thread: one by which a job was ahead, one by which another was behind, and one that runs.</summary>
    private const int MostRoundsAhead = 3;

    private static readonly TimeSpan WatchAllowance = TimeSpan.FromMilliseconds(40);

    private readonly Dictionary<JobShare, Account> _accounts = [];
    private readonly Dictionary<Turn, TimeSpan> _starts = [];
    private TimeSpan _longestEnded;
    private int _regular;

    /// <summary>The silo has stood still.</summary>
    public bool IsExcused { get; set; }

    public void NoteQueued(Turn turn, TimeSpan now)
    {
        Account account = _accounts[turn.Share] = _accounts.GetValueOrDefault(turn.Share) ?? new Account();
        account.WaitsSince = account is { Queued: 0, Running: 0 } ? now : account.WaitsSince;
        account.Queued++;
    }

    public void NoteStart(Turn turn, TimeSpan now)
    {
        Account account = _accounts[turn.Share];
        _regular += turn.Thread == TurnThread.Regular ? 1 : 0;
        Assert.True(_regular <= threads, "More items run than there are threads.");
        Assert.True(turn.Thread is TurnThread.Regular or TurnThread.Lent || account.Running == 0, "A running job has a spare thread.");
        if (account.Running == 0 && !IsExcused)
        {
            double rounds = MostRoundsAhead * _accounts.Keys.Sum(job => job.Weight) / turn.Share.Weight;
            Assert.True(now - account.WaitsSince <= WatchAllowance + (rounds * Longest(now)), "A job has waited too long for a thread.");
        }

        (account.Queued, account.Running, _starts[turn]) = (account.Queued - 1, account.Running + 1, now);
        if (account.Queued == 0)
        {
            account.Behind.Clear();
        }
    }

    /// <param name="held">For how long it had its thread, lent or not.</param>
    public void NoteEnd(Turn turn, TimeSpan spent, TimeSpan held, TimeSpan now)
    {
        Account account = _accounts[turn.Share];
        _starts.Remove(turn);
        _regular -= turn.Thread == TurnThread.Regular ? 1 : 0;
        (account.Running, account.WaitsSince, _longestEnded) = (account.Running - 1, now, held > _longestEnded ? held : _longestEnded);
        double service = spent.TotalSeconds / turn.Share.Weight;
        foreach ((JobShare job, Account other) in _accounts.Where(other => other.Value != account))
        {
            account.Behind[job] = Math.Max(0, account.Behind.GetValueOrDefault(job) - service);
            if (other.Queued > 0 && turn.Thread == TurnThread.Regular && !IsExcused)
            {
                double behind = other.Behind[turn.Share] = other.Behind.GetValueOrDefault(turn.Share) + service;
                double most = MostRoundsAhead * threads * Longest(now).TotalSeconds / Math.Min(job.Weight, turn.Share.Weight);
                Assert.True(behind <= most, "A job with work queued has fallen too far behind its share.");
            }
        }
    }

    private TimeSpan Longest(TimeSpan now) =>
        _starts.Values.Aggregate(_longestEnded, (most, start) => now - start > most ? now - start : most);

    private sealed class Account
    {
        public int Queued { get; set; }

        public int Running { get; set; }

        public TimeSpan WaitsSince { get; set; }

        /// <summary>The seconds, for their weights, that other jobs have had more than this one while it had work queued.</summary>
        public Dictionary<JobShare, double> Behind { get; } = [];
    }
}
