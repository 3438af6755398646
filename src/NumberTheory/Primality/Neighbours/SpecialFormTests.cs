using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality;

/// <summary>The tests for k·2^n ± 1 with k &lt; 2^n. Each decides any number of its form with about one squaring a bit.</summary>
internal static class SpecialFormTests
{
    private const int PepinBase = 3;
    private const int LucasLehmerStart = 4;

    /// <summary>Proth (1878): with (a/N) = −1, N is prime exactly when a^((N−1)/2) ≡ −1.</summary>
    public static async ValueTask<StepOrEvidence> ProthAsync(BigInteger n, ILadderRunner ladders)
    {
        if (Big.IsSquare(n))
        {
            return StepOrEvidence.Composite(EvidenceKind.Factor, Big.Sqrt(n));
        }

        int a = 2;
        for (int symbol; (symbol = Big.Jacobi(a, n)) >= 0; a++)
        {
            ladders.Cancellation.ThrowIfCancellationRequested();
            if (symbol == 0)
            {
                return StepOrEvidence.Composite(EvidenceKind.Factor, a);
            }
        }

        return await ProthAsync(n, a, ladders).ConfigureAwait(false);
    }

    /// <summary>With a base that has (a/N) = −1.</summary>
    public static ValueTask<StepOrEvidence> ProthAsync(BigInteger n, BigInteger a, ILadderRunner ladders) =>
        EulerCriterionAsync(new ProthStep(n, a), a, ladders);

    /// <summary>Pépin (1877): 3 is a non-residue of every Fermat number above 3.</summary>
    public static ValueTask<StepOrEvidence> PepinAsync(BigInteger n, ILadderRunner ladders) =>
        EulerCriterionAsync(new PepinStep(n), PepinBase, ladders);

    /// <summary>Lucas and Lehmer (1930), for 2^p − 1 with p ≥ 3. A composite p gives a factor at once.</summary>
    public static ValueTask<StepOrEvidence> LucasLehmerAsync(BigInteger n, ILadderRunner ladders)
    {
        int p = (int)n.GetBitLength();
        int divisor = SmallPrimes.Between(2, (int)Math.Sqrt(p)).FirstOrDefault(prime => p % prime == 0);
        return divisor == 0
            ? VanishesAsync(new LucasLehmerStep(n), LucasLehmerStart, ladders)
            : new(StepOrEvidence.Composite(EvidenceKind.Factor, (BigInteger.One << divisor) - 1));
    }

    /// <summary>Riesel (1969) with Rödseth's start (1994): any P with (P − 2 / N) = 1 and (P + 2 / N) = −1.</summary>
    public static ValueTask<StepOrEvidence> RieselAsync(BigInteger n, ILadderRunner ladders)
    {
        // N ≡ 3 (mod 4) is no square, so the symbols take both signs, and the first zero of a composite is a factor.
        for (int p = 3; ; p++)
        {
            ladders.Cancellation.ThrowIfCancellationRequested();
            int above = Big.Jacobi(p + 2, n);
            if (above == 0 && Big.Gcd(p + 2, n) is var factor && factor < n)
            {
                return new(StepOrEvidence.Composite(EvidenceKind.Factor, factor));
            }

            if (above < 0 && Big.Jacobi(p - 2, n) > 0)
            {
                return VanishesAsync(new RieselStep(n, p), p, ladders);
            }
        }
    }

    // A non-residue that fails Euler's criterion fails the strong test too.
    private static async ValueTask<StepOrEvidence> EulerCriterionAsync(ProofStep step, BigInteger nonResidue, ILadderRunner ladders) =>
        (await ladders.ClimbAsync(new Ladder(LadderKind.Power, nonResidue, step.N >> 1, step.N)).ConfigureAwait(false)).Term == step.N - 1
            ? StepOrEvidence.Proved(step)
            : StepOrEvidence.Composite(EvidenceKind.StrongWitness, nonResidue);

    // V_k(P, 1) followed by n − 2 rounds of s ↦ s² − 2 is the term with the index (N + 1)/4.
    private static async ValueTask<StepOrEvidence> VanishesAsync(ProofStep step, int p, ILadderRunner ladders) =>
        (await ladders.ClimbAsync(new Ladder(LadderKind.LucasV, p, (step.N + 1) >> 2, step.N)).ConfigureAwait(false)).Term.IsZero
            ? StepOrEvidence.Proved(step)
            : StepOrEvidence.Composite(EvidenceKind.SpecialFormWitness, p);
}
