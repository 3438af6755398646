using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Tests.Certificates;

public class ReaderTests
{
    private const string Primo = "[PRIMO - Primality Certificate]\nFormat=4\nTestCount=1\n[Candidate]\n";
    private const string Mpu = "[MPU - Primality Certificate]\nVersion 1.0\nProof for:\n";
    private const string Json = """{"format": "downrun-certificate", "version": 1, "number": "7", "steps": """;

    public static TheoryData<string> Fixtures => [.. Samples.Names];

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void Files_as_people_save_them_read_like_clean_ones(string name)
    {
        string text = Samples.Text(name);
        string clean = Samples.Write(Samples.Read(text), CertificateFormat.Json);
        string[] retyped =
        [
            text.ReplaceLineEndings("\r\n"), text.ReplaceLineEndings("\r"), text.ReplaceLineEndings(" \t\n\n  "),
            text.ToUpperInvariant(), text.ToLowerInvariant(),
            "Preuve de primalité, 2024\n\n" + text, "# a comment\n" + text,
            text.Replace("=-", "=\u2212").Replace(" -1", " \u22121"), text.Replace("=", " = "), text.TrimEnd(),
            $"```text\n{text}```\n", text.Replace("{\"kind", "{\"remark\": [\"checked\"], \"kind"),
        ];
        Encoding[] marked = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        byte[][] files =
        [
            .. retyped.Select(Encoding.UTF8.GetBytes),
            .. marked.Select(encoding => encoding.GetBytes("\uFEFF" + text)),
            Encoding.Latin1.GetBytes("# café\n" + text),
        ];

        Assert.All(files, file =>
        {
            Certificate read = CertificateReader.ReadAll(new MemoryStream(file), TestContext.Current.CancellationToken);
            Assert.Equal(clean, Samples.Write(read, CertificateFormat.Json));
        });
    }

