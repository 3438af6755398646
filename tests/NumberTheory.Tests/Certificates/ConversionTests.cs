using System.Globalization;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Tests.Certificates;

/// <summary>Conversions among the formats, checked by our verifiers and by PARI and Math::Prime::Util.</summary>
public class ConversionTests
{
    [Theory]
    [InlineData("every-kind.json", "Json")]
    [InlineData("curves.gp", "Json Primo Pari Mpu")]
    [InlineData("n-minus-1.gp", "Json Primo Pari Mpu")]
    [InlineData("primo3.out", "Json Primo Mpu")]
    [InlineData("every-block.txt", "Json Mpu")]
    public void A_fixture_converts_to_the_formats_that_can_carry_it(string name, string formats) =>
        Assert.Equal(formats, string.Join(' ', ConvertAndCheck(Samples.Load(name))));

    [Theory]
    [InlineData("mpu-100-digits.txt", "Json Primo Mpu")]
    [InlineData("mpu-all-kinds.txt", "Json Primo Mpu")]
    [InlineData("mpu-bls5.txt", "Json Pari Mpu")]
    [InlineData("pari-76-digits.gp", "Json Primo Pari Mpu")]
    [InlineData("pari-n-minus-1.gp", "Json Pari Mpu")]
    [InlineData("pari-random-curve.gp", "Json Primo Pari Mpu")]
    [InlineData("primo3-v2.2.0-511-digits.out", "Json Primo Mpu")]
    [InlineData("primo3-v4.1.1-333-digits.out", "Json Primo Mpu")]
    [InlineData("primo4-pari-76-digits.out", "Json Primo Pari Mpu")]
    [InlineData("primo4-v4.3.2-306-digits.out", "Json Primo Mpu")]
    [Trait("Category", "Thorough")]
    public void Real_certificates_verify_and_convert(string name, string formats)
    {
        byte[] file = File.ReadAllBytes(Repository.Shared($"certificates/{name}"));

        Assert.True((file.Length < 10_000 ? Samples.VerifyBoth(file) : Samples.VerifyFast(file)).IsValid);
        Certificate certificate = CertificateReader.ReadAll(new MemoryStream(file), TestContext.Current.CancellationToken);
        Assert.Equal(formats, string.Join(' ', ConvertAndCheck(certificate)));
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("primo4-v4.3.3-1000-digits.out", "Json Primo Mpu")]
    [InlineData("primo4-v4.3.0-2049-digits.out", "Json Primo Mpu")]
    [InlineData("primo4-cm-3016-digits.out", "Json Primo Pari Mpu")]
    public void Large_real_certificates_verify_and_convert(string name, string formats)
    {
        Certificate certificate = Samples.Read(File.ReadAllText(Repository.Shared($"certificates/{name}")));

        Assert.Equal(formats, string.Join(' ', ConvertAndCheck(certificate, askPeers: false)));
    }

    [Fact]
    public void Each_kind_of_step_is_written_wherever_it_is_said_to_fit()
    {
        Certificate[] sources = [Samples.Load("every-kind.json"), Samples.Load("every-block.txt")];
        foreach (ProofStep step in sources.SelectMany(source => source.Steps).Where(step => step.N > ulong.MaxValue))
        {
            foreach (CertificateFormat format in (CertificateFormat[])[CertificateFormat.Primo, CertificateFormat.Mpu])
            {
                string text = TryWrite(new Certificate(step.N, [step]), format);
                Assert.Equal(FileFormat.Of(format).CanCarry(step), text is not null);
                Assert.True(text is null || Samples.VerifyBoth(text) is not VerificationResult.Invalid and { Steps: 1 }, text);
            }
        }
    }

    [Fact]
    public void A_Proth_step_becomes_an_N_minus_1_proof()
    {
        ProofStep step = Samples.Load("every-kind.json").Steps.OfType<ProthStep>().Single();

        Assert.Equal("Json Pari Mpu", string.Join(' ', ConvertAndCheck(new Certificate(step.N, [step]))));
    }

    [Fact]
    public void Small_primes_are_written_with_their_curve_steps_or_with_none()
    {
        Assert.Equal(4, ConvertAndCheck(new Certificate(2, [])).Count);
        Assert.Equal(4, ConvertAndCheck(new Certificate(127, [new LucasLehmerStep(127)])).Count);
        var chain = new Certificate(107, [new EllipticStep(107, 2, 59, 17, 41, 11, 75), new EllipticStep(59, 2, 37, 52, 35, 39, 9)]);

        Assert.All(ConvertAndCheck(chain), format => Assert.Equal(2, Samples.VerifyBoth(Samples.Write(chain, format)).Steps));
    }

