using System.Text;
using Downrun.Hosting;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using static Downrun.Client.Tests.Reading.Files;

namespace Downrun.Client.Tests.Reading;

/// <summary>What programs print: lists in brackets, logs, JSON and factorisations.</summary>
public class FormatTests
{
    [Theory]
    [InlineData("[15, 7, 21]", "15|7|21")]
    [InlineData("(5, 7, 11)", "5|7|11")]
    [InlineData("[1,101]", "1|101")]
    [InlineData("%3 = [2^5-1, Phi(3,10)]~", "31|111")]
    [InlineData("Primes\nv =\n{101,\n '103',\n \"1,009\",\n};", "101|103|1009")]
    [InlineData("[101 103 107]", "101|103|107")]
    [InlineData("[101; 103]", "101|103")]
    [InlineData("[[\"a\", 101], [\"b\", 103]]", "101|103")]
    [InlineData("[101,\n10\n3, 107]", "101|line 2|107")]
    [InlineData("[1,000,003]", "1|line 1|line 1")]
    [InlineData("(1,000,003)", "1000003")]
    [InlineData("(2^5+1)/3\n(7)", "11|7")]
    [InlineData("[101, 103]\n107", "101|103|line 2")]
    [InlineData("[101, 103,\n107", "line 1")]
    [InlineData("[2305843009213694000, 2305843009213693951, \"2305843009213694000\"]", "line 1|2305843009213693951|2305843009213694000")]
    [InlineData("503# -659 is 3-PRP! (0.1s+0.0s)", "503#-659")]
    [InlineData("Primality testing 2^5-1 [N+1, Brillhart-Lehmer-Selfridge]\nRunning N+1 test\n2^5-1 is prime! (0.1s+0.0s)", "31")]
    [InlineData("F(11) is 3-PRP!\n3.2^5+1\n10^3/7 has factors: 2\n2^3^2+1 is composite: RES64: [0A]", "89|97|142|line 4")]
    [InlineData("3*2^2-1 = 11 is prime! (trial divisions)\n3*2^3-1 = 11 is prime!\n5*2^3-1 has a small factor : 3 !!", "11|line 2|39")]
    [InlineData("2^2^3+1 is a probable prime (3 digits)\n2 189 is prime", "257|line 2")]
    [InlineData("67# -101\n67# +89", "67#-101|67#+89")]
    [InlineData("{\"digits\":2,\"number\":\"31\"}\n{\"line\":2,\"error\":\"x\"}\n{\"digits\":1,\"num", "31|line 2|line 3")]
    [InlineData("[{\"number\": 7}, {\"number\": 1, \"prime\": 101}]", "7|line 1")]
    [InlineData("# saved\n```json\n{\"digits\":1,\"name\":\"a #1\",\"number\":\"7\"}\n```", "7")]
    [InlineData("7\u00A0is\u00A0prime!\n11\0 is prime!", "7|line 2")]
    [InlineData("p=\n101\n\nq =\n\n103", "101|103")]
    [InlineData("prp = 2^5-1\nfactor=7", "31|7")]
    [InlineData("1000003<7>\n1000003<8>\n(10^19-1)/9<19>", "1000003|line 2|1111111111111111111")]
    public void Each_number_is_read_or_its_line_is_named(string text, string expected)
    {
        IEnumerable<string> values = expected.Split('|').Select(part => part[0] == 'l' ? part : $"{NumberExpression.Parse(part)}");
        Assert.Equal(string.Join('|', values), Describe(Read(text)));
    }

