using System.Globalization;
using System.Text.Json;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Tests;

public sealed class ProveTests : IDisposable
{
    private const int MostQuickDigits = 620;

    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void A_short_proof_writes_its_certificate_under_its_id()
    {
        ToolResult result = _console.Run("prove", SamplePrimes.Quick, "--json");
        JsonElement json = result.Json();
        Assert.Equal((0, "prime", 100, 0), (result.ExitCode, json.Text("verdict"), json.Number("digits"), json.Number("resumedSteps")));
        Assert.Equal([json.Text("id") + ".json"], Directory.GetFileSystemEntries(_console.Folder).Select(Path.GetFileName));

        string certificate = json.Text("certificate");
        JsonElement check = _console.Run("verify", certificate, "--number", SamplePrimes.Quick, "--reference", "--json").Json();
        Assert.Equal((true, json.Number("steps")), (check.GetProperty("valid").GetBoolean(), check.Number("steps")));
    }

    [Fact]
    public void Text_output_shortens_the_number_and_names_the_file()
    {
        string output = _console.Run("prove", SamplePrimes.Quick, "-o", "p.json").Output;
        Assert.StartsWith("10^99+289 (100 digits) is prime", output, StringComparison.Ordinal);
        Assert.Contains("certificate: p.json", output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_certificate_can_go_to_standard_output() =>
        Assert.True(Pari.AcceptsCertificate(_console.Run("prove", SamplePrimes.Quick, "--format", "pari", "-o", "-").Output));

    [Fact]
    [Trait("Category", "Thorough")]
    public void Pari_accepts_the_vectors_up_to_620_digits() => ProveVectorsForPari(digits => digits <= MostQuickDigits);

    [Fact]
    [Trait("Category", "Slow")]
    public void Pari_accepts_the_larger_vectors() => ProveVectorsForPari(digits => digits > MostQuickDigits);

    [Theory]
    [InlineData("auto")]
    [InlineData("ecpp")]
    public void Every_composite_gets_a_factor_or_a_witness(string method)
    {
        string[] numbers = [.. Repository.Vectors("composites.tsv").Select(row => row[2])];
        ToolResult result = ProveAll(numbers, "--method", method);
        Assert.Equal(1, result.ExitCode);
        Assert.Equal(numbers.Length, result.JsonLines().Length);
        Assert.All(result.JsonLines(), json =>
        {
            Assert.Equal("composite", json.Text("verdict"));
            BigInteger n = NumberExpression.Parse(json.Text("number"));
            if (json.TryGetProperty("factor", out _))
            {
                BigInteger factor = NumberExpression.Parse(json.Text("factor"));
                Assert.True(factor > 1 && factor < n && n % factor == 0);
            }
            else if (json.Text("test") == "strong")
            {
                Assert.False(PassesStrongTest(n, NumberExpression.Parse(json.Text("witness"))));
            }
        });
        Assert.Empty(Directory.GetFileSystemEntries(_console.Folder));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    public void Zero_and_one_are_not_prime(string number)
    {
        ToolResult result = _console.Run("prove", number, "--json");
        Assert.Equal((1, "not-prime"), (result.ExitCode, result.Json().Text("verdict")));
    }

    [Fact]
    public void Special_forms_get_no_curve_at_the_top_however_they_are_typed()
    {
        string[] numbers = [.. Repository.Vectors("primes.tsv")
            .Where(row => row[0] is "Proth" or "Riesel" or "Mersenne" or "factorial")
            .Select(row => NumberExpression.Parse(row[2]).ToString(CultureInfo.InvariantCulture))];
        ToolResult result = ProveAll(numbers);
        Assert.Equal((0, 6), (result.ExitCode, result.JsonLines().Length));
        Assert.All(result.JsonLines(), json => Assert.IsNotType<EllipticStep>(Load(json.Text("certificate")).Steps[0]));
        Assert.Equal(0, _console.Run("verify", ".").ExitCode);
    }

    [Fact]
    public void Goldwasser_Kilian_as_published_gives_real_steps_for_a_small_prime()
    {
        Assert.Equal(0, _console.Run("prove", "107", "--method", "gk", "--cofactor", "two", "-o", "p.json").ExitCode);
        IReadOnlyList<ProofStep> steps = Load("p.json").Steps;
        Assert.All(steps, step => Assert.Equal(2, Assert.IsType<EllipticStep>(step).S));
        Assert.InRange(((EllipticStep)steps[^1]).Q, 2, 37);
    }

    [Fact]
    public void Known_factors_give_a_classical_proof_and_a_wrong_one_is_refused()
    {
        const string Number = "26*(10^50+151)*(3*10^50+73)*(7*10^70+339)+1";
        string factors = _console.Write("f.txt", "10^50+151\n3*10^50+73\n");
        Assert.Equal(0, _console.Run("prove", Number, "--factors", factors, "-o", "p.json").ExitCode);
        Assert.IsType<NMinusOneStep>(Load("p.json").Steps[0]);

        ToolResult refused = _console.Run("prove", Number, "--factors", _console.Write("g.txt", "# Not a divisor:\n10^50+1\n"));
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("g.txt, line 2", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void From_finishes_a_partial_certificate_and_keeps_its_steps()
    {
        string whole = Pari.Run($"c = primecert({SamplePrimes.Quick}); print(c[1..2])").Single();
        Assert.Equal(0, _console.Run("prove", "--from", _console.Write("partial.gp", whole), "-o", "p.json").ExitCode);
        Assert.Equal(Load("partial.gp").Steps, Load("p.json").Steps.Take(2));
        Assert.Equal(0, _console.Run("verify", "p.json", "--number", SamplePrimes.Quick).ExitCode);
        Assert.Equal(2, _console.Run("prove", "7", "--from", "partial.gp").ExitCode);
    }

    [Fact]
    public void From_redoes_only_the_steps_that_the_format_cannot_carry()
    {
        Assert.Equal(0, _console.Run("prove", "2*(10^60+16003)+1", "--safe", "-o", "p.json").ExitCode);
        Assert.IsType<NMinusOneStep>(Load("p.json").Steps[0]);
        Assert.Equal(0, _console.Run("prove", "--from", "p.json", "--format", "primo", "-o", "p.out").ExitCode);
        Assert.Equal(Load("p.json").Steps.Select(step => step.N), Load("p.out").Steps.Select(step => step.N));
        Assert.Equal(0, _console.Run("prove", "--from", "p.json", "--format", "pari", "-o", "p.gp").ExitCode);
        Assert.True(Pari.AcceptsCertificate(_console.Read("p.gp")));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void OpenSsl_parameters_are_proved_safe_by_one_command()
    {
        string pem = Tool.Run(Tool.Require("openssl"), ["genpkey", "-genparam", "-algorithm", "DH", "-pkeyopt", "group:ffdhe2048"]).Output;
        JsonElement json = _console.RunWithInput(pem, "prove", "--input", "-", "--safe", "--json").Json();
        Assert.Equal(("prime", true), (json.Text("verdict"), json.GetProperty("safe").GetBoolean()));
        string[] vector = Repository.Vectors("primes.tsv").Single(row => row[0].EndsWith("ffdhe2048", StringComparison.Ordinal));
        Assert.Equal(vector[2], json.Text("number"));

        Certificate certificate = Load(json.Text("certificate"));
        Assert.Contains(certificate.Number / 2, Assert.IsType<NMinusOneStep>(certificate.Steps[0]).RestsOn);
    }

    [Fact]
    public void Safe_tells_a_prime_that_is_not_safe()
    {
        ToolResult result = ProveAll(["23", SamplePrimes.Quick, "2", "15"], "--safe");
        Assert.Equal(1, result.ExitCode);
        Assert.Equal(["prime", "not-safe", "not-safe", "composite"], result.JsonLines().Select(json => json.Text("verdict")));
    }

    [Fact]
    public void One_bad_line_stops_no_other_and_the_highest_code_wins()
    {
        string input = _console.Write("in.txt", "2^127-1\n# comment\n2^^3\n91\n2^89-1\n2^127-1");
        ToolResult result = _console.Run("prove", "--input", input, "-o", "out", "--json");
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("in.txt, line 3: at character 3", result.Error, StringComparison.Ordinal);
        static string VerdictOf(JsonElement json) => json.TryGetProperty("error", out _) ? "error" : json.Text("verdict");
        Assert.Equal(
            ["1 prime", "3 error", "4 composite", "5 prime", "6 prime"],
            result.JsonLines().Select(json => $"{json.Number("line")} {VerdictOf(json)}"));
        Assert.Equal(2, Directory.GetFiles(_console.PathOf("out")).Length);
    }

    [Fact]
    public void The_output_is_never_an_input_under_another_name()
    {
        _console.Write("in.txt", "7");
        Directory.CreateSymbolicLink(_console.PathOf("here"), ".");
        Assert.Equal(2, _console.Run("prove", "--input", "in.txt", "-o", "here/in.txt").ExitCode);
        Assert.Equal("7", _console.Read("in.txt"));
    }

    [Theory]
    [InlineData("missing/p.json", "folder does not exist")]
    [InlineData("/dev/full", "No space")]
    public void An_unwritable_output_exits_3(string path, string cause)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs /dev/full");
        ToolResult result = _console.Run("prove", SamplePrimes.Quick, "-o", path);
        Assert.Equal((3, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Stats_name_stages_and_cores() =>
        Assert.Matches(@"(?s)items.*cores? \d+% busy", _console.Run("prove", SamplePrimes.Quick, "--stats").Error);

    private static bool PassesStrongTest(BigInteger n, BigInteger witness)
    {
        int twos = (int)BigInteger.TrailingZeroCount(n - 1);
        BigInteger power = BigInteger.ModPow(witness, (n - 1) >> twos, n);
        return power.IsOne || Enumerable.Range(0, twos).Any(i => BigInteger.ModPow(power, BigInteger.One << i, n) == n - 1);
    }

    private void ProveVectorsForPari(Func<int, bool> hasWantedSize)
    {
        Tool.Require("gp");
        var wanted = Repository.Vectors("primes.tsv").Where(row => hasWantedSize(int.Parse(row[1], CultureInfo.InvariantCulture)));
        string[] numbers = [.. wanted.Select(row => row[2])];
        Assert.NotEmpty(numbers);
        ToolResult result = ProveAll(numbers, "--method", "ecpp", "--format", "pari");
        Assert.True(result.ExitCode == 0, result.Error);
        IEnumerable<string> checks = result.JsonLines().Zip(numbers, (json, number) =>
        {
            string certificate = _console.Read(json.Text("certificate")).ReplaceLineEndings("");
            return $"c = {certificate}; print(primecertisvalid(c) && if(type(c) == \"t_INT\", c, c[1][1]) == {number})";
        });
        Assert.Equal(numbers.Select(_ => "1"), Pari.Run(string.Join('\n', checks)));
    }

    private ToolResult ProveAll(string[] numbers, params string[] options) =>
        _console.RunWithInput(string.Join('\n', numbers), ["prove", "--input", "-", "--layout", "list", "--json", .. options]);

    private Certificate Load(string name)
    {
        using FileStream file = File.OpenRead(_console.PathOf(name));
        return CertificateReader.ReadAll(file);
    }
}