    [Theory]
    [InlineData("c = 1000003;\n", 1000003)]
    [InlineData("%1 = 1000\\\n003", 1000003)]
    [InlineData("\\\\ from gp\n[1 000\n003, /* N - 1 */ [2, 3, 166_667]];", 1000003)]
    [InlineData(Mpu + "N 1,000,003", 1000003)]
    [InlineData(Mpu + "N\t1\u202F000\u202F003", 1000003)]
    [InlineData("[MPU - Primality Certificate]\nBase 16\nProof for:\nN f4243", 1000003)]
    [InlineData("[MPU - Primality Certificate]\nBase 62\nProof for:\nN 4C95", 1000003)]
    [InlineData(
        "[PRIMO - Primality Certificate]\nFormat=4\nTestCount=0\n[Comments]\n[1]\nN=5\n[Candidate]\nExpression=10^6+3\nN=0xF4243",
        1000003)]
    [InlineData("""{"comment": [{"number": 9}], "format": "downrun-certificate", "version": 1, "number": 1000003, "steps": []}""", 1000003)]
    public void Other_spellings_give_the_right_number(string text, int number) =>
        Assert.True(Samples.VerifyBoth(text) is VerificationResult.Valid valid && valid.Number == number);

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("hello", "not a certificate")]
    [InlineData("PK\u0003\u0004", "compressed")]
    [InlineData("[Candidate]\nN=97\n", "candidate for Primo")]
    [InlineData("97\n101\n", "not a certificate")]
    [InlineData("Lucas proof\nbase = 5\n", "not a certificate")]
    [InlineData("# for 561\n5\n", "not a certificate")]
    [InlineData("[[2, 3], [5, 7]]", "not a certificate")]
    [InlineData("{\0\n\0", "save it as UTF-8")]
    [InlineData("[]", "line 1, column 2: expected an integer")]
    [InlineData("[* [* 7 *] *]", "Magma")]
    [InlineData("[2^89-1, [2]]", "column 3: expected ','")]
    [InlineData("\r\n[7,\r\n [2, 3]", "line 3, column 8: expected ']', but the file ends")]
    [InlineData("[7, [2, 3]]\n[11, [2, 5]]", "expected the end of the file")]
    [InlineData("[PRIMO - Primality Certificate]\nFormat=2\n", "format 2; only formats 3 and 4")]
    [InlineData("[PRIMO - Primality Certificate]\nFormat=4\nTestCount=1000001\n", "at most 1,000,000 steps")]
    [InlineData(Primo + "N=23\n", "line 5: '23' could be decimal or hex")]
    [InlineData(Primo + "N=$-17\n", "sign comes first")]
    [InlineData(Primo + "N=$17\nN=$1D\n", "'N' is given twice")]
    [InlineData(Primo + "N=$17\n1D\n", "line 6: expected KEY=VALUE on one line")]
    [InlineData(Primo + "N=$17\n", "TestCount does not match")]
    [InlineData(Primo + "N=$17\n[1]\nS=2\n", "line 6, section [1]: B is missing")]
    [InlineData(Primo + "N=$17\n[1]\nS=2\nB=5\nQ=3\n", "'B' does not belong here")]
    [InlineData(Primo + "N=$17\n[1]\nS=2\nB=5\n" + Primo, "a second certificate")]
    [InlineData(Mpu + "N 1.234", "line 4: '1.234' is not a whole number")]
    [InlineData(Mpu + "N 1e10", "not a whole number")]
    [InlineData(Mpu + "N 12 34", "not a whole number")]
    [InlineData(Mpu + "N 7\nType Magic\nN 7", "'Magic' is no known type")]
    [InlineData(Mpu + "N 7\nType BLS5\nN 7\nQ[1] 3", "line of dashes")]
    [InlineData(Mpu + "N 7\nType BLS5\nN 7\nQ[2] 3\n--", "'Q[2]' does not belong here")]
    [InlineData("""{"name": "a package"}""", "not a Downrun certificate")]
    [InlineData(
        """{"format": "downrun-certificate", "version": 2, "number": "7", "steps": []}""",
        "version 2, and this program reads version 1; a newer Downrun")]
    [InlineData(Json + """[], "number": "9"}""", "\"number\" is given twice")]
    [InlineData(Json + """[{"kind": "magic", "n": "7"}]}""", "step 1: there is no kind 'magic'")]
    [InlineData(Json + """[{"kind": "proth", "n": 7e0, "base": "3"}]}""", "step 1, 'n': '7e0' is not a whole number")]
    [InlineData(Json + "[\n", "line 2, column 1: the file ends too early")]
    [InlineData(Json + "[]} {}", "more text follows")]
    public void Unclear_text_is_refused_with_the_place_and_the_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<CertificateFormatException>(() => Samples.VerifyFast(text)).Message);

    [Fact]
    public void The_members_of_JSON_may_come_in_any_order()
    {
        JsonObject original = JsonNode.Parse(Samples.Text("every-kind.json")).AsObject();
        var members = original.Reverse().Select(member => KeyValuePair.Create(member.Key, member.Value.DeepClone()));

        Assert.True(Samples.VerifyFast(new JsonObject(members).ToJsonString()) is VerificationResult.Valid { Steps: 7 });
    }

    [Fact]
    public void Version_1_of_the_JSON_is_written_as_it_always_was() =>
        Assert.Equal(Samples.Text("every-kind.json"), Samples.Write(Samples.Load("every-kind.json"), CertificateFormat.Json));

    [Theory]
    [InlineData("@")]
    [InlineData("[[@, 1, 1, 1, [1, 1]]]")]
    [InlineData(Mpu + "N @")]
    [InlineData(Primo + "N=$@")]
    [InlineData("""{"format": "downrun-certificate", "version": 1, "number": "@", "steps": []}""")]
    public void Numbers_are_read_across_the_window_up_to_the_limit(string template)
    {
        BigInteger ones = (BigInteger.Pow(template.Contains('$') ? 16 : 10, 150_000) - 1) / (template.Contains('$') ? 15 : 9);

        Assert.True(ones == Open(template.Replace("@", new string('1', 150_000))).Number);
        foreach (int digits in (int[])[1_000_001, 5_000_000])
        {
            Assert.Contains("at most 1,000,000 digits", RefusalOf(() => Open(template.Replace("@", new string('1', digits)))));
        }
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void Nesting_factors_and_steps_have_limits()
    {
        Assert.Contains("nested at most 500", RefusalOf(() => Open(Repeat("[7, [[3, 2, ", 100_000))));
        Assert.Contains("at most 100,000 factors", RefusalOf(() => Open("[7, [" + Repeat("3, ", 100_002))));
        Assert.Contains("at most 64 MiB", RefusalOf(() => Open("[7, [" + Repeat("3" + new string(' ', 1 << 20) + ",", 66))));
        Assert.Contains("not valid JSON", RefusalOf(() => Open("{\"a\": " + Repeat("[", 100_000))));
        var tooMany = Enumerable.Repeat(new PepinStep(5), 1_000_001);
        Assert.Throws<CertificateFormatException>(() => CertificateReader.WithinLimit(tooMany).Count());
    }

    [Fact]
    public void An_enormous_cofactor_is_refused_before_any_multiplication()
    {
        string text = Regex.Replace(Samples.Text("every-kind.json"), "(?<=\"s\": \")", new string('9', 200_000));

        Assert.Contains("Hasse", Assert.IsType<VerificationResult.Invalid>(Samples.VerifyFast(text)).Reason);
    }

    [Theory]
    [InlineData(Primo + "N=$17\n[1]\nS=4\nB=5\n", "S does not divide N - 1")]
    [InlineData(Primo + "N=$17\n[1]\nS=0\nW=0\nJ=1\nT=0\n", "S does not divide N + 1 - W")]
    [InlineData(Primo + "N=$17\n[2]\nS=2\nB=5\n", "section [2] stands where [1] should")]
    [InlineData(Mpu + "N 23\nType Lucas\nN 23\nQ[1] 11\nA 5", "not all the factors")]
    [InlineData("[23, [[11, 5, 13]]]", "certificate of another number")]
    [InlineData("[1000003, [2, 3]]", "too small")]
    public void A_step_that_breaks_a_rule_of_its_format_is_invalid(string text, string reason) =>
        Assert.Contains(reason, Assert.IsType<VerificationResult.Invalid>(Samples.VerifyBoth(text)).Reason);

    private static StreamedCertificate Open(string text) => CertificateReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static string RefusalOf(Func<object> read) => Assert.Throws<CertificateFormatException>(read).Message;

    private static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));
}
