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

    /// <summary>In order and without repeats. Each must divide a neighbour of one of the numbers, which catches slips of the pen.</summary>
    public static BigInteger[] Read(ParseResult parsed, IReadOnlyList<InputNumber> numbers)
    {
        if (parsed.GetValue(Factors) is not string path)
        {
            return [];
        }

        List<InputNumber> unmatched = ReadDistinct(path);
        BigInteger[] factors = [.. unmatched.Select(factor => factor.Value).Where(factor => !factor.IsOne).Order()];
        foreach (InputNumber number in numbers.TakeWhile(_ => unmatched.Count > 0))
        {
            // A line that cannot be read may be the number that they belong to, and gets its own error.
            unmatched.RemoveAll(factor => number.Error is not null || ProofFields.DividesNeighbour(factor.Value, number.Value));
        }

        return unmatched is [InputNumber stray, ..]
            ? throw UserError.BadInput($"{NumberSource.PlaceOf(path, stray)}: {Display.Number(stray.Value)} divides neither N-1 nor N+1")
            : factors;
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
