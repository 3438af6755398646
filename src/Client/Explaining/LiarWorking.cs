using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of a count of liars. For a small number each base is tried as well.</summary>
internal static class LiarWorking
{
    // Trying this many bases takes under a second.
    private const int MostTriedBases = 100_000;

    public static IEnumerable<string> Lines(BaseMethod method, BigInteger n, Factorization factors, Liars liars)
    {
        string share = liars.Denominator > 1 ? $"1/{liars.Denominator}" : Show(liars.Numerator);
        string Gcd(PrimePower factor, BigInteger gcd) => $"gcd({Show(liars.Exponent)}, {Show(factor.Prime - 1)}) = {Show(gcd)}";
        List<string> lines =
        [
            $"N = {Product(factors)}",
            .. factors.Primes.Zip(liars.Gcds, Gcd),
            $"c = {share}, and {share} * {string.Join(" * ", liars.Gcds.Select(Show))} = {Show(liars.Count)}",
        ];
        if (n <= MostTriedBases)
        {
            int[] passing = [.. Enumerable.Range(1, (int)n - 1).Where(a => Passes(method, n, a))];
            RequireAgreement(passing.Length == liars.Count, $"{passing.Length} bases pass");
            lines.Add($"trying each base finds {string.Join(", ", Abridge(passing.Length, i => [$"{passing[i]}"], "base"))}");
        }

        return [.. Theorem(method), .. Indent(lines)];
    }

    private static string[] Theorem(BaseMethod method) => method switch
    {
        FermatMethod =>
            ["Theorem (Monier): the bases that pass number c = 1 times the product of gcd(N - 1, p - 1) over the primes p of N."],
        SolovayStrassenMethod =>
        [
            "Theorem (Monier): the bases that pass number c times the product of gcd((N - 1)/2, p - 1) over the primes p of N. Here c = 2",
            "if no p - 1 has fewer twos than N - 1; c = 1/2 if one has, for a p that divides N to an odd power; and else c = 1.",
        ],
        _ =>
        [
            "Theorem (Monier): with N - 1 = d*2^s and d odd, the bases that pass number c times the product of gcd(d, p - 1) over the",
            "k primes p of N. Here c = 1 + (2^(k*v) - 1)/(2^k - 1), where 2^v is the largest power of 2 that divides every p - 1.",
        ],
    };

    private static bool Passes(BaseMethod method, BigInteger n, BigInteger a) => method switch
    {
        FermatMethod => Big.ModPow(a, n - 1, n).IsOne,
        SolovayStrassenMethod => Big.Jacobi(a, n) is int symbol and not 0 && Big.ModPow(a, n >> 1, n) == Big.Mod(symbol, n),
        _ => PowerWorking.StrongPowers(n, a) is var powers && (powers[0].IsOne || powers[^1] == n - 1),
    };
}
