using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of a classical test, for a learner.</summary>
internal static class TestExplanation
{
    private const int MostDivisors = 12;
    private const int MostFactorials = 24;

    public static IEnumerable<string> Lines(TestMethod method, BigInteger n, MethodResult result) => (method, result) switch
    {
        (_, { Verdict: TestVerdict.NotPrime }) => ["Primes start at 2."],
        (_, { Verdict: TestVerdict.Undecided }) => [$"The test cannot decide: {result.Reason}."],
        (TrialMethod, _) => Trial(n, result.Factor),
        (_, { Factor: BigInteger factor }) => [$"{WhyFactor(method, n, factor)}:", .. Factor(n, factor)],
        (WilsonMethod, _) => Wilson(n, result),
        (AksMethod, _) => Aks(n, result),
        (_, { Step: ProofStep step }) => [.. ProofExplanation.Step(step), .. Factors(step)],
        _ when n <= 3 => ["There is no composite below 4."],
        (BaseMethod, _) => WithBases(method, n, result),
        (BailliePswMethod, _) => BailliePsw(n, result),
        (_, { Witness: BigInteger witness }) => Refutation(method, n, witness),
        _ => [Conclusion(result)],
    };

    private static string Conclusion(MethodResult result) => result.Verdict switch
    {
        TestVerdict.Prime => $"So N is prime: {result.Reason}.",
        TestVerdict.ProbablePrime => $"So N is a probable prime, which is no proof: {result.Reason}.",
        _ => "So N is composite.",
    };

    private static string WhyFactor(TestMethod method, BigInteger n, BigInteger factor) =>
        factor == 2 ? "N is even"
        : Big.RemoveFactor(n, factor) is (int exponent, { IsOne: true }) ? $"N is the power {Show(factor)}^{exponent}"
        : method == SpecialFormMethod.LucasLehmer
            ? $"N = 2^n - 1 and {factor.GetBitLength()} divides n, so 2^{factor.GetBitLength()} - 1 divides N"
        : method is BailliePswMethod or AksMethod ? "The test begins with division by small primes, and one divides N"
        : "One of the numbers that the test tried shares a factor with N";

    private static IEnumerable<string> Factors(ProofStep step) => step.RestsOn.Count == 0
        ? []
        : [$"Each q is prime: {(step.RestsOn.Any(q => q > ulong.MaxValue) ? "those above 2^64 were proved in turn, and " : "")}"
            + "below 2^64 strong tests decide. So N is prime."];

    private static IEnumerable<string> Trial(BigInteger n, BigInteger? factor)
    {
        // The divisors are 2, 3, 5, 7, 11, 13, …: after the first two, every number 6k ± 1.
        static long Divisor(long index) => index < 2 ? index + 2 : (6 * (index / 2)) + (index % 2 == 0 ? -1 : 1);
        long last = (long)(factor ?? Big.Sqrt(n)), count = (last / 3) + 3;
        while (count > 0 && Divisor(count - 1) > last)
        {
            count--;
        }

        string Line(long index) => $"  {Show(n)} = {Divisor(index)} * {Show(n / Divisor(index))} + {n % Divisor(index)}";
        yield return "Theorem: a composite N has a prime factor that is at most sqrt(N), and a prime above 3 is 6k - 1 or 6k + 1.";
        yield return $"  sqrt(N), rounded down, is {Show(Big.Sqrt(n))}";
        for (long index = 0; index < count; index++)
        {
            if (index == MostDivisors - 1 && count > MostDivisors + 1)
            {
                yield return $"  ... {Display.Count(count - MostDivisors, "more divisor")} ...";
                index = count - 1;
            }

            yield return Line(index);
        }

        yield return factor is null ? "No remainder is 0, so N is prime." : "The remainder is 0, so N is composite.";
    }

    private static IEnumerable<string> Wilson(BigInteger n, MethodResult result)
    {
        yield return "Theorem (Wilson): N is prime exactly when (N-1)! = -1 modulo N.";
        if (n <= MostFactorials)
        {
            BigInteger factorial = 1;
            IEnumerable<BigInteger> factorials = Enumerable.Range(1, (int)n - 1).Select(k => factorial = factorial * k % n);
            yield return $"  1!, 2!, ... modulo {n} are {string.Join(", ", factorials)}";
        }

        yield return $"  {n - 1}! = {result.Witness ?? -1} modulo {n}";
        yield return result.Witness is null ? "So N is prime." : "So N is composite.";
    }

