using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Certificates;

/// <summary>
/// A Coq file for Coqprime's <c>Pocklington_refl</c>: a lemma for each step, smallest first, and then the theorem. All that varies
/// in it is printed from integers, so no text of a user's can become code.
/// </summary>
internal static class CoqWriter
{
    public const string FirstLine = "(* A proof of primality from Downrun. coqc checks it, with the Coqprime library. *)";

    private const string Imports = """
        From Coq Require Import ZArith Znumtheory List.
        From Coqprime Require Import Pock.
        Import ListNotations.
        Local Open Scope positive_scope.
        """;

    public static void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text)
    {
        List<ProofStep> smallestFirst = [.. CoqSteps.Needed(number, steps).OrderBy(step => step.N)];
        Dictionary<BigInteger, string> lemmas = new() { [2] = "prime_2" };
        foreach (ProofStep step in smallestFirst)
        {
            lemmas[step.N] = $"step_{lemmas.Count}";
        }

        text.WriteLine(FirstLine);
        text.WriteLine(Imports.ReplaceLineEndings("\n"));
        foreach (ProofStep step in smallestFirst)
        {
            IEnumerable<string> premises = step.RestsOn.Select(prime => $"Proof_certif _ {lemmas[prime]}");
            text.WriteLine();
            text.WriteLine($"Local Lemma {lemmas[step.N]} : prime {Digits(step.N)}.");
            text.WriteLine("Proof.");
            text.WriteLine($"  apply (Pocklington_refl ({Term(step)})");
            text.WriteLine($"    [{string.Join("; ", premises)}]).");
            text.WriteLine("  vm_cast_no_check (eq_refl true).");
            text.WriteLine("Qed.");
        }

        text.WriteLine();
        text.WriteLine(Theorem(number));
        text.WriteLine($"Proof. exact {lemmas[number]}. Qed.");
    }

    public static string Theorem(BigInteger number) => $"Theorem is_prime : Znumtheory.prime {Digits(number)}.";

    private static string Term(ProofStep step) => step switch
    {
        EllipticStep curve =>
            $"Ell_certif {Digits(curve.N, curve.S)} [({Digits(curve.Q)}, 1)] {Digits(curve.A, curve.B, curve.X, curve.Y)}",
        NMinusOneStep minus => PocklingtonTerm(minus),
        _ => $"Lucas_certif {Digits(step.N, step.N.GetBitLength())}",
    };

    /// <summary>With N − 1 = F·(2F·s + r), the last argument shows that r² − 8s, if it is positive, is no square.</summary>
    private static string PocklingtonTerm(NMinusOneStep step)
    {
        BigInteger f = SizeConditions.FactoredPart(step.N - 1, step.RestsOn)!.Value;
        (BigInteger s, BigInteger r) = Big.DivRem((step.N - 1) / f, 2 * f);
        BigInteger root = s.IsZero ? 1 : Big.Sqrt(BigInteger.Max((r * r) - (8 * s), 1));
        IEnumerable<string> powers = step.RestsOn.Select(prime => $"({Digits(prime)}, {Big.RemoveFactor(step.N - 1, prime).Exponent})");
        return $"Pock_certif {Digits(step.N, step.Factors[0].Base)} [{string.Join("; ", powers)}] {Digits(root)}";
    }

    private static string Digits(params BigInteger[] values) => string.Join(' ', Array.ConvertAll(values, Big.ToDecimal));
}
