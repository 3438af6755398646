using Downrun.Grains.Workers;
using Downrun.NumberTheory.PointCounting.Seeking;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>
/// Tries a few curves for a step of Goldwasser and Kilian, or for a generated curve. A job has several batches tried side by side,
/// and takes the first curve that has the order it wants.
/// </summary>
/// <remarks>
/// The trial holds no thread. It fans each curve's primes out to <see cref="TraceGrain"/>s on all silos, and drops the curve at
/// the first residue that rules it out.
/// </remarks>
[GrainType("curve-search"), KeyedSiloPlacement, Reentrant]
internal sealed class CurveSearchGrain(Workshop workshop) : Grain, ICurveSearchGrain
{
    public Task<WorkReply<CountedCurve?>> TryCurvesAsync(WorkOrder order, CurveBatch batch) =>
        workshop.RunAsync(order, new CurveTrial(batch));
}
