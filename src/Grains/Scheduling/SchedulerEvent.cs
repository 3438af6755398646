namespace Downrun.Grains.Scheduling;

/// <summary>What a <see cref="Scheduler"/> is told. Any event may come late or twice.</summary>
internal abstract record SchedulerEvent
{
    public sealed record ItemCame(Ticket Ticket) : SchedulerEvent;

    public sealed record ItemCancelled(Ticket Ticket) : SchedulerEvent;

    /// <param name="ThreadTime">As in <see cref="WorkReply{TResult}"/>.</param>
    public sealed record AttemptEnded(Attempt Attempt, WorkEnd End, string? Cause = null, TimeSpan ThreadTime = default) : SchedulerEvent;

    public sealed record MemberJoined(Member Member) : SchedulerEvent;

    public sealed record MemberLeft(Member Member) : SchedulerEvent;

    /// <param name="Found">The numbers of the check's attempts that it is still working on.</param>
    public sealed record CheckAnswered(SchedulerOrder.Check Check, int Threads, long MemoryLimit, long[] Found) : SchedulerEvent;

    public sealed record CheckFailed(Member Member, string Cause) : SchedulerEvent;

    public sealed record TimePassed : SchedulerEvent;
}

/// <summary>What a <see cref="Scheduler"/> wants done.</summary>
internal abstract record SchedulerOrder
{
    public sealed record Send(Attempt Attempt) : SchedulerOrder;

    /// <summary>Its result is no longer wanted.</summary>
    public sealed record Recall(Attempt Attempt) : SchedulerOrder;

    /// <summary>Gives the caller the result or the exception of the attempt that has just ended. Each ticket gets at most one.</summary>
    public sealed record Deliver(Attempt Attempt) : SchedulerOrder;

    /// <summary>Asks a member for its threads, and whether it still knows these attempts.</summary>
    public sealed record Check(Member Member, Attempt[] Attempts) : SchedulerOrder;

    /// <summary>For the log and the metrics: the attempt was given up, or has got a speculative copy.</summary>
    public sealed record NoteRetry(Attempt Attempt, string Reason, string? Cause) : SchedulerOrder;

    public sealed record NoteLag(Member Member) : SchedulerOrder;
}
