using System.CommandLine;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Parsing;

/// <summary><c>--bases</c>: numbers and ranges, with commas between them.</summary>
internal static class BasesOption
{
    // They are stored with the job.
    private const int MostBases = 100_000;

    public static Option<string[]> Bases { get; } = new("--bases")
    {
        HelpName = "A,B..C,...",
        Description = "Bases for fermat, solovay-strassen and miller-rabin. Pocklington and proth try them before their own.",
    };

    public static BigInteger[] Read(ParseResult parsed)
    {
        IEnumerable<string> items = (parsed.GetValue(Bases) ?? []).SelectMany(list => list.Split(','));
        BigInteger[] bases = [.. items.SelectMany(ReadRange).Take(MostBases + 1)];
        return bases.Length <= MostBases ? bases : throw UserError.BadInput($"{Bases.Name} takes at most {MostBases} bases");
    }

    private static IEnumerable<BigInteger> ReadRange(string text)
    {
        BigInteger[] ends = Array.ConvertAll(text.Split("..", 2), ReadBase);
        if (ends[0] > ends[^1])
        {
            throw UserError.BadInput($"{Bases.Name}: the range '{text}' ends before it starts");
        }

        for (BigInteger a = ends[0]; a <= ends[^1]; a++)
        {
            yield return a;
        }
    }

    private static BigInteger ReadBase(string text)
    {
        try
        {
            return NumberExpression.ParseSigned(text);
        }
        catch (InputException failure)
        {
            throw UserError.BadInput($"{Bases.Name}: {failure.Message}");
        }
    }
}
