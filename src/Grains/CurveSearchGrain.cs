using Downrun.Grains.Workers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Orleans.Concurrency;

namespace Downrun.Grains;

/// <summary>
/// Tries one random curve for a step of Goldwasser and Kilian. A <see cref="ProofGrain"/> has as many tried side by side as there are
/// threads, and takes the first that gives a step.
/// </summary>
/// <remarks>
/// The trial holds no thread. It draws the curve, fans its primes out to <see cref="TraceGrain"/>s on all silos, drops the curve at
/// the first residue that rules it out, and else looks for a large probable prime in its order.
/// </remarks>
[GrainType("curve-search"), KeyedSiloPlacement, Reentrant]
internal sealed class CurveSearchGrain(Workshop workshop) : Grain, ICurveSearchGrain
{
    public Task<WorkReply<EllipticStep?>> TryCurveAsync(WorkOrder order, BigInteger n, CofactorRule rule, CountMethod method, ulong seed) =>
        workshop.RunAsync(order, new GoldwasserKilianTrial(n, rule, method, seed));
}
