using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of the tests that raise one base, or run one Lucas sequence, modulo N.</summary>
internal static class PowerWorking
{
    private const int MostTerms = 12;

    public static string[] StrongTheorem { get; } =
    [
        "Theorem (the strong test): write N - 1 = d*2^s with d odd. If N is a prime that does not divide a, then",
        "a^d = 1, or one of a^d, a^(2d), ..., a^(2^(s-1)*d) is -1 modulo N.",
    ];

    public static string SplitOf(BigInteger n, int sign)
    {
        var form = SpecialForm.Of(n, sign);
        return $"N {(sign > 0 ? '-' : '+')} 1 = {Show(form.K)} * 2^{form.Exponent}";
    }

    public static string Strong(BigInteger n, BigInteger a, bool passes)
    {
        if (!IsWorked(n))
        {
            return $"a = {Show(a)}: {(passes ? "a^d is 1, or -1 turns up" : "a^d is not 1, and -1 never turns up")}: {Outcome(passes)}";
        }

        List<BigInteger> powers = StrongPowers(n, a);
        string squares = powers.Count > 1 ? $", and squaring gives {Terms(powers[1..].ConvertAll(power => Residue(power, n)))}" : "";
        BigInteger root = powers.LastOrDefault(power => !power.IsOne);
        string lesson = !passes && Big.MulMod(root, root, n).IsOne
            ? $"; {Show(root)} is a square root of 1, so gcd({Show(root)} - 1, N) = {Show(Big.Gcd(root - 1, n))} is a factor"
            : SharedFactor(n, a);
        return $"a = {Show(a)}: a^d = {Residue(powers[0], n)}{squares}: {Outcome(passes)}{lesson}";
    }

    /// <summary>a^d and its squares, as far as the strong test looks at them.</summary>
    public static List<BigInteger> StrongPowers(BigInteger n, BigInteger a)
    {
        var form = SpecialForm.Of(n, 1);
        List<BigInteger> powers = [Big.ModPow(a, form.K, n)];
        while (powers.Count < form.Exponent && !powers[^1].IsOne && powers[^1] != n - 1)
        {
            powers.Add(Big.MulMod(powers[^1], powers[^1], n));
        }

        return powers;
    }

    public static string Fermat(BigInteger n, BigInteger a, bool passes) =>
        $"a = {Show(a)}: a^(N-1) {Power(a, n - 1, n, "1", passes)}: {Outcome(passes)}{SharedFactor(n, a)}";

    public static string SolovayStrassen(BigInteger n, BigInteger a, bool passes)
    {
        int symbol = Big.Jacobi(a, n);
        string power = symbol == 0 ? "" : $", and a^((N-1)/2) {Power(a, n >> 1, n, $"{symbol}", passes)}";
        return $"a = {Show(a)}: (a/N) = {symbol}{power}: {Outcome(passes)}{SharedFactor(n, a)}";
    }

    /// <summary>For an n that passes.</summary>
    public static IEnumerable<string> StrongLucas(BigInteger n)
    {
        yield return "Theorem (the strong Lucas test): write N + 1 = d*2^s with d odd. If N is prime and D = P^2 - 4Q has (D/N) = -1,";
        yield return "then the Lucas sequences have U_d = 0, or one of V_d, V_(2d), ..., V_(2^(s-1)*d) is 0 modulo N.";
        int discriminant = StrongTests.SelfridgeDiscriminant(n)!.Value, q = (1 - discriminant) / 4;
        yield return $"  The first of 5, -7, 9, -11, ... with (D/N) = -1 is D = {discriminant}, so P = 1 and Q = {q}; {SplitOf(n, -1)}";
        if (!IsWorked(n))
        {
            yield return "  One of these terms is 0: passes";
            yield break;
        }

        var form = SpecialForm.Of(n, -1);
        (BigInteger u, BigInteger v) = LucasSequence.Terms(1, q, form.K, n, CancellationToken.None);
        List<BigInteger> terms = [v];
        BigInteger powerOfQ = Big.ModPow(q, form.K, n);
        while (terms.Count < form.Exponent && !terms[^1].IsZero)
        {
            terms.Add(Big.Mod(Big.Multiply(terms[^1], terms[^1]) - (2 * powerOfQ), n));
            powerOfQ = Big.MulMod(powerOfQ, powerOfQ, n);
        }

        yield return u.IsZero ? "  U_d = 0: passes" : $"  U_d = {Show(u)}, and the V are {Terms(terms.ConvertAll(Show))}: passes";
    }

    /// <summary>The tests of Proth and Pépin.</summary>
    public static IEnumerable<string> Euler(BigInteger n, BigInteger a, bool passes) =>
        [FormOf(n, 1), $"a = {Show(a)} has (a/N) = {Big.Jacobi(a, n)}, and a^((N-1)/2) {Power(a, n >> 1, n, "-1", passes)} modulo N"];

    /// <summary>The tests of Lucas and Lehmer, and of Riesel.</summary>
    public static IEnumerable<string> Squarings(BigInteger n, BigInteger p, bool passes)
    {
        var form = SpecialForm.Of(n, -1);
        yield return FormOf(n, -1);
        if (!form.K.IsOne || p != 4)
        {
            (int below, int above) = (Big.Jacobi(p - 2, n), Big.Jacobi(p + 2, n));
            yield return $"P = {Show(p)} has (P-2 / N) = {below} and (P+2 / N) = {above}; s starts at V_k(P, 1)";
        }

        string rounds = $"in {form.Exponent - 2} rounds of s -> s^2 - 2";
        if (!IsWorked(n))
        {
            yield return $"{rounds}, s {(passes ? "ends" : "does not end")} at 0 modulo N";
            yield break;
        }

        List<BigInteger> terms = [LucasSequence.V(Big.Mod(p, n), form.K, n, CancellationToken.None)];
        while (terms.Count < form.Exponent - 1)
        {
            terms.Add(Big.Mod(Big.Multiply(terms[^1], terms[^1]) - 2, n));
        }

        yield return $"{rounds} modulo N, s = {Terms(terms.ConvertAll(Show))}";
    }

    private static string SharedFactor(BigInteger n, BigInteger a) =>
        Big.Gcd(a, n) is { IsOne: false } factor && factor < n ? $"; a and N share the factor {Show(factor)}" : "";

    private static string FormOf(BigInteger n, int sign)
    {
        var form = SpecialForm.Of(n, sign);
        return $"N = k*2^n {(sign > 0 ? '+' : '-')} 1 with k = {Show(form.K)} and n = {form.Exponent}";
    }

    private static string Power(BigInteger a, BigInteger exponent, BigInteger n, string wanted, bool isWanted) =>
        IsWorked(n) ? $"= {Residue(Big.ModPow(a, exponent, n), n)}" : isWanted ? $"= {wanted}" : $"is not {wanted}";

    private static string Terms(List<string> terms) => string.Join(", ", Abridge(terms.Count, i => [terms[i]], "term", MostTerms));

    private static string Outcome(bool passes) => passes ? "passes" : "fails";
}
