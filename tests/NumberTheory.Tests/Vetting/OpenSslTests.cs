using System.Text.RegularExpressions;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Tests.Vetting;

/// <summary>What OpenSSL writes, in each of its encodings.</summary>
public sealed partial class OpenSslTests : IDisposable
{
    private static readonly string[] Forms = ["PEM", "DER"];

    private readonly OpenSsl _openSsl = new();
    private readonly Vetter _vetter = new(new RecordedJobs(), certificates: null, CancellationToken.None) { Strength = new(0) };

    public void Dispose() => _openSsl.Dispose();

    [Fact]
    public void Every_named_curve_has_the_constants_that_OpenSSL_writes_for_it()
    {
        foreach (string name in CurveNames())
        {
            var spelled = (CurveParameters)Vet.ReadOne(_openSsl.Write($"ecparam -name {name} -param_enc explicit -outform DER"));
            var named = (CurveParameters)Vet.ReadOne(_openSsl.Write($"ecparam -name {name}"));
            Assert.Contains(name, named.Name ?? NamedCurves.NameOf(named), StringComparison.Ordinal);
            Assert.Equal(spelled.BasePoint, named.BasePoint);
            Assert.Equal(spelled, named with { Name = null, BasePoint = spelled.BasePoint });
            Assert.NotNull(NamedCurves.NameOf(spelled));
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_key_on_every_named_curve_gets_the_right_answer()
    {
        foreach (string name in CurveNames())
        {
            VetResult result = await Vet.RunAsync(_openSsl.Write($"ecparam -name {name} -genkey -noout -conv_form compressed"));

            // For these two OpenSSL states the order of the base point, which is not prime.
            Assert.Equal((name, name.StartsWith("Oakley", StringComparison.Ordinal) ? "q-prime" : ""), (name, result.Failed()));
        }
    }

    [Theory]
    [InlineData("prime256v1")]
    [InlineData("SM2")]
    [InlineData("sect163k1")]
    [Trait("Category", "Thorough")]
    public async Task A_curve_is_sound_in_every_encoding(string name)
    {
        _openSsl.Write($"ecparam -name {name} -genkey -noout", "key");
        foreach (string form in Forms)
        {
            await ExpectSoundAsync($"ecparam -name {name} -outform {form}", name, hasKey: false);
            await ExpectSoundAsync($"ecparam -name {name} -param_enc explicit -no_seed -outform {form}", name, hasKey: false);
            await ExpectSoundAsync($"ec -in key -no_public -outform {form}", name, hasKey: false);
            foreach (string points in (string[])["compressed", "uncompressed", "hybrid"])
            {
                await ExpectSoundAsync($"ec -in key -param_enc explicit -conv_form {points} -outform {form}", name, hasKey: true);
                await ExpectSoundAsync($"ec -in key -pubout -conv_form {points} -outform {form}", name, hasKey: true);
            }
        }

        await ExpectKeySoundAsync(name, signs: true, storesPublicValue: true);
    }

    [Theory]
    [InlineData("X25519", false)]
    [InlineData("X448", false)]
    [InlineData("Ed25519", true)]
    [InlineData("Ed448", true)]
    public async Task A_key_on_a_fixed_curve_is_sound(string algorithm, bool signs)
    {
        _openSsl.Write($"genpkey -algorithm {algorithm}", "key");
        await ExpectKeySoundAsync(algorithm, signs, storesPublicValue: false);
    }

    [Theory]
    [InlineData("dhparam", "dh-sound.pem")]
    [InlineData("dhparam", "x942-sound.pem")]
    [InlineData("dsaparam", "dsa-sound.pem")]
    public async Task A_group_is_sound_in_every_encoding(string command, string sample)
    {
        string path = Path.Combine(Repository.Root, "tests", "Vectors", "vetting", sample);
        _openSsl.Copy(path, "group");
        _openSsl.Write("genpkey -paramfile group", "key");
        bool isDsa = command == "dsaparam";
        foreach (string form in Forms)
        {
            Assert.Equal(Vet.ReadOne(Vet.Sample(sample)), Vet.ReadOne(_openSsl.Write($"{command} -in group -outform {form}")));
        }

        if (isDsa)
        {
            await ExpectSoundAsync("dsa -in key -outform DER", null, hasKey: true);
            await ExpectSoundAsync("pkey -in key -traditional", null, hasKey: true);
        }

        await ExpectKeySoundAsync(null, signs: isDsa, storesPublicValue: false);
    }

    [Fact]
    public void Every_named_group_is_recognised()
    {
        string[] names =
        [
            "ffdhe2048", "ffdhe3072", "ffdhe4096", "ffdhe6144", "ffdhe8192", "dh_1024_160", "dh_2048_224", "dh_2048_256",
            "modp_1536", "modp_2048", "modp_3072", "modp_4096", "modp_6144", "modp_8192",
        ];
        foreach (string name in names)
        {
            var group = (GroupParameters)Vet.ReadOne(_openSsl.Write($"genpkey -genparam -algorithm DHX -pkeyopt group:{name}"));
            Assert.StartsWith(name, NamedGroups.NameOf(group), StringComparison.Ordinal);
            Assert.EndsWith("another generator", NamedGroups.NameOf(group with { G = 5 }), StringComparison.Ordinal);
            Assert.Null(NamedGroups.NameOf(group with { P = group.P + 2 }));
        }
    }

    [Fact]
    public void What_cannot_be_vetted_is_refused_by_name()
    {
        _openSsl.Write("genpkey -algorithm RSA -pkeyopt rsa_keygen_bits:1024", "rsa");
        _openSsl.Write("ecparam -name prime256v1 -genkey -noout", "ec");
        _openSsl.Write("req -x509 -key ec -subj /CN=test", "certificate");
        foreach (string form in Forms)
        {
            ExpectRefused($"pkcs8 -topk8 -nocrypt -in rsa -outform {form}", "RSA");
            ExpectRefused($"rsa -in rsa -traditional -outform {form}", "RSA");
            ExpectRefused($"rsa -in rsa -pubout -outform {form}", "RSA");
            ExpectRefused($"rsa -in rsa -RSAPublicKey_out -outform {form}", "RSA");
            ExpectRefused($"req -x509 -key rsa -subj /CN=test -outform {form}", "RSA");
            ExpectRefused($"pkcs8 -topk8 -in ec -passout pass:secret -outform {form}", "encrypted");
            ExpectRefused($"crl2pkcs7 -nocrl -certfile certificate -outform {form}", "PKCS #7");
        }

        ExpectRefused("ec -in ec -aes128 -passout pass:secret", "encrypted");
        ExpectRefused("pkcs12 -export -in certificate -inkey ec -passout pass:secret", "PKCS #12");

        void ExpectRefused(string command, string name) =>
            Assert.Contains(name, Assert.Single(Vet.Read(_openSsl.Write(command))).Error, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^  (\S+?) *:", RegexOptions.Multiline)]
    private static partial Regex ListedCurve();

    private string[] CurveNames()
    {
        string[] names = [.. ListedCurve().Matches(_openSsl.Run("ecparam -list_curves")).Select(match => match.Groups[1].Value)];
        Assert.Contains("prime256v1", names);
        return names;
    }

    /// <summary>The file "key" as PKCS #8, as a public key, and in a certificate and a request.</summary>
    private async Task ExpectKeySoundAsync(string name, bool signs, bool storesPublicValue)
    {
        foreach (string form in Forms)
        {
            await ExpectSoundAsync($"pkcs8 -topk8 -nocrypt -in key -outform {form}", name, storesPublicValue);
            await ExpectSoundAsync($"pkey -in key -pubout -outform {form}", name, hasKey: true);
            if (signs)
            {
                await ExpectSoundAsync($"req -new -key key -subj /CN=test -outform {form}", name, hasKey: true);
                await ExpectSoundAsync($"req -x509 -key key -subj /CN=test -outform {form}", name, hasKey: true);
            }
        }

        await ExpectSoundAsync("pkey -in key -pubout -text", name, hasKey: true);
        if (signs)
        {
            _openSsl.Write("req -x509 -key key -subj /CN=test", "certificate");
            await ExpectSoundAsync("x509 -in certificate -text -addtrust serverAuth", name, hasKey: true);
        }
    }

    private async Task ExpectSoundAsync(string command, string name, bool hasKey)
    {
        VetResult result = await _vetter.VetAsync(Vet.ReadOne(_openSsl.Write(command)));
        bool checkedKey = result.NamesOf(CheckResult.Passed).Contains("public-key");
        Assert.Equal((command, "", hasKey), (command, result.Failed(), checkedKey));
        Assert.Contains(name ?? "", result.StandardName ?? "", StringComparison.Ordinal);
    }
}
