using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>What the grains of one silo are told by their host.</summary>
internal sealed record GrainSettings
{
    public const int DefaultMaxJobs = 64;
    public const int DefaultMaxJobsPerToken = 32;

    /// <summary>Threads that compute.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public IBlobCache Cache { get; init; } = NoCache.Instance;

    /// <summary>
    /// True for a service, which nobody watches: it queues jobs, revives them, and waits for
    /// storage that has failed. A console's silo runs only what it is given, and fails at once.
    /// </summary>
    public bool IsUnattended { get; init; }

    /// <summary>How many jobs run at once in the whole cluster.</summary>
    public int MaxJobs { get; init; } = DefaultMaxJobs;

    /// <summary>How many of those one token may have started.</summary>
    public int MaxJobsPerToken { get; init; } = DefaultMaxJobsPerToken;

    /// <summary>How long running items may take to finish when the silo stops.</summary>
    public TimeSpan DrainTime { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How often the sender of an order asks whether it is still being worked on.</summary>
    public TimeSpan OrderCheckPeriod { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>What an item may take beyond its usual time before it counts as late. It covers a collection or a busy scheduler.</summary>
    public TimeSpan LatenessAllowance { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>The bytes that the silo may use in all. Other silos plan their searches to fit it.</summary>
    public long MemoryLimit { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The bytes of other silos' shared operands that are kept. Decoded, they take about as much again.</summary>
    public long OperandBudget { get; init; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 16;

    /// <summary>How many jobs may wait for their turn.</summary>
    public int MaxQueued { get; init; } = 1_000_000;

    /// <summary>Gives a run its journal, which may also hold what its store has from before the last migration.</summary>
    public Func<IJournal, IJournal> OpenJournal { get; init; } = journal => journal;

    /// <summary>Reads a work item of that kind.</summary>
    public Func<string, WireReader, WorkItem> ReadItem { get; init; } = WorkCatalog.Read;
}
