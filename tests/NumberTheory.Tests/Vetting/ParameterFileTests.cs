using System.Text;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Vetting;
using static Downrun.NumberTheory.Tests.Vetting.DerWriting;

namespace Downrun.NumberTheory.Tests.Vetting;

public class ParameterFileTests
{
    private static readonly string DhText = Encoding.ASCII.GetString(Vet.Sample("dh-sound.pem"));
    private static readonly GroupParameters Dh = (GroupParameters)Vet.ReadOne(Vet.Sample("dh-sound.pem"));
    private static readonly GroupParameters Dsa = (GroupParameters)Vet.ReadOne(Vet.Sample("dsa-sound.pem"));
    private static readonly string ModuliLine = $"20240101000000 2 6 100 511 2 {Convert.ToHexString(Octets(Dh.P, 0))}";

    [Theory]
    [InlineData("dh-sound", "")]
    [InlineData("dh-generator", "generator")]
    [InlineData("dh-not-safe", "q-prime")]
    [InlineData("x942-sound", "")]
    [InlineData("dsa-sound", "")]
    [InlineData("outside", "generator")]
    [InlineData("foreign-q", "q-divides generator")]
    [InlineData("composite-q", "q-prime")]
    [InlineData("curve-sound", "")]
    [InlineData("curve-order", "order")]
    [InlineData("curve-cofactor", "order")]
    [InlineData("curve-generator", "generator")]
    [InlineData("curve-supersingular", "embedding-degree")]
    [InlineData("curve-anomalous", "anomalous")]
    public async Task A_sample_fails_the_same_checks_in_PEM_and_in_DER(string name, string failed)
    {
        byte[] pem = Vet.Sample($"{name}.pem");
        byte[] der = PemBlocks.Find(Encoding.ASCII.GetString(pem)).Single().Decode();
        Assert.Equal((failed, failed), ((await Vet.RunAsync(pem)).Failed(), (await Vet.RunAsync(der)).Failed()));
    }

    [Fact]
    public void A_block_is_found_however_its_text_was_saved()
    {
        string[] texts =
        [
            DhText.ReplaceLineEndings("\r\n"),
            DhText.ReplaceLineEndings("\r"),
            DhText.ReplaceLineEndings(" "),
            $"0 comes first\n\n{DhText}\nand more text",
            $"dhparam: |\n  {DhText.ReplaceLineEndings("\n  ")}",
            $"{{\"dh\": \"{DhText.ReplaceLineEndings(@"\n")}\"}}",
        ];
        Assert.All(texts, text => Assert.Equal(Dh, Assert.Single(Vet.Read(text)).Parameters));
        Assert.Equal(Dh, Vet.ReadOne([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(DhText)]));
    }

    [Fact]
    public void A_damaged_block_is_reported_and_spoils_no_other()
    {
        string[] lines = DhText.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string[][] damaged = [lines[1..], lines[..^1], [lines[0], lines[1], lines[^1]], [lines[0], "?", .. lines[1..]]];
        foreach (string block in damaged.Select(block => string.Join('\n', block)))
        {
            List<ParameterEntry> entries = Vet.Read($"{DhText}{block}\n{DhText}");
            Assert.Equal([Dh, null, Dh], entries.Select(entry => entry.Parameters));
            Assert.NotNull(entries[1].Error);
        }

        Assert.Equal([1, lines.Length + 1], Vet.Read(DhText + DhText).Select(entry => entry.Line));
        Assert.NotNull(Vet.Read(DhText + "-----BEGIN DH PAR")[1].Error);
    }

    [Fact]
    public void Three_bare_integers_are_told_apart()
    {
        BigInteger half = Dh.P / 2;
        Assert.Equal(Dh with { PrivateKeyBits = 225 }, ReadDer(Dh.P, 2, 225));
        Assert.Equal(Dh with { Q = half }, ReadDer(Dh.P, 2, half));
        Assert.Equal(Dh with { Q = half + 2 }, ReadDer(Dh.P, 2, half + 2));
        Assert.Equal(Dh with { Q = half, G = 1, IsDsa = true }, ReadDer(Dh.P, half, 1));
        Assert.Equal(Dsa with { Q = Dsa.Q + 2 }, ReadDer(Dsa.P, Dsa.Q + 2, Dsa.G));
        Assert.Equal(Dsa with { PublicKey = 5 }, ReadDer(5, Dsa.P, Dsa.Q, Dsa.G));

        static ParameterSet ReadDer(params object[] numbers) => Vet.ReadOne(Encode(numbers));
    }

    [Fact]
    public void DER_values_may_follow_each_other_but_no_other_bytes()
    {
        byte[] der = Encode(Sequence(Dh.P, 2));
        Assert.Equal([Dh, Dh], Vet.Read([.. der, .. der, (byte)'\n']).Select(entry => entry.Parameters));
        Assert.Equal([Dh, null], Vet.Read([.. der, 1, 2, 3]).Select(entry => entry.Parameters));
        Assert.Equal([Dh, null], Vet.Read([.. der, .. der[..^1]]).Select(entry => entry.Parameters));

        // A sequence of indefinite length that is never closed.
        Assert.Equal([Dh, null], Vet.Read([.. der, 0x30, 0x80, .. der]).Select(entry => entry.Parameters));
    }

    [Fact]
    public void Each_line_of_a_moduli_file_is_a_group_or_an_error()
    {
        string[] lines =
        [
            "Time Type Tests Tries Size Generator Modulus",
            ModuliLine,
            ModuliLine.Replace(" 511 2 ", " 511 5 ", StringComparison.Ordinal),
            $"# {ModuliLine}",
            ModuliLine[..^8],
            ModuliLine[15..],
            ModuliLine.Replace(" 2 6 ", " 4 2 ", StringComparison.Ordinal),
        ];
        List<ParameterEntry> entries = Vet.Read(string.Join('\n', lines));
        Assert.Equal([2, 3, 5, 6, 7], entries.Select(entry => entry.Line));
        IEnumerable<GroupParameters> groups = entries.Select(entry => (GroupParameters)entry.Parameters);
        Assert.Equal(
            [Dh, Dh with { G = 5 }, null, null, null],
            groups.Select(group => group is null ? null : group with { SshdCheck = null }));
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("12345\n", "no PEM block")]
    [InlineData("\u0006\u0002\0\0\0\"\0\0DSS1", "MSBLOB")]
    [InlineData("{\"kty\": \"EC\", \"kty\": \"RSA\"}", "a field twice")]
    [InlineData("{\"keys\": []}", "no key")]
    public void A_file_with_nothing_to_vet_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Vet.Read(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void Limits_and_unknown_names_are_refused()
    {
        (byte[] File, string Cause)[] cases =
        [
            (Encode(Sequence(BigInteger.One << Der.MostBits, 2)), "at most 32768"),
            (Encode("1.3.132.0.255"), "the curve 1.3.132.0.255"),
            (PublicKey("1.2.3.4", null, [1]), "the algorithm 1.2.3.4"),
            (PublicKey("1.2.840.10040.4.1", null, Encode(5)), "leaves its parameters"),
            (PublicKey("1.3.101.112", null, [1, 2]), "has 2 bytes"),
        ];
        Assert.All(cases, refused => Assert.Contains(refused.Cause, Vet.Read(refused.File).Single().Error, StringComparison.Ordinal));
    }
}
