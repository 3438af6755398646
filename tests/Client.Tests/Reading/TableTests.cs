using System.Text;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using static Downrun.Client.Tests.Reading.Files;

namespace Downrun.Client.Tests.Reading;

/// <summary>Lists and tables as people save them give their numbers, or a message that names the cause.</summary>
public class TableTests
{
    [Theory]
    [InlineData("1 101\n2 103\n3 107", "101|103|107")]
    [InlineData("n,p\n1,101\n2,103", "101|103")]
    [InlineData(",p\n0,101\n1,103", "101|103")]
    [InlineData("Rank;p;note\n7;101;2nd\n8;103;0.5 s", "101|103")]
    [InlineData("Primes above 1,000\nname,p\na,1009", "1009")]
    [InlineData("# n a(n)\n0 2\n1 3\n2 1000003\n3 2^31 - 1", "2|3|1000003|2147483647")]
    [InlineData("26 101\n27 103", "101|103")]
    [InlineData("101;1\n103;2", "101|103")]
    [InlineData("1\t101\n2\t103", "101|103")]
    [InlineData("1\u00A0101\n2\u00A0103", "101|103")]
    [InlineData("name,p\na,101\nb,103\nTotal,204", "101|103")]
    [InlineData("```csv\nReport\n\"\"\nvalue\n101\n\"\"\n```", "101")]
    [InlineData("```\n1 101\n2 103\n```", "101|103")]
    [InlineData("1 1000003", "1000003")]
    [InlineData("sep=;\nname;value\na,b;101", "101")]
    [InlineData("Report of 2024,,\n,,\nname,value,\n\"Smith, J\",\"1,000,003\",\n,,\n\"two\nlines\",103,", "1000003|103")]
    [InlineData("alpha,101\nbeta,103", "101|103")]
    [InlineData("alpha,101", "101")]
    [InlineData("alpha 1009\nb 1013\nc 1019", "1009|1013|1019")]
    [InlineData("101,\n103,\n107", "101|103|107")]
    [InlineData("found;seconds;p\n2024-01-05;0,35;101\n5/1/2024;1,5;103", "101|103")]
    [InlineData("url,p\nhttp://example.org/a,101\nitem #3,103 # checked\n# a \"comment,\"\n// another\nx,107", "101|103|107")]
    [InlineData("| n | p |\n|---|---|\n| 1 | 101 |\n| 2 | 103 |", "101|103")]
    [InlineData("n,p\n1,=\"1000000000000000003\"\n2,'103\n3,107.0", "1000000000000000003|103|107")]
    [InlineData("n,p\n1,101\nn,p\n2,103", "101|103")]
    [InlineData("Candidates\nExported 2024-01-05\n\nvalue\n\"101\"\n\"1,009\"", "101|1009")]
    [InlineData("1,009\n2,003\n3,001", "1009|2003|3001")]
    [InlineData("997\n1,103\n1,000,003", "997|1103|1000003")]
    [InlineData("2^31 - 1\n2^5 -1\np = 7;", "2147483647|31|7")]
    [InlineData("Primes of 2024\n10\\\n09", "1009")]
    [InlineData("100 small primes\n2 // even\n// odd\n3// too", "2|3")]
    public void Reads_without_an_option(string text, string expected)
    {
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            foreach (string lineEnd in (string[])["\n", "\r\n", "\r"])
            {
                Assert.Equal(expected, Describe(Read([.. encoding.Preamble, .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))])));
            }
        }
    }

    [Theory]
    [InlineData("bits,modulus\n7,101\n9,257", "Modulus", "101|257")]
    [InlineData("bits,modulus\n7,101\n9,257", "1", "7|9")]
    [InlineData("p1,p2\n7,101\n9,257", "2", "101|257")]
    [InlineData("p,q\n101,103\n107,", "all", "101|103|107")]
    [InlineData("Year,2024\nbits,p\n7,101", "p", "101")]
    [InlineData("# bits p\n7 101\n9 257", "p", "101|257")]
    [InlineData("#,p\n5,101\n9,257", "p", "101|257")]
    [InlineData("\t101\n\t103", "2", "101|103")]
    [InlineData("prime\n1,000,003\n101", "prime", "1000003|101")]
    [InlineData("1009,2\n1013,2,3,5\n1019,7", "1", "1009|1013|1019")]
    [InlineData("Some primes above 3,000\n(the 2nd is 3011)\n3001 3011 3019\n3023 3037 3041", "all", "3001|3011|3019|3023|3037|3041")]
    [InlineData("101\n103", "1", "101|103")]
    [InlineData("1,103\n1,109", "2", "103|109")]
    [InlineData("name,p\na,1,000,003\nb,101", "p", "line 2|101")]
    [InlineData("name,bits,p\nSmith, J,7,101\nb,7,103", "3", "line 2|103")]
    public void Reads_the_column_that_is_named(string text, string column, string expected) =>
        Assert.Equal(expected, Describe(Read(text, column)));

    [Theory]
    [InlineData("bits,modulus\n7,101\n9,257", null, "2 ('modulus'); give --column")]
    [InlineData("2,131\n3,137", null, "--layout list for one number a line, or --column")]
    [InlineData("10,111\n12,101", null, "--layout list for one number a line, or --column")]
    [InlineData("Primes of 2024\n1 103\n1 109", null, "--layout list")]
    [InlineData("2 189", null, "--layout list")]
    [InlineData("candidate,smallest factor\n33,3\n34,2\n35,5", null, "--column")]
    [InlineData("# candidate,factor\n33,3\n34,2\n35,5", null, "--column")]
    [InlineData("candidate smallest factor\n33 3\n34 2\n35 5", null, "--column")]
    [InlineData("factor;candidate\n3;33\n2;34\n5;35", null, "--column")]
    [InlineData("found: [15, 7, 21] today", null, "--column")]
    [InlineData("p=15,7\np=21,11", null, "--column")]
    [InlineData("1,101\n2,103\n5,1009", null, "--column")]
    [InlineData("101,103\n107,109", null, "--layout list")]
    [InlineData("1,1000003x\n2,1000033x", null, "--column")]
    [InlineData("Primes, sorted\n1,103\n1,109", null, "--layout list")]
    [InlineData("n,p\n1,\n2,", null, "--column")]
    [InlineData("a,b\n1,2", "c", "names 'a', 'b'")]
    [InlineData("a,a\n1,2", "a", "2 columns")]
    [InlineData("a,b\n1,2", "3", "no column 3")]
    [InlineData("a,b\n1,2", "0", "counts from 1")]
    [InlineData("PK\u0003\u0004", null, "save the sheet as CSV")]
    public void Refuses_a_table_that_is_unclear(string text, string? column, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(text, column)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("1,101\n2,1.00E+12\n3,107", 2, "rounded")]
    [InlineData("1;101\n2;1,00E+12\n3;107", 2, "rounded")]
    [InlineData("1,101\n2,12345678901234500000\n3,107", 2, "rounded")]
    [InlineData("101\n1.00E+12\n107", 2, "rounded")]
    [InlineData("1,101\n2,#N/A\n3,107", 2, "error cell")]
    [InlineData("1 101\n2 #DIV/0!\n3 107", 2, "error cell")]
    [InlineData("101,a\n#DIV/0!,b\n107,c", 2, "error cell")]
    [InlineData("#WERT!\n101\n107", 1, "error cell")]
    [InlineData("Err:502\n101\n107", 1, "error cell")]
    [InlineData("101\n2024-01-05\n107", 2, "date")]
    [InlineData("1;101\n103\n3;107", 2, "ends before column 2")]
    [InlineData("name,p\na,NaN\nb,101\nc,107", 2, "not 'N'")]
    [InlineData("a,1O3\nb,101\nc,107", 1, "not 'O'")]
    [InlineData("a,101\nb,107\nc,seven", 3, "not 's'")]
    [InlineData("101,a\n107,b\n109,\"c\n113,d", 3, "quote")]
    [InlineData("a,101\nb,107\nc,\nd,\n109,113", 5, "column 1")]
    [InlineData("101\n107\n1,103", 3, "--layout list")]
    [InlineData("101\n11 #+1\n107", 2, "primorial")]
    [InlineData("101\n3*2^5+-1\n107", 2, "both signs")]
    [InlineData("101\n1\uFFFD009\n107", 2, "save the file as UTF-8")]
    [InlineData("101\n107\n1\03", 3, "save the file as UTF-8")]
    [InlineData("Q67\n101\n107", 1, "not 'Q'")]
    [InlineData("prime: 1000003\n101\n107", 1, "not 'p'")]
    [InlineData("1000003 checked twice\n101\n107", 1, "not 'c'")]
    [InlineData("2^31-1 checked twice\n101\n107", 1, "not 'c'")]
    [InlineData("two^31-1\n101\n107", 1, "not 't'")]
    [InlineData("100//7\n101\n107", 1, "not '/'")]
    public void No_line_vanishes(string text, int line, string cause)
    {
        InputNumber[] numbers = [.. Read(text).Numbers];
        Assert.Equal([101, 107], numbers.Where(number => number.Error is null).Select(number => (int)number.Value));
        InputNumber failed = Assert.Single(numbers, number => number.Error is not null);
        Assert.Equal(line, failed.Line);
        Assert.Contains(cause, failed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_keep_their_line_numbers_and_those_passed_over_are_named()
    {
        NumberFile file = Read("Title\n\nname,p\n\"a\n\nb\",101\n# note\nc,\n\nd,103\n");
        Assert.Equal([4, 10], file.Numbers.Select(number => number.Line));
        Assert.Equal([1, 3, 8], file.SkippedLines);
    }

    [Theory]
    [InlineData(20, 10, 1, true)]
    [InlineData(20, 9, 1, false)]
    [InlineData(20, 10, 5, false)]
    [InlineData(161, 2, 4, true)]
    [InlineData(160, 2, 1, false)]
    public void Lines_of_one_size_are_a_list_where_one_number_would_be_absurd(int digits, int lines, int ending, bool isList)
    {
        NumberFile file = Read(string.Join('\n', Enumerable.Repeat(new string('8', digits - 1) + ending, lines)));
        Assert.Equal(isList ? lines : 0, file.Numbers.Count(number => number.Error is null));
    }

    [Fact]
    public void A_list_is_read_without_computing_its_numbers()
    {
        byte[] list = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("2*6^900000\n", 3000)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(3000, Read(list).Numbers.Count);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
    }
}
