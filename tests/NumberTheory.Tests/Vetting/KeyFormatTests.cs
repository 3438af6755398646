using System.Buffers.Text;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Tests.Vetting;

public class KeyFormatTests
{
    private const string Bn254Field = "21888242871839275222246405745257275088696311157297823662689037894645226208583";
    private const string Bn254Order = "21888242871839275222246405745257275088548364400416034343698204186575808495617";

    /// <summary>The base point is a public key too.</summary>
    private static readonly byte[] Point = NamedCurves.Named("P-256").BasePoint;

    private static readonly string Blob = Ssh("ecdsa-sha2-nistp256", "nistp256", Point);

    [Theory]
    [InlineData("ecdsa-sha2-nistp256 BLOB me@host")]
    [InlineData("# ssh-rsa AAAA\ncommand=\"ssh-rsa x\",no-pty ecdsa-sha2-nistp256 BLOB\r\n")]
    [InlineData("host.example,10.0.0.1\tecdsa-sha2-nistp256 BLOB ssh-rsa was here")]
    [InlineData("---- BEGIN SSH2 PUBLIC KEY ----\nComment: \"a long \\\nline\"\nBLOB\n---- END SSH2 PUBLIC KEY ----\n")]
    public async Task An_OpenSSH_key_is_found_wherever_it_stands(string text)
    {
        var curve = (CurveParameters)Vet.ReadOne(Encoding.UTF8.GetBytes(text.Replace("BLOB", Blob)));
        Assert.Equal(Point, curve.PublicKey);
        Assert.Equal("", (await Vet.RunAsync(curve)).Failed());
    }

    [Fact]
    public async Task Each_OpenSSH_key_has_its_own_verdict()
    {
        const string Certificate = "ecdsa-sha2-nistp256-cert-v01@openssh.com";
        string[] lines =
        [
            $"ecdsa-sha2-nistp256 {Ssh("ecdsa-sha2-nistp256", "nistp256", (byte[])[.. Point[..^1], 0])}",
            $"ssh-dss {Ssh("ssh-dss", (byte[])[23], (byte[])[11], (byte[])[4], (byte[])[5])}",
            $"{Certificate} {Ssh(Certificate, "nonce", "nistp256", Point, "signature")}",
            "ssh-rsa AAAAB3Nza me@host",
            $"ssh-ed25519 {Blob}",
            $"ecdsa-sha2-nistp256 {Blob[..^8]}",
            $"ecdsa-sha2-nistp384 {Ssh("ecdsa-sha2-nistp384", "nistp256", Point)}",
        ];
        List<ParameterEntry> entries = Vet.Read(string.Join('\n', lines));
        Assert.Equal(Enumerable.Range(1, lines.Length), entries.Select(entry => entry.Line.Value));
        VetResult[] results = await Task.WhenAll(entries[..3].Select(entry => Vet.RunAsync(entry.Parameters)));
        Assert.Equal(["public-key", "public-key", ""], results.Select(result => result.Failed()));
        Assert.Matches("RSA.*\n.*one type.*\n.*cut short\n.*one curve", string.Join('\n', entries[3..].Select(entry => entry.Error)));
    }

