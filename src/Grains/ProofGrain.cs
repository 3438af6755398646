using Downrun.Grains.Jobs;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Orleans.Placement;

namespace Downrun.Grains;

/// <summary>Drives the downrun N = N₀ &gt; N₁ &gt; … of one number, and stores each step. Its commands are those of any job.</summary>
/// <remarks>
/// For each open number the driver seeks a step, which rests it on a smaller probable prime:
/// <list type="bullet">
/// <item>by Goldwasser and Kilian, through <see cref="CurveSearchGrain"/>s, which call <see cref="TraceGrain"/>s;</item>
/// <item>by ECPP or from the factors of N ∓ 1, whose stages go to <see cref="ComputeGrain"/>s.</item>
/// </list>
/// The context's runner is the way to those grains, and its journal is the job's rows in the store.
/// </remarks>
[GrainType("proof"), RandomPlacement]
internal sealed class ProofGrain(JobServices services) : JobGrain(services), IProofGrain
{
    protected override async Task<JobEnd> DriveAsync(Job job, JobContext context, CancellationToken cancellation)
    {
        var proof = (ProofJob)job;

        // It takes up the saved steps, descends below 2^64, and returns "prime" only for a chain that the verifier has accepted.
        ProofOutcome outcome = await ProofDriver.RunAsync(proof.Request, context, cancellation);
        return proof.EndOf(outcome);
    }
}
