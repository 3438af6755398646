using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Proves those of p and q that may be prime. Where p can rest on q, one proof serves both.</summary>
internal sealed class PrimeProofs(IVettingJobs jobs, CertificateFormat format)
{
    /// <param name="p">Null for a binary field.</param>
    public async Task ProveAsync(ClaimedPrime? p, ClaimedPrime q)
    {
        if (p is not null && JointRequest(p, q) is ProofRequest joint)
        {
            TakeJointOutcome(await jobs.ProveAsync(joint).ConfigureAwait(false), p, q);
        }

        await Task.WhenAll(ProveAloneAsync(p), ProveAloneAsync(q)).ConfigureAwait(false);
    }

    private static void TakeJointOutcome(ProofOutcome outcome, ClaimedPrime p, ClaimedPrime q)
    {
        if (outcome is not ProofOutcome.Prime prime)
        {
            return;
        }

        p.Outcome = prime;
        if (prime.Certificate.Steps.Any(step => step.RestsOn.Contains(q.Value)))
        {
            q.Outcome = prime with { Certificate = Certificate.Arrange(q.Value, prime.Certificate.Steps) };
        }
    }

    private ProofRequest? JointRequest(ClaimedPrime p, ClaimedPrime q)
    {
        if (!p.MayBePrime || !q.MayBePrime || p.Value.IsEven || !FileFormat.Of(format).SufficeForNMinusOne(p.Value, [2, q.Value]))
        {
            return null;
        }

        // For a safe prime this is the job of 'prove --safe', so that either command finds the other's work.
        var request = new ProofRequest(p.Value) { Format = format };
        return p.Value == (2 * q.Value) + 1 ? request with { Safe = true } : request with { KnownFactors = [q.Value] };
    }

    private async Task ProveAloneAsync(ClaimedPrime? prime)
    {
        if (prime is { Outcome: null })
        {
            prime.Outcome = await jobs.ProveAsync(new ProofRequest(prime.Value) { Format = format }).ConfigureAwait(false);
        }
    }
}