    [Fact]
    public async Task Each_key_of_a_JSON_set_is_read_and_no_secret_is_quoted()
    {
        (string x, string y) = (Base64Url.EncodeToString(Point.AsSpan(1..33)), Base64Url.EncodeToString(Point.AsSpan(33..)));
        List<ParameterEntry> entries = Vet.Read($$"""
            {"keys": [
              {"kty": "EC", "crv": "P-256", "x": "{{x}}", "y": "{{y}}", "d": "SECRET"},
              {"kty": "EC", "crv": "P-256", "x": "{{y}}", "y": "{{x}}"},
              {"kty": "OKP", "crv": "X25519", "x": "{{Base64Url.EncodeToString([9, .. new byte[31]])}}"},
              {"kty": "RSA", "d": "SECRET"},
              {"kty": "oct", "k": "SECRET"},
              {"kty": "EC", "crv": "P-384", "x": "{{x}}", "y": "{{y}}"},
              {"kty": "OKP", "crv": "P-256", "x": "{{x}}"}
            ]}
            """);
        VetResult[] results = await Task.WhenAll(entries[..3].Select(entry => Vet.RunAsync(entry.Parameters)));
        Assert.Equal(["", "public-key", ""], results.Select(result => result.Failed()));
        string errors = string.Join('\n', entries[3..].Select(entry => entry.Error));
        Assert.Matches("entry 4.*RSA.*\nentry 5.*oct.*\nentry 6.*48 bytes.*\nentry 7.*cannot have", errors);
        Assert.DoesNotContain("SECRET", errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Of_a_composite_subgroup_from_ecgen_the_largest_prime_one_is_vetted()
    {
        string[] numbers = Pari.Run(
            "p=1000003; b=1; until(#ellgroup(E)==1 && n%6==0 && isprime(n/6), b++; E=ellinit([1,b],p); n=ellcard(E));"
            + "G=ellgenerators(E)[1]; foreach(concat([[b,n,n/6],lift(G),lift(ellmul(E,G,6))]),v,printf(\"0x%x\\n\",v))");
        var curve = (CurveParameters)Assert.Single(Vet.Read($$"""
            [{"field": {"p": "0xf4243"}, "a": "0x01", "b": "{{numbers[0]}}", "order": "{{numbers[1]}}", "subgroups": [
              {"x": "{{numbers[3]}}", "y": "{{numbers[4]}}", "order": "{{numbers[1]}}", "cofactor": "0x1", "points": [
                {"x": "0x0", "y": "0x0", "order": "0x2"}, {"x": "{{numbers[5]}}", "y": "{{numbers[6]}}", "order": "{{numbers[2]}}"}]}]}]
            """)).Parameters;
        Assert.Equal((NumberExpression.Parse(numbers[2]), 6), (curve.Q, curve.Cofactor));
        Assert.Equal("", (await Vet.RunAsync(curve)).Failed());
    }

    [Theory]
    [InlineData("2 6 100 10 2 7F7", "")]
    [InlineData("0 6 100 10 2 7F7", "sshd")]
    [InlineData("2 0 100 10 2 7F7", "sshd")]
    [InlineData("2 7 100 10 2 7F7", "sshd")]
    [InlineData("2 32 100 10 2 7F7", "sshd")]
    [InlineData("2 6 0 10 2 7F7", "sshd")]
    [InlineData("2 6 100 11 2 7F7", "sshd")]
    [InlineData("2 6 100\t10 2 7F7", "sshd")]
    [InlineData("2 6 100 10 2 7F7 # mine", "sshd")]
    public async Task A_line_of_moduli_that_sshd_discards_fails(string fields, string failed) =>
        Assert.Equal(failed, (await Vet.RunAsync(Encoding.UTF8.GetBytes($"20240101000000 {fields}\n"))).Failed());

    [Theory]
    [InlineData(false, 112, "embedding-degree")]
    [InlineData(true, 112, "")]
    [InlineData(true, 120, "embedding-degree")]
    public async Task A_pairing_curve_is_judged_by_the_size_of_its_extension_field(bool isForPairing, int bits, string failed)
    {
        var curve = new CurveParameters(NumberExpression.Parse(Bn254Field), 0, 3, [], NumberExpression.Parse(Bn254Order), null);
        var strength = new Strength(bits) { IsForPairing = isForPairing };
        VetResult result = await new Vetter(new RecordedJobs(), null, TestContext.Current.CancellationToken) { Strength = strength }
            .VetAsync(CurveReader.WithBasePoint(curve, 1, -2));
        Assert.Equal((failed, 12), (result.Failed(), CurveChecks.SmallEmbeddingDegree(curve)));
    }

    [Fact]
    public void A_curve_has_several_names() => Assert.All(
        (string[])["p-256", "prime256v1", "secp256r1", "nistp256"],
        name => Assert.Equal("P-256 (prime256v1)", NamedCurves.Named(name).Name));

    [Fact]
    public void An_RSA_certificate_is_named()
    {
        using var key = RSA.Create(1024);
        var request = new CertificateRequest("O=Firm, CN=Old Root", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        using X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.AddDays(1));
        Assert.Matches("\"Old Root\".*RSA.*not vetted", Assert.Single(Vet.Read(certificate.ExportCertificatePem())).Error);
    }

    private static string Ssh(params object[] fields) => Convert.ToBase64String(
    [
        .. fields.Select(field => field as byte[] ?? Encoding.ASCII.GetBytes((string)field))
            .SelectMany(bytes => (byte[])[0, 0, 0, (byte)bytes.Length, .. bytes]),
    ]);
}
