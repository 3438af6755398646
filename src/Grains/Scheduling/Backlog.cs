namespace Downrun.Grains.Scheduling;

/// <summary>One job's tickets that wait for a member. Each line is in the order of rank, and can be served from both ends.</summary>
internal sealed class Backlog
{
    private static readonly Comparer<Ticket> ByRank = Comparer<Ticket>.Create((one, other) => one.Rank.CompareTo(other.Rank));

    /// <summary>Those that need trust, and then the others, which pass them while no trusted thread is free.</summary>
    public SortedSet<Ticket>[] UrgentLines { get; } = [new(ByRank), new(ByRank)];

    public SortedSet<Ticket> Background { get; } = new(ByRank);

    public int UrgentCount => UrgentLines[0].Count + UrgentLines[1].Count;

    public int Count => UrgentCount + Background.Count;

    /// <summary>The sum of the usual times of the urgent ones.</summary>
    public TimeSpan UrgentTime { get; private set; }

    public void Add(Ticket ticket) => UrgentTime += LineOf(ticket).Add(ticket) && ticket.IsUrgent ? ticket.UsualTime : default;

    /// <summary>Does nothing if it does not wait.</summary>
    public void Remove(Ticket ticket) => UrgentTime -= LineOf(ticket).Remove(ticket) && ticket.IsUrgent ? ticket.UsualTime : default;

    private SortedSet<Ticket> LineOf(Ticket ticket) =>
        ticket is { IsUrgent: false, HoldsCore: true } ? Background : UrgentLines[ticket.SuitsUntrusted ? 1 : 0];
}