    [Theory]
    [InlineData("(5, 7, 11)\n(11, 13, 17)", null, "--column")]
    [InlineData("[(2, 3), (3, 7)]", null, "--column")]
    [InlineData("(101,103)", null, "--layout list")]
    [InlineData("503# -659 is 3-PRP!", "1", "a log of results")]
    [InlineData("ABC $a*2^$b+1\n2 189", "all", "a sieve file")]
    public void An_unclear_file_or_a_misplaced_column_is_refused(string text, string? column, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text, column)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("(5, 7, 11)\n(11, 13, 17)", "2", "7|13")]
    [InlineData("[2, 3; 5, 7]", "all", "2|3|5|7")]
    [InlineData("{\"number\": 1, \"prime\": 101}", "prime", "101")]
    public void A_column_is_picked_from_brackets_and_objects(string text, string column, string expected) =>
        Assert.Equal(expected, Describe(Read(text, column)));

    [Theory]
    [InlineData("p = 2^5 - 1", "p", "2^5 - 1")]
    [InlineData("p=\n0x1F", "p", "0x1F")]
    [InlineData("ABC $a.2^$b-1\n1 5", null, "1*2^5-1")]
    [InlineData("name,value,note\nsmall,M5,fine", "small", "M5")]
    [InlineData("small 2^5-1\nlarge 2^7-1", "small", "2^5-1")]
    [InlineData("{\"digits\":2,\"expression\":\"M5\",\"name\":\"p\",\"number\":\"31\"}", "p", "M5")]
    [InlineData("{\"digits\":2,\"expression\":\"M7\",\"number\":\"31\"}", null, "31")]
    public void A_number_keeps_its_name_and_its_expression(string text, string? name, string expression)
    {
        InputNumber number = Read(text).Numbers[0];
        Assert.Equal((31, name, expression), ((int)number.Value, number.Name, number.Expression));
    }

    [Theory]
    [InlineData("19 19 17 19 18 19", true)]
    [InlineData("19 19 4 19 19", true)]
    [InlineData("60 60 59 60 60 60 58 60", true)]
    [InlineData("20 30 50 50", true)]
    [InlineData("70 70 12 70 70 31", false)]
    [InlineData("70 69 70 69", false)]
    public void Lines_of_nearly_one_width_are_a_list_unless_they_look_like_wrapped_numbers(string widths, bool isList)
    {
        string[] lines = [.. widths.Split(' ').Select(width => new string('8', (int)NumberExpression.Parse(width)))];
        Assert.Equal(isList ? string.Join('|', lines) : "line 1", Describe(Read(string.Join('\n', lines))));
    }

    [Theory]
    [InlineData("2 * 1000003 * 1000033", "2|1000003|1000033")]
    [InlineData("N = 2^3 \u00D7 1000003^2", "2|1000003")]
    [InlineData("24 = 2\u00B3*3", "2|3")]
    [InlineData("3 \u00B7 (2^31+1)/3<9> \u00B7 1000003<7>^2", "3|715827883|1000003")]
    [InlineData("3*2^5+1\n(10^3-1)/9\n1 000 003", "97|111|1000003")]
    [InlineData("12: 2 2 3", "2|2|3")]
    [InlineData("Mon Jan  4 2027  factoring 2000006\nMon Jan  4 2027  p1 factor: 2\nprp7 factor: 1000003", "2|1000003")]
    [InlineData("GMP-ECM 7.0.5 [ECM]\nInput number is 10403 (5 digits)\nFound prime factor of 3 digits: 101\n"
        + "Prime cofactor 103 has 3 digits", "101|103")]
    [InlineData("Info:Square Root: Starting\nInfo:Complete Factorization / Discrete logarithm: Total cpu 12 3\n101 103", "101|103")]
    [InlineData("1000003 10000019", "1000003|10000019")]
    [InlineData("***factors found***\nP1 = 2\nP7 = 1000003\nans = 1", "2|1000003")]
    [InlineData("{\"id\":\"11\",\"status\":\"FF\",\"factors\":[[\"2\",2],[\"1000003\",1]]}", "2|1000003")]
    [InlineData("{\"factors\":[\"2\",\"1000003\"],\"remaining\":\"1\"}", "2|1000003")]
    [InlineData("[(2, 3),\n (1000003, 1)]", "2|1000003")]
    [InlineData("[2, 3; 1000003, 1]", "2|1000003")]
    [InlineData("%1 = \n[      2 3]\n\n[1000003 1]", "2|1000003")]
    [InlineData("Mat([1000003, 1])", "1000003")]
    [InlineData("{2: 3, 1000003: 1}", "2|1000003")]
    [InlineData("[2, 3, 1000003]", "2|3|1000003")]
    [InlineData("2,3\n1000003,1", "2|1000003")]
    public void Factors_are_read_as_programs_print_them(string text, string expected) =>
        Assert.Equal(expected, Describe(FactorFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), CsvRows.Read)));
}