    private static IEnumerable<string> Aks(BigInteger n, MethodResult result)
    {
        int r = AksMethod.SmallestModulus(n);
        yield return "Theorem (Agrawal, Kayal, Saxena): let N be no power, have an order above log2(N)^2 modulo r, and no factor up to r.";
        yield return "Then N is prime exactly when (X+a)^N = X^N + a modulo N and X^r - 1 for every a up to sqrt(phi(r))*log2(N).";
        double logSquared = Math.Pow(BigInteger.Log(n, 2), 2);
        yield return FormattableString.Invariant($"  N = {Show(n)} is no power, and log2(N)^2 is about {logSquared:0.0}");
        yield return $"  the smallest such r is {r}, and no smaller prime than {(n <= r ? "N" : "r + 1")} divides N";
        if (n > r)
        {
            yield return result.Witness is BigInteger a
                ? $"  for a = {a}, (X+a)^N is not X^N + a = X^{n % r} + {a}"
                : $"  for each a from 1 to {AksMethod.Congruences(n, r)}, (X+a)^N is X^N + a = X^{n % r} + a";
        }

        yield return result.Witness is null ? "So N is prime." : "So N is composite.";
    }

    private static IEnumerable<string> WithBases(TestMethod method, BigInteger n, MethodResult result)
    {
        (string[] Theorem, Func<BigInteger, BigInteger, bool, string> Work) test = method switch
        {
            FermatMethod => (["Theorem (Fermat): if N is a prime that does not divide a, then a^(N-1) = 1 modulo N."], PowerWorking.Fermat),
            SolovayStrassenMethod =>
                (["Theorem (Euler): if N is an odd prime that does not divide a, then a^((N-1)/2) is the Jacobi symbol (a/N) modulo N."],
                    PowerWorking.SolovayStrassen),
            _ => (PowerWorking.StrongTheorem, PowerWorking.Strong),
        };
        List<string> lines = [$"N = {Display.Number(n)}{(method is MillerRabinMethod ? $", and {PowerWorking.SplitOf(n, 1)}" : "")}"];
        lines.AddRange(result.FirstPassedBases.Select(a => test.Work(n, a, true)));
        if (result.PassedBases > result.FirstPassedBases.Count)
        {
            lines.Add($"... and it passes for {Display.Count(result.PassedBases - result.FirstPassedBases.Count, "more base")}");
        }

        if (result.Witness is BigInteger witness)
        {
            lines.Add(test.Work(n, witness, false));
        }

        return [.. test.Theorem, .. Indent(lines), Conclusion(result)];
    }

    private static IEnumerable<string> BailliePsw(BigInteger n, MethodResult result)
    {
        bool passesTwo = result.Witness != 2;
        List<string> lines =
        [
            $"N = {Display.Number(n)} is no power, and no other prime up to {Screening.TrialBound(n)} divides it.",
            .. PowerWorking.StrongTheorem,
            .. Indent([PowerWorking.SplitOf(n, 1), PowerWorking.Strong(n, 2, passesTwo)]),
        ];
        if (result.Witness is not BigInteger witness)
        {
            lines.AddRange(PowerWorking.StrongLucas(n));
        }
        else if (passesTwo)
        {
            lines.Add("N fails the strong Lucas test, so further bases were tried, to find a witness that is easy to check:");
            lines.Add($"  {PowerWorking.Strong(n, witness, passes: false)}");
        }

        return [.. lines, Conclusion(result)];
    }

    private static IEnumerable<string> Refutation(TestMethod method, BigInteger n, BigInteger witness)
    {
        if (method == SpecialFormMethod.Proth || method == SpecialFormMethod.Pepin)
        {
            return
            [
                "Theorem (Euler): if N is prime and (a/N) = -1, then a^((N-1)/2) = -1 modulo N.",
                .. Indent(PowerWorking.Euler(n, witness, passes: false)),
                "That is not -1, so N is composite.",
            ];
        }

        EvidenceKind kind = method is SpecialFormMethod ? EvidenceKind.SpecialFormWitness : EvidenceKind.StrongWitness;
        return ProofExplanation.Evidence(n, new Compositeness(kind, witness));
    }
}
