using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>Computes on the silo whose address is its key. It has no state, and its calls are pure.</summary>
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>A call may wait for hours, so the sender finds a lost one through <see cref="ISiloGrain.CheckAsync"/>.</summary>
    const string Patience = "7.00:00:00";
}

internal interface ITraceGrain : IWorkerGrain
{
    /// <summary>The curve's trace t modulo the prime l, by Schoof's method or else by Elkies's and Atkin's.</summary>
    [ResponseTimeout(Patience)]
    Task<WorkReply<TraceResidue>> FindResidueAsync(WorkOrder order, [Immutable] CurveEquation curve, int l, bool bySchoof);
}

internal interface ICurveSearchGrain : IWorkerGrain
{
    /// <summary>The first curve of the batch that has a wanted order, with its trace; null if none has.</summary>
    [ResponseTimeout(Patience)]
    Task<WorkReply<CountedCurve?>> TryCurvesAsync(WorkOrder order, [Immutable] CurveBatch batch);
}

/// <summary>Runs any other work item: the stages of ECPP, checks, tests, sieves and factoring.</summary>
internal interface IComputeGrain : IWorkerGrain
{
    [ResponseTimeout(Patience)]
    Task<WorkReply<byte[]>> RunAsync(WorkOrder order, EncodedItem item);
}

/// <summary>Speaks for the silo whose address is its key.</summary>
internal interface ISiloGrain : IGrainWithStringKey
{
    /// <summary>Its load, and those of the sender's orders that are queued or running there.</summary>
    [ResponseTimeout("00:00:05")]
    Task<SiloAnswer> CheckAsync(string sender, long[] numbers);

    [OneWay]
    Task CancelOrdersAsync(string sender, long[] numbers);

    /// <summary>The piece at that offset of an operand that this silo's unanswered orders name; null if none does.</summary>
    Task<OperandPiece?> ReadOperandAsync(Guid id, int offset);
}
