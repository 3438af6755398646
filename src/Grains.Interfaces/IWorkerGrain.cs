using Downrun.NumberTheory.Work;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>Runs work items on the silo whose address is its key. It has no state.</summary>
[Alias("downrun.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>
    /// An item may take hours, so the sender finds a lost one through <see cref="ISiloGrain.FindOrdersAsync"/> and not by a timeout.
    /// </summary>
    [Alias("run"), ResponseTimeout("7.00:00:00")]
    Task<WorkReply> RunAsync(WorkOrder order);
}

[Alias("downrun.curve-search")]
internal interface ICurveSearchGrain : IWorkerGrain;

[Alias("downrun.curve-build")]
internal interface ICurveBuildGrain : IWorkerGrain;

[Alias("downrun.trace")]
internal interface ITraceGrain : IWorkerGrain;

[Alias("downrun.check")]
internal interface ICheckGrain : IWorkerGrain;

/// <summary>Speaks for the silo whose address is its key.</summary>
[Alias("downrun.silo")]
internal interface ISiloGrain : IGrainWithStringKey
{
    [Alias("load"), ResponseTimeout("00:00:05")]
    Task<SiloLoad> GetLoadAsync();

    /// <summary>Those of the sender's orders that are queued or running here.</summary>
    [Alias("find"), ResponseTimeout("00:00:05")]
    Task<long[]> FindOrdersAsync(string sender, long[] numbers);

    [Alias("cancel"), OneWay]
    Task CancelOrderAsync(string sender, long number);

    [Alias("cancel-many"), OneWay]
    Task CancelOrdersAsync(string sender, long[] numbers);

    /// <summary>The piece at that offset of an operand that this silo's unanswered orders name; null if none does.</summary>
    [Alias("operand")]
    Task<OperandPiece?> ReadOperandAsync(Guid id, int offset);
}

/// <summary>Names a shared operand of an order.</summary>
/// <param name="Id">The hash of its bytes.</param>
/// <param name="Length">Their number.</param>
/// <param name="Content">The bytes, if they are few. Otherwise the order's silo fetches them from the sender, unless it has them.</param>
[GenerateSerializer, Immutable, Alias("downrun.operand-label")]
internal sealed record OperandLabel(Guid Id, int Length, byte[]? Content);

[GenerateSerializer, Immutable, Alias("downrun.operand-piece")]
internal sealed record OperandPiece(ReadOnlyMemory<byte> Bytes);

/// <summary>One attempt at a work item.</summary>
/// <param name="Sender">The address of the silo that waits for it.</param>
/// <param name="Number">Unique among the sender's orders.</param>
/// <param name="JobId">Whose share of the cores it uses.</param>
/// <param name="Priority">Its rank within the job.</param>
[GenerateSerializer, Immutable, Alias("downrun.work-order")]
internal sealed record WorkOrder(string Sender, long Number, string JobId, WorkPriority Priority)
{
    [Id(0)]
    public string Kind { get; init; } = "";

    [Id(1)]
    public byte[] Payload { get; init; } = [];

    /// <summary>The W3C id of the trace's span that the item belongs to.</summary>
    [Id(2)]
    public string? TraceParent { get; init; }

    /// <summary>What the payload refers to. Null from a silo of release 1.0.0.</summary>
    [Id(3)]
    public OperandLabel[]? Operands { get; init; }

    /// <summary>Stands for kind and payload when the order stays on its silo, where messages are not serialized.</summary>
    [field: NonSerialized]
    public object? Local { get; init; }
}

internal enum WorkEnd
{
    Done = 0,
    Cancelled = 1,

    /// <summary>The silo is draining, or could not fetch an operand.</summary>
    Declined = 2,
    Failed = 3,

    /// <summary>The order is queued on its sender's silo, and its result goes back directly.</summary>
    Accepted = 4,
}

[GenerateSerializer, Immutable, Alias("downrun.work-reply")]
internal sealed record WorkReply(WorkEnd End, byte[]? Result = null, string? Error = null, TimeSpan CoreTime = default);
