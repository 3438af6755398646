using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>One attempt at a work item.</summary>
/// <param name="Sender">The address of the silo that waits for it.</param>
/// <param name="Number">Unique among the sender's orders.</param>
/// <param name="Share">Whose share of the cores it uses.</param>
/// <param name="Priority">Its rank within the job.</param>
/// <param name="Attempt">1 for the item's first.</param>
/// <param name="TraceParent">The W3C id of the span that the item belongs to.</param>
[GenerateSerializer, Immutable]
internal sealed record WorkOrder(string Sender, long Number, JobShare Share, WorkPriority Priority, int Attempt, string? TraceParent);

/// <summary>A job, and how its share of the cores weighs beside another's.</summary>
[GenerateSerializer, Immutable]
internal sealed record JobShare(string JobId, JobPriority Priority = JobPriority.Normal)
{
    public double Weight => double.Exp2((int)Priority);
}

/// <param name="Operands">What the payload refers to.</param>
[GenerateSerializer, Immutable]
internal sealed record EncodedItem(string Kind, byte[] Payload, OperandLabel[] Operands);

/// <summary>Names a shared operand of an order.</summary>
/// <param name="Id">The hash of its bytes.</param>
/// <param name="Length">Their number.</param>
/// <param name="Content">The bytes, if they are few. Otherwise the order's silo fetches them from the sender, unless it has them.</param>
[GenerateSerializer, Immutable]
internal sealed record OperandLabel(Guid Id, int Length, byte[]? Content);

[GenerateSerializer, Immutable]
internal sealed record OperandPiece(ReadOnlyMemory<byte> Bytes);

/// <summary>How an attempt at a work item ended.</summary>
internal enum WorkEnd
{
    Done,
    Cancelled,

    /// <summary>The silo is draining, or could not fetch an operand.</summary>
    Declined,
    Failed,

    /// <summary>The order or its answer did not arrive.</summary>
    Lost,

    /// <summary>The answer is no result of the item.</summary>
    Wrong,

    /// <summary>The item or its result does not fit a message.</summary>
    TooLarge,
}

/// <param name="CoreTime">The processor time that it took.</param>
/// <param name="ThreadTime">For how long it held its thread. That is longer on a machine that other programs keep busy.</param>
[GenerateSerializer, Immutable]
internal sealed record WorkReply<TResult>(
    WorkEnd End, TResult? Result = default, string? Error = null, TimeSpan CoreTime = default, TimeSpan ThreadTime = default);

[GenerateSerializer, Immutable]
internal sealed record SiloAnswer(SiloLoad Load, long[] OpenOrders);
