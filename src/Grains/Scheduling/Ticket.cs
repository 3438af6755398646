using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Scheduling;

/// <summary>A work item whose result someone waits for, however many attempts that takes.</summary>
/// <param name="kind">Items of one kind take about equally long.</param>
internal class Ticket(JobShare share, WorkPriority priority, Type kind)
{
    /// <summary>Further attempts go to trusted members, so that no other can keep an item by dropping it or sitting on it.</summary>
    private const int MostUntrustedAttempts = 2;

    public JobShare Share => share;

    public WorkPriority Priority => priority;

    public Type Kind => kind;

    /// <summary>False for an item that only hands out other work.</summary>
    public bool HoldsCore { get; init; } = true;

    /// <inheritdoc cref="WorkItem.Home"/>
    public int? Home { get; init; }

    /// <inheritdoc cref="WorkItem.LeastMemory"/>
    public long LeastMemory { get; init; }

    /// <summary>False if its result is vetted before it is used.</summary>
    public bool NeedsTrust { get; init; } = true;

    /// <summary>Only urgent items are copied when they are late, so only those may go to a member that might never answer.</summary>
    public bool SuitsUntrusted => !NeedsTrust && IsUrgent && AttemptsBegun < MostUntrustedAttempts;

    public bool IsUrgent => priority == WorkPriority.Urgent;

    /// <summary>Its place among the job's items, which it keeps when it is handed out again.</summary>
    public long Rank { get; set; }

    /// <summary>What such an item had last taken on this silo when it came.</summary>
    public TimeSpan UsualTime { get; set; }

    public int AttemptsBegun { get; set; }

    /// <summary>On other members.</summary>
    public int Failures { get; set; }

    /// <summary>It runs where it arose. If it fails there too, the caller gets the real exception.</summary>
    public bool MustStay { get; set; }

    /// <summary>It was cancelled, or an attempt has decided it.</summary>
    public bool IsOver { get; set; }

    /// <summary>Those that have not ended, oldest first. There are several when one was late.</summary>
    public List<Attempt> Attempts { get; } = new(1);

    /// <summary>Those that count as lost, though their members may yet answer. They are recalled with the others.</summary>
    public Attempt[] GivenUp { get; set; } = [];

    public bool Suits(Member member) =>
        (!member.IsWorker || (HoldsCore && member.MemoryLimit >= LeastMemory)) && (member.IsTrusted || SuitsUntrusted);
}

/// <summary>A ticket's stay on one member.</summary>
/// <param name="turns">One if a thread was free for it, two if it was queued behind one item, and so on.</param>
internal sealed class Attempt(Ticket ticket, Member member, long number, TimeSpan start, int turns)
{
    public Ticket Ticket => ticket;

    public Member Member => member;

    public long Number => number;

    public TimeSpan Start => start;

    public int Turns => turns;

    /// <summary>1 for its ticket's first.</summary>
    public int Ordinal { get; } = ++ticket.AttemptsBegun;

    /// <summary>When its result is expected, if it is urgent and its member a slow worker.</summary>
    public TimeSpan? Due { get; set; }

    /// <summary>Its member did not know it at the last check. Once, that may be an answer on its way.</summary>
    public bool WasMissed { get; set; }
}