    [Fact]
    public void A_curve_of_prime_order_fits_every_format_but_that_of_Math_Prime_Util()
    {
        var candidates = Enumerable.Range(1, 100).Select(a => new EllipticStep(107, 1, 101, a, 3 - a, 1, 2));
        ProofStep step = candidates.First(candidate => Samples.CheckBoth(candidate) is null);

        Assert.Equal("Json Primo Pari", string.Join(' ', ConvertAndCheck(new Certificate(107, [step]))));
    }

    [Fact]
    public void Primo_files_are_written_in_the_form_that_every_reader_takes()
    {
        string text = Samples.Text("primo4");

        const string Header = @"\[PRIMO - Primality Certificate\]\nFormat=4\nTestCount=6\n\n\[Comments\]\n.+\n\n";
        const string Candidate = @"\[Candidate\]\nN=\$[0-9A-F]+\n";
        const string Step = @"\n\[\d\]\n([SWJABTQ]=(0|-?\$[1-9A-F][0-9A-F]*)\n)+";
        Assert.Matches($@"\A{Header}{Candidate}({Step})+\z", text);
        var keys = text.Split('\n').Where(line => line is [not 'N', '=', ..]).Select(line => line[0]);
        Assert.Equal("SQSBSWJTSWJTSWJTSWABT".Order(), keys.Order());
    }

    [Theory]
    [InlineData("primecert(nextprime(10^70))")]
    [InlineData("primecert(nextprime(10^30), 1)")]
    [InlineData("primecert(3*2^189+1, 1)")]
    [InlineData("primecert(73!+1, 1)")]
    [InlineData("primecert(2^127-1, 1)")]
    [InlineData("primecert(1000003)")]
    [InlineData("primecertexport(primecert(nextprime(10^70)), 1)")]
    [InlineData("primecertexport(primecert(1000003), 1)")]
    public void What_PARI_writes_is_accepted(string expression) =>
        Assert.True(Samples.VerifyBoth(string.Join('\n', Pari.Run($"setrand(1); print({expression})"))).IsValid);

    [Fact]
    public void What_Math_Prime_Util_writes_is_accepted()
    {
        const string Script =
            "srand(1); print prime_certificate(next_prime(Math::BigInt->new(10)**$_)), qq(\\f) for 3, 20 .. 45, 60, 80, 120";
        string[] certificates = RunPerl(Script, "").Split('\f', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(30, certificates.Length);
        Assert.All(certificates, text => Assert.True(Samples.VerifyBoth(text).IsValid, text));
    }

    [Fact]
    public void The_peers_reject_a_wrong_proof()
    {
        Certificate certificate = Samples.Load("curves.gp");
        var first = (EllipticStep)certificate.Steps[0];
        certificate = certificate with { Steps = [first with { A = first.A + 1, B = first.B - first.X }, .. certificate.Steps.Skip(1)] };

        Assert.False(Pari.AcceptsCertificate(Samples.Write(certificate, CertificateFormat.Pari)));
        Assert.False(MpuAccepts(Samples.Write(certificate, CertificateFormat.Mpu)));
    }

    // The formats that can carry the certificate, each written, read back and checked.
    private static List<CertificateFormat> ConvertAndCheck(Certificate certificate, bool askPeers = true)
    {
        List<CertificateFormat> carried = [];
        foreach (CertificateFormat format in Enum.GetValues<CertificateFormat>().Except([CertificateFormat.Coq]))
        {
            if (TryWrite(certificate, format) is string text)
            {
                VerificationResult result = Samples.VerifyFast(text);
                Assert.True(result is VerificationResult.Valid valid && valid.Number == certificate.Number, $"{format}: {text}");
                Assert.True(!askPeers || format != CertificateFormat.Pari || Pari.AcceptsCertificate(text), text);
                Assert.True(!askPeers || format != CertificateFormat.Mpu || MpuAccepts(text), text);
                carried.Add(format);
            }
        }

        return carried;
    }

    private static string TryWrite(Certificate certificate, CertificateFormat format)
    {
        try
        {
            return Samples.Write(certificate, format);
        }
        catch (UnsupportedStepException)
        {
            return null;
        }
    }

    private static bool MpuAccepts(string text) =>
        int.Parse(RunPerl("local $/; print verify_prime(scalar <STDIN>)", text), CultureInfo.InvariantCulture) == 1;

    private static string RunPerl(string script, string input)
    {
        ToolResult result = Tool.Run(Tool.Require("perl"), ["-MMath::BigInt", "-MMath::Prime::Util=:all", "-e", script], input);
        if (result.Error.Contains("Can't locate Math/Prime/Util.pm"))
        {
            Tool.SkipMissing("Math::Prime::Util");
        }

        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }
}
