using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Tests.Reading;

/// <summary>
/// Every digit is accounted for. A generated file's numbers are each read whole, or stand on a line with an error, or the file is
/// refused; and nothing else in it gets a value.
/// </summary>
public class AccountingTests
{
    private static readonly string[] Titles = ["", "", "Candidates\n", "# found on 2024-01-05, run 17\n", "My primes of 2024\n\n"];
    private static readonly string[] Separators = [",", ", ", ";", "; ", "\t", " ", "   ", " | "];
    private static readonly string[] Brackets =
        ["{0}", "{0}", "[{0}]", "({0})", "{{{0}}}", "v = [{0}];", "[{0}],", "found: [{0}]", "<{0}>"];
    private static readonly string[] Quotes = ["{0}", "{0}", "{0}", "\"{0}\"", "'{0}'"];

    private static readonly string[] Verdicts =
    [
        "", " is 3-PRP! (0.0004s+0.0001s)", " is composite: RES64: [5274636D41A8D028] (1.2s+0.1s)", " has factors: 13",
        " is prime! (39 decimal digits, P = 3)  Time : 2.125 ms.", " is not prime.  RES64: 5274636D41A8D028  Time : 1.250 ms.",
    ];

    [Theory]
    [InlineData("rows")]
    [InlineData("indexed")]
    [InlineData("log")]
    public void No_number_is_lost_cut_or_invented(string kind)
    {
        int whole = 0;
        for (int seed = 0; seed < 3000; seed++)
        {
            (string text, (int Line, BigInteger Value)[] planted) = Generate(kind, new Random(seed));
            InputNumber[] read = ReadOrRefuse(text);
            int firstFault = read.Where(number => number.Error is not null).Min(number => number.Line) ?? int.MaxValue;
            List<BigInteger> values = [.. read.Where(number => number.Error is null).Select(number => number.Value)];

            // An error may stand for lines that belong together, and names the first.
            bool isLost = read.Length > 0 && planted.Any(number => !values.Contains(number.Value) && number.Line < firstFault);
            bool isInvented = values.Except(planted.Select(number => number.Value)).Any();
            Assert.False(isLost || isInvented, $"Seed {seed} read {string.Join('|', values)} in:\n{text}");
            whole += values.SequenceEqual(planted.Select(number => number.Value)) ? 1 : 0;
        }

        // Refusing everything would hold the rule too.
        Assert.InRange(whole, kind == "rows" ? 600 : 1500, 3000);
    }

    private static InputNumber[] ReadOrRefuse(string text)
    {
        try
        {
            return [.. Files.Read(text).Numbers];
        }
        catch (InputException)
        {
            return [];
        }
    }

    private static (string Text, (int Line, BigInteger Value)[] Planted) Generate(string kind, Random random)
    {
        string Pick(string[] choices) => choices[random.Next(choices.Length)];
        string Fill(string pattern, string value) => string.Format(null, pattern, value);

        (string text, string separator, string brackets, string quotes) = (Pick(Titles), Pick(Separators), Pick(Brackets), Pick(Quotes));
        (int rows, int cells, int digits) = (random.Next(1, 7), kind == "rows" ? random.Next(1, 4) : 1, random.Next(3, 15));
        text += kind == "indexed" ? $"n{separator}value\n" : "";
        List<(int, BigInteger)> planted = [];
        for (int row = 1; row <= rows; row++)
        {
            string[] numbers = [.. Enumerable.Range(0, cells).Select(_ => Draw(random, digits))];
            planted.AddRange(numbers.Select(number => (text.Count('\n') + 1, NumberExpression.Parse(number))));
            string joined = string.Join(separator, numbers.Select(number => Fill(quotes, number)));
            text += kind switch
            {
                "rows" => Fill(brackets, joined),
                "indexed" => $"{row}{separator}{joined}",
                _ => numbers[0] + Pick(Verdicts),
            };
            text += random.Next(8) == 0 ? " // checked 2 times\n" : "\n";
        }

        return (text, [.. planted]);
    }

    private static string Draw(Random random, int digits)
    {
        long least = (long)Math.Pow(10, digits - 1);
        long value = random.NextInt64(least, 10 * least);
        return random.Next(6) == 0 ? $"{value}*2^{random.Next(2, 40)}+1" : $"{value}";
    }
}
