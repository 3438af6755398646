using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of a proof, or of the evidence against a number, for a learner.</summary>
internal static class ProofExplanation
{
    private const int MostSteps = 6;
    private const int MostSmallPrimes = 8;

    // The numbers of a chain cannot be shortened, so a longer one would fill many screens.
    private const int MostChainBits = 256;

    private static readonly string[] RieselConverse =
    [
        "Theorem (Lucas and Lehmer; Riesel): if N = k*2^n - 1 with k < 2^n is prime, (P-2 / N) = 1 and (P+2 / N) = -1,",
        "then n - 2 rounds of s -> s^2 - 2 take V_k(P, 1) to 0 modulo N. For k = 1 the start is P = 4.",
    ];

    public static IEnumerable<string> Lines(ProofRequest request, ProofOutcome outcome) => outcome switch
    {
        ProofOutcome.Prime { Certificate.Steps: [] } => Directly(request.Number),
        ProofOutcome.Prime prime => Chain(request, prime.Certificate),
        ProofOutcome.Composite composite => Evidence(request.Number, composite.Evidence),
        ProofOutcome.NotSafe { Evidence: { } evidence } =>
            ["A prime p is safe if N = (p - 1)/2 is prime too.", .. Evidence(request.Number / 2, evidence)],
        ProofOutcome.NotSafe => ["A prime p is safe if (p - 1)/2 is prime too, and primes start at 2."],
        ProofOutcome.NotPrime => ["Primes start at 2."],
        _ => ["No proof was found, and no evidence against the number either."],
    };

    public static IEnumerable<string> Evidence(BigInteger n, Compositeness evidence) => evidence.Kind switch
    {
        EvidenceKind.Factor => Factor(n, evidence.Value),
        EvidenceKind.StrongWitness =>
        [
            .. PowerWorking.StrongTheorem,
            $"  N = {Display.Number(n)}, and {PowerWorking.SplitOf(n, 1)}",
            $"  {PowerWorking.Strong(n, evidence.Value, passes: false)}",
            "So N is composite.",
        ],
        _ => [.. RieselConverse, .. Indent(PowerWorking.Squarings(n, evidence.Value, passes: false)), "That is not 0, so N is composite."],
    };

    /// <summary>A step on its own, after its theorem.</summary>
    public static IEnumerable<string> Step(ProofStep step) =>
        [.. Theorem(step), .. Indent(StepWorking.Lines(step)), StepWorking.Conclusion(step)];

    private static IEnumerable<string> Theorem(ProofStep step) => [Setting(step), .. StepExplanation.Theorem(step, "Theorem")];

    private static string Setting(ProofStep step) => step switch
    {
        EllipticStep => "Let N be prime to 6, and P a point on an elliptic curve y^2 = x^3 + a*x + b modulo N.",
        NMinusOneStep => "Write N - 1 = F*R, where F is made of known primes q, and take a base a for each q.",
        NPlusOneStep => "Write N + 1 = F*R, where F is made of known primes q. Take a Lucas sequence U for each, of one discriminant.",
        ProthStep or PepinStep => "Write N = k*2^n + 1, and take a base a.",
        _ => "Write N = k*2^n - 1, and start s at 4, or at the Lucas term V_k(P, 1) for a suitable P.",
    };

    private static List<string> Chain(ProofRequest request, Certificate certificate)
    {
        var search = new SearchWorking(request, Interruption.Token);
        HashSet<string> stated = [];
        IEnumerable<string> Describe(int index)
        {
            ProofStep step = certificate.Steps[index];
            string kind = StepKinds.Of(step);
            string[] found = step is EllipticStep curve ? [.. search.Lines(curve)] : [];
            return
            [
                .. stated.Add(kind) ? Theorem(step).Concat(step is EllipticStep ? search.Rules() : []) : [],
                .. found is [] ? [] : Indent(found).Prepend($"Search {index + 1}: N = {Display.Number(step.N)}"),
                $"Step {index + 1} ({kind}): N = {Display.Number(step.N)}",
                .. Indent(StepWorking.Lines(step).Append(StepWorking.Conclusion(step))),
            ];
        }

        // A chain of small numbers is what a learner checks by hand, so it is shown whole.
        int count = certificate.Steps.Count;
        bool isWhole = certificate.Number <= ulong.MaxValue || request.DownTo is not null;
        List<string> lines = [.. Abridge(count, Describe, "step", isWhole ? count : MostSteps)];
        IEnumerable<BigInteger> restedOn = certificate.Steps.SelectMany(step => step.RestsOn);
        BigInteger[] ends = [.. restedOn.Except(certificate.Steps.Select(step => step.N)).Order()];
        if (ends.Length > 0)
        {
            string listed = string.Join(", ", Abridge(ends.Length, i => [Show(ends[i])], "prime", MostSmallPrimes));
            lines.Add($"What is left is below 2^64, where the twelve primes from 2 to 37, as divisors and as bases, decide: {listed}.");
            lines.Add($"So {Display.Number(certificate.Number)} is prime.");
        }

        EllipticStep[] curves = [.. certificate.Steps.OfType<EllipticStep>()];
        bool isTextbook = request.Method == ProofMethod.GoldwasserKilian || TextbookSearch.IsAskedFor(request);
        bool isWritten = isTextbook && curves.Length == count && certificate.Number.GetBitLength() <= MostChainBits;
        return isWritten ? [.. lines, .. search.Notation(certificate.Number, curves)] : lines;
    }

    // As Words.IsPrime decides it.
    private static IEnumerable<string> Directly(BigInteger n)
    {
        const int NextPrime = 41;
        const string Hint = "For a proof by elliptic curves, add --method gk.";
        int[] bases = [.. SmallPrimes.Between(2, NextPrime - 1)];
        if (n < NextPrime * NextPrime)
        {
            int[] divisors = Array.FindAll(bases, prime => prime * prime <= n);
            return
            [
                "Theorem: a composite N has a prime factor that is at most sqrt(N).",
                divisors.Length == 0 ? $"  No prime is at most sqrt({n})." : $"  None of {string.Join(", ", divisors)} divides {n}.",
                $"So {n} is prime. {Hint}",
            ];
        }

        return
        [
            .. PowerWorking.StrongTheorem,
            "No composite below 2^64 passes for all twelve primes from 2 to 37 (Sorenson and Webster).",
            .. Indent([$"N = {n}, and {PowerWorking.SplitOf(n, 1)}", .. bases.Select(a => PowerWorking.Strong(n, a, passes: true))]),
            $"So {n} is prime. {Hint}",
        ];
    }
}
