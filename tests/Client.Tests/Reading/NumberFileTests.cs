using System.Formats.Asn1;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Tests.Reading;

public class NumberFileTests
{
    private static readonly string[] PrimeRow = Repository.Vectors("primes.tsv").Single(row => row[0].Contains("1536"));
    private static readonly BigInteger Prime = NumberExpression.Parse(PrimeRow[2]);
    private static readonly string Decimal = Prime.ToString(CultureInfo.InvariantCulture);
    private static readonly string Hex = Convert.ToHexString(Prime.ToByteArray(isUnsigned: true, isBigEndian: true));
    private static readonly string Blocks = Wrap(Hex, 8, " ", 6, "\n      ");
    private static readonly string Colons = Wrap("00" + Hex.ToLowerInvariant(), 2, ":", 15, ":\n    ");

    private static readonly Dictionary<string, string> Forms = new()
    {
        ["decimal"] = Decimal,
        ["title and comments"] = $"My primes of 2024\n# größer\n\n  {Decimal}  # the one\n",
        ["named and quoted"] = $"p = \"{Decimal}\";",
        ["bc"] = Wrap(Decimal, 68, "\\\n"),
        ["PARI"] = "%1 = " + Wrap(Decimal, 70, "\\ \n"),
        ["bare hex"] = Hex,
        ["RFC"] = $"2.  1536-bit MODP Group\n\n   Its hexadecimal value is:\n\n      {Blocks}\n\n   The generator is: 2.\n",
        ["colons"] = Colons,
        ["colons on one line"] = Wrap(Hex, 2, ":"),
        ["OpenSSL"] = $"DH Parameters: (1536 bit)\nP:   \n    {Colons}\nQ:\n    7f:ff:ff:ff:\n    ff\nG:    2 (0x2)\n",
        ["Primo decimal"] = $"; made by hand\n[Candidate]\nN={Decimal}\n",
        ["Primo hex"] = $"[candidate]\nn = ${Hex.ToLowerInvariant()}\n[Other]\nN=5",
        ["Primo 3"] = $"[Candidate]\nN$={Hex}\nHexadecimalSize=384",
        ["PEM"] = "Made yesterday\n" + PemEncoding.WriteString("DH PARAMETERS", Der(Prime, 2)),
        ["X9.42"] = PemEncoding.WriteString("X9.42 DH PARAMETERS", Der(Prime, 2, Prime / 2)),
        ["moduli"] = $"# Time Type Tests Tries Size Generator Modulus\n20240101000000 2 6 100 1535 2 {Hex}\n",
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_gives_the_number_however_it_was_saved(string form)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        foreach (Encoding encoding in encodings)
        {
            foreach (string lineEnd in (string[])["\n", "\r\n", " \r"])
            {
                byte[] text = encoding.GetBytes(Forms[form].ReplaceLineEndings(lineEnd));
                Assert.Equal(encoding is UnicodeEncoding ? ["lines all"] : [Decimal], DescribeOrRefuse(text));
                Assert.Equal([Decimal], Describe([.. encoding.Preamble, .. text]));
            }
        }
    }

    [Fact]
    public void Reads_Der() => Assert.Equal([Decimal], Describe(Der(Prime, 2)));

    [Fact]
    public void A_sign_in_a_legacy_code_page_spoils_its_line() =>
        Assert.Equal(["line 1", "7"], Describe(Encoding.Latin1.GetBytes("3×2^5+1\n7")));

