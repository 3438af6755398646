using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Hosting;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Parsing;

/// <summary>Divisors of N − 1 or N + 1 that the user knows.</summary>
internal static class FactorsOption
{
    // All are held at once. This is room for the neighbours of forty numbers of the greatest length.
    private const int MostBytes = 32 << 20;

    public static Option<string> Factors { get; } = new("--factors")
    {
        HelpName = "FILE",
        Description = "Known divisors of N-1 or N+1: a list, a product, or the output of a factoring program.",
    };

    /// <summary>The same option for <c>factor</c>.</summary>
    public static Option<string> OfNumber { get; } = new("--factors")
    {
        HelpName = "FILE",
        Description = "Known divisors: a list, a product, or the output of CADO-NFS, YAFU, msieve or GMP-ECM.",
    };

    /// <summary>Those that divide a neighbour of one of the numbers, in order and without repeats.</summary>
    public static BigInteger[] Read(ParseResult parsed, IReadOnlyList<InputNumber> numbers)
    {
        return parsed.GetValue(Factors) is string path ? ReadUseful(path, KeepStrays, "divides neither N-1 nor N+1") : [];

        // The numbers are computed one by one. A line that cannot be read may be the one that the factors belong to.
        void KeepStrays(List<InputNumber> strays)
        {
            foreach (InputNumber number in numbers.TakeWhile(_ => strays.Count > 0))
            {
                strays.RemoveAll(factor => number.Error is not null || ProofFields.DividesNeighbour(factor.Value, number.Value));
            }
        }
    }

    /// <summary>Those that divide the number.</summary>
    public static BigInteger[] ReadDivisors(ParseResult parsed, BigInteger n) => parsed.GetValue(OfNumber) is string path
        ? ReadUseful(path, all => all.RemoveAll(factor => factor.Value > 0 && Big.Mod(n, factor.Value).IsZero), "does not divide N")
        : [];

    /// <summary>A file may serve other numbers too, so strays are only noted. One that holds nothing else is the wrong file.</summary>
    /// <param name="keepStrays">Takes the useful factors out of a list.</param>
    private static BigInteger[] ReadUseful(string path, Action<List<InputNumber>> keepStrays, string fault)
    {
        List<InputNumber> all = ReadDistinct(path).FindAll(factor => !factor.Value.IsOne), strays = [.. all];
        keepStrays(strays);
        if (strays is [InputNumber first, ..])
        {
            string message = $"{NumberSource.PlaceOf(path, first)}: {Display.Number(first.Value)} {fault}";
            if (strays.Count == all.Count)
            {
                throw UserError.BadInput(message);
            }

            Terminal.Note($"{message}; {strays.Count} of {Display.Count(all.Count, "factor")} passed over.");
        }

        return [.. all.Select(factor => factor.Value).Except(strays.Select(factor => factor.Value)).Order()];
    }

    private static List<InputNumber> ReadDistinct(string path)
    {
        Dictionary<BigInteger, InputNumber> factors = [];
        long bytes = 0;
        foreach (InputNumber factor in NumberSource.ReadFile(path, stream => FactorFile.Read(stream, CsvRows.Read)))
        {
            bytes += factors.TryAdd(factor.Value, factor) ? factor.Value.GetByteCount() : 0;
            if (factor.Error is not null || bytes > MostBytes)
            {
                string error = factor.Error ?? $"the factors take more than {MostBytes >> 20} MB together, which is the limit";
                throw UserError.BadInput($"{NumberSource.PlaceOf(path, factor)}: {error}");
            }
        }

        return [.. factors.Values];
    }
}
