using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Tests.Reading;

public class SieveFileTests
{
    [Theory]
    [InlineData("ABC $a*2^$b-1 // sieved to 1000\n3 103\n5\t148\n\n7 177\n", "3*2^103-1", "5*2^148-1", "7*2^177-1")]
    [InlineData("\uFEFFABC $a*$b^$c$d\r\n3 5 20 -2\r\n4 3 9 +1\r\n", "3*5^20-2", "4*3^9+1")]
    [InlineData("ABC $a.97#+-1\n500010\n", "500010*97#-1")]
    [InlineData("ABC $a#$b\n11 +1\n13 -1", "11#+1", "13#-1")]
    [InlineData("ABC $a # + 1 // spaced\n11", "11#+1")]
    [InlineData("ABC3*$a^$b+1\n2 189", "3*2^189+1")]
    [InlineData("ABC2*$a+1\n5", "11")]
    [InlineData("ABC F($a)+U($a)*V($a)\n12", "144+6*46")]
    [InlineData("ABC 10^$a/7\n3", "142")]
    [InlineData("My candidates\nABC p($a)#+1\n5", "2311")]
    [InlineData("ABC Phi($a,$b)\n3 100\n", "10101")]
    [InlineData("ABCD 3*2^$a+1 [189] // Sieved to 1000\n12\n8\n", "3*2^189+1", "3*2^201+1", "3*2^209+1")]
    [InlineData("ABCD $a*2^$b+1 [5 60]\n0 8\n2 -27\nABCD 9*2^$a-1 [3]\n4", "5*2^60+1", "5*2^68+1", "7*2^41+1", "9*2^3-1", "9*2^7-1")]
    [InlineData("ABCD 2^$a$b [10 -1]\n1 2\n", "2^10-1", "2^11+1")]
    [InlineData("1000000:M:1:2:258\n3 103\n5 148\n", "3*2^103-1", "5*2^148-1")]
    [InlineData("99991:P:0:11:1\n4 7\n", "4*11^7+1")]
    [InlineData("99991:P:0:10\n4 7\n", "4*10^7+1")]
    [InlineData("99991:M:5:2:66\n4 31\n", "4*31#-1")]
    [InlineData("ABC $a*2^$b+1 & $a*2^$b-1\n3 5\n", "97", "95")]
    [InlineData("ABCD $a*2^5-1|$a*2^6-1 [3]\n2\n", "95", "191", "159", "319")]
    [InlineData("99991:T:0:2:3\n3 5\n", "97", "95")]
    [InlineData("99991:S:0:11:10\n3 5\n", "3*11^5-1", "3*11^6-1")]
    [InlineData("99991:S:0:11:1034\n3 5\n", "3*11^5-1", "6*11^5-1")]
    [InlineData("99991:C:5:2:69\n3 5\n", "91", "181")]
    [InlineData("99991:B:0:2:15\n3 5\n", "97", "95", "193", "191")]
    [InlineData("99991:J:3:2:11\n3 5\n", "97", "95", "191")]
    [InlineData("99991:1:4:2:42\n3 5\n", "47", "95", "191", "383")]
    [InlineData("99991:2:3:2:85\n3 5\n", "91", "181", "361")]
    public void Each_row_gives_the_number_that_the_header_describes(string file, params string[] numbers)
    {
        var expected = numbers.Select(number => (NumberExpression.Parse(number), (string)null));
        Assert.Equal(expected, Read(file).Select(read => (read.Value, read.Error)));
    }

    [Theory]
    [InlineData("ABC2 $a*2^$b+1\na: from 1 to 9\nb: from 5 to 6\n", "ABC2")]
    [InlineData("ABC $a*2^$b+1 &\n3 5\n", "line 1")]
    [InlineData("ABC $a^2^$b+1\n10 3\n", "parentheses")]
    [InlineData("ABC 3*2^n+1\n189\n", "no $a")]
    [InlineData("\"ABC $a*2^$b+1\"\n2 189\n", "must start its line")]
    [InlineData("CC 1,3,$a*2^40-1\n2337\n", "CC format")]
    [InlineData("DECIMAL 2645751311\n3\n", "DECIMAL format")]
    [InlineData("99991:p:0:2:1\n3 5\n", "NewPGen's header")]
    [InlineData("PRP=67\n", "worktodo")]
    [InlineData("[Worker #1]\nTest=N/A,523,60,1\n", "worktodo")]
    [InlineData("ABC $a*2^$b+\n3 5\n", "line 1")]
    [InlineData("ABCD 3*2^$a+1\n3\n", "[189]")]
    [InlineData("99991:Y:3:2:29\n3 5\n", "lucky")]
    [InlineData("99991:T:5:2:195\n3 5\n", "mask 195")]
    [InlineData("99991:1:0:2:42\n3 5\n", "chains of 3")]
    [InlineData("99991:1:3:3:1066\n3 5\n", "differently")]
    [InlineData("99991:P:0:2:2\n3 5\n", "mask 2")]
    [InlineData("99991:P:5:2:321\n3 5\n", "mask 321")]
    [InlineData("pmin=1000\n3*2^n+1\n189\n201\n", "srsieve")]
    [InlineData("ABC $a+1\n", "no number")]
    public void Another_kind_is_refused_by_name(string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(file)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("ABC $a*2^$b+1\n3\n3 5 7\n3 x\n3 5\n", "2 3 4")]
    [InlineData("97\nABC $a+1\n6\n", "1")]
    [InlineData("ABCD $a+1 [6]\n4\n2 2\n2\nABCD $a+1 [16]\n2\n", "3 4")]
    [InlineData("ABCD $a+1 []\n4\n", "1 2")]
    public void A_bad_row_is_named_and_spoils_only_what_builds_on_it(string file, string badLines) =>
        Assert.Equal(badLines, string.Join(' ', Read(file).Where(number => number.Error is not null).Select(number => number.Line)));

    [Fact]
    public void Hex_digits_are_no_header() => Assert.Equal(
        NumberExpression.Parse("0xABCD0123ABCD0123"), Assert.Single(Read("ABCD0123 ABCD0123\n")).Value);

    private static InputNumber[] Read(string file) => [.. Files.Read(file).Numbers];
}