    [Theory]
    [InlineData("7\n11\n13", "7|11|13")]
    [InlineData("5#+1\n5 #+1\n#5", "31|line 2")]
    [InlineData("7\n1O\n13", "7|line 2|13")]
    [InlineData("7\nseven\n13", "7|line 2|13")]
    [InlineData("fob(7)\n13", "line 1|13")]
    [InlineData("fib(7)\n13", "13|13")]
    [InlineData("n\n13", "13")]
    [InlineData("1,000,003\n1 000 033", "1000003|1000033")]
    [InlineData("101,103,107\n5\n7", "line 1|5|7")]
    [InlineData("1e10\n1.234", "line 1|line 2")]
    [InlineData("12345678901234567a90123", "line 1")]
    [InlineData("123\\\n456\\", "line 1")]
    [InlineData("ff:ff:ff:ff:\nff:ff:", "line 1")]
    [InlineData("18446744073709551557\n18446744073709551629", "line 1")]
    [InlineData("18446744073709551557\n# another\n18446744073709551629", "18446744073709551557|18446744073709551629")]
    [InlineData("p = 18446744073709551557\nq = 18446744073709551629", "18446744073709551557|18446744073709551629")]
    [InlineData("FFFFFFFF FFFFFFC5\nFFFFFFFF FFFFFFAD", "line 1")]
    [InlineData("FFFFFFFFFFFFFFC5\n# next\n11", "18446744073709551557|line 3")]
    [InlineData("[Candidate]\nN=123\n456", "line 3")]
    [InlineData("20240101000000 2 6 100 7 2 E3\n20240101000000 2 6 100 11 2 E3\n2024", "227|line 2|line 3")]
    public void A_bad_or_unclear_line_is_refused_and_spoils_no_other(string text, string expected) =>
        Assert.Equal(expected.Split('|'), Describe(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("", 70)]
    [InlineData("", 160)]
    [InlineData("N = ", 60)]
    public void Bare_lines_of_one_width_need_a_layout(string name, int width)
    {
        byte[] file = Encoding.UTF8.GetBytes(name + Wrap(Decimal, width, "\n"));
        Assert.Contains("--layout", Assert.Single(Files.Read(file).Numbers).Error, StringComparison.Ordinal);
        Assert.Equal([Decimal], Describe(file, NumberLayout.Wrapped));
        Assert.Equal(Decimal.Chunk(width).Select(line => new string(line).TrimStart('0')), Describe(file, NumberLayout.List));
    }

    [Fact]
    public void Hex_blocks_broken_by_a_blank_line_or_a_page_need_a_layout()
    {
        string[] lines = Blocks.Split('\n');
        const string PageBreak =
            "\nKivinen & Kojo     Standards Track    [Page 2]\n\f\nRFC 3526   MODP Diffie-Hellman groups for IKE   May 2003\n";
        foreach (string gap in (string[])["", PageBreak])
        {
            byte[] file = Encoding.UTF8.GetBytes(string.Join('\n', [.. lines[..3], gap, .. lines[3..]]));
            Assert.Equal(["line 1"], Describe(file));
            Assert.Equal([Decimal], Describe(file, NumberLayout.Wrapped));
        }
    }

    [Fact]
    public void The_hex_option_settles_bare_digits() => Assert.Equal(["17", "7696"], Describe("11\n1e10"u8.ToArray(), isHex: true));

    [Theory]
    [InlineData("RFC")]
    [InlineData("colons")]
    [InlineData("OpenSSL")]
    [InlineData("bc")]
    [InlineData("Primo hex")]
    [InlineData("moduli")]
    public void A_wrong_letter_among_the_digits_never_gives_another_number(string form)
    {
        string text = Forms[form];
        int first = text.IndexOfAny(['f', 'F'], Math.Max(0, text.IndexOf("ff", StringComparison.OrdinalIgnoreCase))) + 1;
        for (int i = first + 8; i < first + 380; i++)
        {
            if (char.IsAsciiHexDigit(text[i]))
            {
                byte[] mistyped = Encoding.UTF8.GetBytes($"{text[..i]}O{text[(i + 1)..]}");
                Assert.All(DescribeOrRefuse(mistyped), entry => Assert.StartsWith("line", entry, StringComparison.Ordinal));
            }
        }
    }

    [Fact]
    public void Keys_are_not_taken_for_parameters()
    {
        using var key = RSA.Create(1024);
        Assert.Equal(["line "], Describe(key.ExportRSAPublicKey()));
        Assert.Equal(["line "], Describe(key.ExportRSAPrivateKey()));
        var refusal = Assert.Throws<InputException>(() => Describe(Encoding.UTF8.GetBytes(key.ExportRSAPrivateKeyPem())));
        Assert.Contains("RSA PRIVATE KEY", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Mutated_bytes_end_in_numbers_or_a_clear_error()
    {
        var random = new Random(6);
        foreach (byte[] original in Forms.Values.Select(Encoding.UTF8.GetBytes).Append(Der(Prime, 2)))
        {
            for (int round = 0; round < 150; round++)
            {
                byte[] bytes = original[..(round % 3 == 0 ? random.Next(1, original.Length) : original.Length)];
                for (int changes = random.Next(4); changes > 0; changes--)
                {
                    bytes[random.Next(bytes.Length)] = round % 2 == 0 ? (byte)random.Next(256) : (byte)"\n\n :\\=#;\"-"[random.Next(10)];
                }

                Assert.NotEmpty(DescribeOrRefuse(bytes));
            }
        }
    }

    private static string[] Describe(byte[] file, NumberLayout layout = NumberLayout.Auto, bool isHex = false) =>
        Files.Describe(Files.Read(file, layout, isHex)).Split('|');

    private static string[] DescribeOrRefuse(byte[] file)
    {
        try
        {
            return Describe(file);
        }
        catch (InputException)
        {
            return ["lines all"];
        }
    }

    private static string Wrap(string digits, int width, string separator, int wordsPerLine = int.MaxValue, string lineBreak = "")
    {
        var words = digits.Chunk(width).Select(word => new string(word));
        var lines = words.Chunk(wordsPerLine).Select(line => string.Join(separator, line));
        return string.Join(lineBreak, lines);
    }

    private static byte[] Der(params BigInteger[] integers)
    {
        var writer = new AsnWriter(AsnEncodingRules.DER);
        using (writer.PushSequence())
        {
            Array.ForEach(integers, integer => writer.WriteInteger(integer));
        }

        return writer.Encode();
    }
}
