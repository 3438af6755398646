using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Downrun.Client.Tests;

public sealed class GenerateTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    /// <summary>The rule as the manual states it, with PARI for the search.</summary>
    [Theory]
    [InlineData(32, "a")]
    [InlineData(258, "Grüße 2027")]
    [InlineData(300, "example.org")]
    public void A_seed_gives_the_prime_of_the_stated_rule(int bits, string seed)
    {
        string Hash(int counter) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{bits}:{counter}:{seed}")));
        string[] expected = Pari.Run(
            $"p=2^({bits}-1)+(0x{Hash(0)}{Hash(1)}>>(512-({bits}-2))); p+=(23-p)%24; while(!ispseudoprime(p\\2)||!ispseudoprime(p),p+=24);"
            + "print(p); print(znorder(Mod(2,p),[p-1,[2,1;p\\2,1]]))");
        JsonElement group = _console.Run("generate", "group", "--bits", $"{bits}", "--seed", seed, "--json").Json();
        Assert.Equal([.. expected, "2", seed], ((string[])["p", "q", "g", "seed"]).Select(name => group.Text(name)));
    }

    [Fact]
    public void OpenSSL_accepts_the_file_and_the_proofs_stand_beside_it()
    {
        Directory.CreateDirectory(_console.PathOf("out"));
        string[] generate = ["generate", "group", "--bits", "512", "-o", "out/dh.pem", "--json"];
        JsonElement group = _console.Run(generate).Json();
        using var openSsl = new OpenSsl();
        openSsl.Copy(_console.PathOf("out/dh.pem"), "dh.pem");
        Assert.Contains("(512 bit)", openSsl.Run("dhparam -in dh.pem -check -text -noout"), StringComparison.Ordinal);
        string[] paths = [.. group.GetProperty("certificates").EnumerateArray().Select(path => path.GetString())];
        Assert.All(paths, path => Assert.StartsWith("out", path, StringComparison.Ordinal));
        ToolResult verified = _console.Run(["verify", .. paths, "--json"]);
        Assert.Equal([group.Text("p"), group.Text("q")], verified.JsonLines().Select(proof => proof.Text("number")));
        Assert.Equal(0, verified.ExitCode);

        // The seed that was drawn repeats the group, and may replace its file. Another may not.
        Assert.Equal(group.Text("pem"), _console.Run([.. generate, "--seed", group.Text("seed")]).Json().Text("pem"));
        Assert.Equal(2, _console.Run([.. generate, "--seed", "another"]).ExitCode);
        Assert.Equal(group.Text("pem"), _console.Read("out/dh.pem"));
    }
}
