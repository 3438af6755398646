using System.CommandLine;
using Downrun.Client.Output;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;

namespace Downrun.Client.Explaining;

/// <summary>
/// What the explanations share. The kernels keep no intermediate values, so those that are shown are computed again,
/// from the very bases, curves and points that were used.
/// </summary>
internal static class Working
{
    // Above this, computing a value again would take a noticeable time.
    private const int MostWorkedBits = 4096;

    private const int MostListed = 24;
    private const int ListedAtEachEnd = 4;

    public static Option<bool> Explain { get; } = new("--explain")
    {
        Description = "Show the working: the theorem, the numbers put into it, and the conclusion.",
    };

    /// <summary>The lines go to standard error when standard output is for a program.</summary>
    public static void Print(IEnumerable<string> lines, bool isOutputTaken)
    {
        foreach (string line in lines.Append(""))
        {
            (isOutputTaken ? (Action<string>)Terminal.Note : Terminal.Result)(line);
        }
    }

    /// <summary>Whether the intermediate values modulo this number are shown.</summary>
    public static bool IsWorked(BigInteger n) => n.GetBitLength() <= MostWorkedBits;

    public static string Show(BigInteger value) => Display.Digits(value);

    /// <summary>A residue in [0, n), with n − 1 as −1.</summary>
    public static string Residue(BigInteger value, BigInteger n) => value == n - 1 && n > 2 ? "-1" : Show(value);

    public static IEnumerable<string> Indent(IEnumerable<string> lines) => lines.Select(line => $"  {line}");

    /// <summary>All items of a short list; of a long one both ends, and how many lie between. Only those shown are asked for.</summary>
    public static IEnumerable<string> Abridge(int count, Func<int, IEnumerable<string>> describe, string noun, int mostListed = MostListed)
    {
        int ends = Math.Min(ListedAtEachEnd, mostListed / 2);
        return count <= mostListed
            ? Enumerable.Range(0, count).SelectMany(describe)
            : Enumerable.Range(0, ends).SelectMany(describe)
                .Append($"... {Display.Count(count - (2 * ends), $"more {noun}")} ...")
                .Concat(Enumerable.Range(count - ends, ends).SelectMany(describe));
    }

    /// <summary>Such as 2^3 * 5.</summary>
    public static string Product(Factorization factors)
    {
        static string Power(PrimePower power) => Show(power.Prime) + (power.Exponent > 1 ? $"^{power.Exponent}" : "");
        string[] rest = factors.Unfactored.IsOne ? [] : [$"{Show(factors.Unfactored)} (not factored)"];
        return string.Join(" * ", factors.Primes.Select(Power).Concat(rest).DefaultIfEmpty("1"));
    }

    public static UserError Disagreement(string how) => UserError.CouldNotFinish($"the working does not arrive at the result: {how}");

    public static void RequireAgreement(bool agrees, string howNot)
    {
        if (!agrees)
        {
            throw Disagreement(howNot);
        }
    }

    public static IEnumerable<string> Factor(BigInteger n, BigInteger factor) =>
        [$"{Show(n)} = {Show(factor)} * {Show(n / factor)}, so it is composite."];
}
