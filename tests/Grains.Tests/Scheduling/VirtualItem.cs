using Downrun.Grains.Scheduling;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Scheduling;

/// <summary>An item that only takes time.</summary>
internal sealed class VirtualItem(JobShare share, WorkPriority priority, TimeSpan length, Type kind = null)
    : Ticket(share, priority, kind ?? typeof(VirtualItem))
{
    public TimeSpan Length => length;

    /// <summary>It throws wherever it runs.</summary>
    public bool IsFaulty { get; init; }

    /// <summary>Its result fits no message.</summary>
    public bool IsTooLarge { get; init; }

    public Action OnResult { get; set; } = () => { };
}
