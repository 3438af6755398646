namespace Downrun.Grains.Scheduling;

/// <summary>One job's tickets that wait for a member. Each line is in the order of rank, and can be served from both ends.</summary>
internal sealed class Backlog
{
    private static readonly Comparer<Ticket> ByRank = Comparer<Ticket>.Create((one, other) => one.Rank.CompareTo(other.Rank));

    /// <summary>Those that need trust come first. The others have their own line, so that they pass while no trusted thread is free.</summary>
    public SortedSet<Ticket>[] UrgentLines { get; } = [new(ByRank), new(ByRank)];

    public SortedSet<Ticket> Background { get; } = new(ByRank);

    public int UrgentCount => UrgentLines[0].Count + UrgentLines[1].Count;

    public int Count => UrgentCount + Background.Count;

    public void Add(Ticket ticket) => LineOf(ticket).Add(ticket);

    /// <summary>Does nothing if it does not wait.</summary>
    public void Remove(Ticket ticket) => LineOf(ticket).Remove(ticket);

    private SortedSet<Ticket> LineOf(Ticket ticket) =>
        ticket is { IsUrgent: false, HoldsCore: true } ? Background : UrgentLines[ticket.SuitsUntrusted ? 1 : 0];
}
