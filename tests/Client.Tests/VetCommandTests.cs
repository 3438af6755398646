using System.Security.Cryptography;
using System.Text.Json;

namespace Downrun.Client.Tests;

public sealed class VetCommandTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Certificates_are_left_for_each_prime_and_verify()
    {
        ToolResult result = _console.Run("vet", Sample("dh-sound"), Sample("curve-anomalous"), "-o", "proofs", "--security=0", "--json");
        JsonElement[] sets = result.JsonLines();
        Assert.Equal(1, result.ExitCode);
        Assert.Equal([("dh", true), ("curve", false)], sets.Select(set => (set.Text("kind"), set.GetProperty("sound").GetBoolean())));
        Assert.Equal(["anomalous"], List(sets[1], "failed"));

        ToolResult verified = _console.Run(["verify", "--json", .. sets.SelectMany(set => List(set, "certificates"))]);
        Assert.Equal(0, verified.ExitCode);
        IEnumerable<string> primes = sets.SelectMany(set => (string[])[set.Text("p"), set.Text("q")]);
        Assert.Equal(primes, verified.JsonLines().Select(line => line.Text("number")));
    }

    [Theory]
    [InlineData("primo", ".out")]
    [InlineData("pari", ".gp")]
    [InlineData("coq", ".v")]
    public void A_safe_prime_and_its_half_are_written_in_any_format(string format, string ending)
    {
        JsonElement set =
            _console.Run("vet", "--p", "10^30+1783", "--g", "4", "-o", "proofs", "--format", format, "--security=0", "--json").Json();
        Assert.True(set.GetProperty("sound").GetBoolean());
        IEnumerable<string> names = List(set, "certificates").Select(path => Path.GetFileName(path));
        Assert.Equal([('p', ending), ('q', ending)], names.Select(name => (name[0], Path.GetExtension(name))));
    }

    [Fact]
    public void A_failure_has_its_evidence_and_nothing_is_written_without_a_folder()
    {
        ToolResult result = _console.Run("vet", "--p", "2^11-9", "--g", "4", "--q", "1021");
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(@"ok +p-prime(?s:.*)FAILED +q-divides +\(p - 1\) mod q is 1017\. There is no subgroup", result.Output);
        Assert.EndsWith("NOT SOUND; failed: q-divides, generator, size", result.Output.TrimEnd(), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_console.Folder));
    }

    [Fact]
    public void What_cannot_be_vetted_is_never_sound_and_stops_nothing_else()
    {
        using var rsa = RSA.Create(1024);
        string text = $"{rsa.ExportSubjectPublicKeyInfoPem()}\n{File.ReadAllText(Sample("curve-sound"))}";
        ToolResult result = _console.RunWithInput(text, "vet", "-", "missing.pem", "--security=0", "--json");
        JsonElement[] lines = result.JsonLines();
        Assert.Equal((2, 3), (result.ExitCode, lines.Length));
        Assert.Contains("RSA", lines[0].Text("error"), StringComparison.Ordinal);
        Assert.True(lines[1].GetProperty("sound").GetBoolean());
        Assert.Contains("no such file", lines[2].Text("error"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_private_value_is_neither_printed_nor_stored()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        byte[] secret = key.ExportParameters(includePrivateParameters: true).D;
        string pem = key.ExportECPrivateKeyPem();
        string mislabelled = pem.Replace("EC PRIVATE KEY", "DH PARAMETERS", StringComparison.Ordinal);
        string file = _console.Write("keys.pem", $"{pem}\n{mislabelled}\n{pem[..90]}");

        ToolResult result = _console.Run("vet", file, "-o", "proofs", "--json");
        Assert.Contains("P-256", result.JsonLines()[0].Text("name"), StringComparison.Ordinal);
        string[] stored = Directory.GetFiles(Path.GetDirectoryName(_console.Folder), "*", SearchOption.AllDirectories);
        string written = result.Output + result.Error + string.Concat(stored.Except([_console.PathOf(file)]).Select(File.ReadAllText));
        string[] spellings = [Convert.ToHexString(secret), $"{new BigInteger(secret, isUnsigned: true, isBigEndian: true)}", pem[43..70]];
        Assert.All(spellings, spelling => Assert.DoesNotContain(spelling[..10], written, StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData("", "a FILE is needed")]
    [InlineData("--p 23", "both --p and --g")]
    [InlineData("a.pem --q 11", "not both")]
    [InlineData("--p 2^40000 --g 2", "at most 32768 bits")]
    [InlineData("--p 23 --g 2 -o -", "takes one certificate")]
    [InlineData("--p 23 --g 2 --format primo", "needs -o")]
    public void Bad_usage_is_explained(string arguments, string cause)
    {
        ToolResult result = _console.Run($"vet {arguments}".Trim().Split(' '));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    private static string Sample(string name) => Path.Combine(Repository.Root, "tests", "Vectors", "vetting", $"{name}.pem");

    private static IEnumerable<string> List(JsonElement json, string name) =>
        json.GetProperty(name).EnumerateArray().Select(item => item.GetString());
}
