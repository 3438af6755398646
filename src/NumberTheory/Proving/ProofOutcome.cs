using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Proving;

/// <summary>How a proof ended.</summary>
internal abstract record ProofOutcome
{
    /// <summary>Set where factors of N ∓ 1 were given, or found by algebra, or needed.</summary>
    public Coverage? Coverage { get; init; }

    /// <summary>The verifier has accepted the certificate.</summary>
    public sealed record Prime(Certificate Certificate, int ResumedSteps) : ProofOutcome;

    public sealed record Composite(Compositeness Evidence) : ProofOutcome;

    /// <summary>0 or 1.</summary>
    public sealed record NotPrime : ProofOutcome;

    /// <summary>A safe prime was asked for, but (N − 1)/2 is not prime. The evidence is about that half; null when it is 0 or 1.</summary>
    public sealed record NotSafe(Compositeness? Evidence) : ProofOutcome;

    /// <summary>The method ran and could not decide, which says nothing about the number.</summary>
    public sealed record Undecided(string Reason) : ProofOutcome
    {
        /// <summary>Set when the cause is this line of the request's outline, which is the user's to mend.</summary>
        public int? BadLine { get; init; }
    }
}
