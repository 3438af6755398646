using Downrun.Grains.Workers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>
/// The innermost grain of a proof by Goldwasser and Kilian, and of a count: one curve and one prime l in, t mod l out.
/// Whoever counts a curve calls it for many primes at once, and joins the residues by the Chinese remainder theorem.
/// </summary>
/// <remarks>
/// It has no state, and yet no <c>[StatelessWorker]</c>: Orleans keeps such a grain on its caller's silo, so a count would use one machine.
/// </remarks>
[GrainType("trace"), KeyedSiloPlacement, Reentrant]
internal sealed class TraceGrain(Workshop workshop) : Grain, ITraceGrain
{
    public Task<WorkReply<TraceResidue>> FindResidueAsync(WorkOrder order, CurveEquation curve, int l, bool bySchoof) =>
        workshop.RunAsync(order, new TraceWork(curve, l, bySchoof));
}
