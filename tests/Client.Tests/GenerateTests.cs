using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Downrun.NumberTheory.Input;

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
        string[] expected = Pari.Run(
            $"p=2^({bits}-1)+(0x{Hash(bits, 0, seed)}{Hash(bits, 1, seed)}>>(512-({bits}-2))); p+=(23-p)%24;"
            + "while(!ispseudoprime(p\\2)||!ispseudoprime(p),p+=24); print(p); print(znorder(Mod(2,p),[p-1,[2,1;p\\2,1]]))");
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

    /// <summary>The rule as the manual states it, with PARI for the counts.</summary>
    [Theory]
    [InlineData("2^61-1", "-3", false, "Grüße 2027")]
    [InlineData("2^31-1", "5", true, "a")]
    [InlineData("2^64+13", "1", false, "")]
    [InlineData("2^256-2^32-977", "0", false, "")]
    public void A_curve_is_that_of_the_stated_rule(string p, string a, bool isTwistSecure, string seed)
    {
        long bits = NumberExpression.Parse(p).GetBitLength();
        string start = seed is "" ? "0" : $"0x{Hash(bits, 0, seed)}>>(256-({bits}-2))";
        string[] expected = Pari.Run(
            $"p={p}; a=({a})%p; b={start}; good(n)=n!=p&&isprime(n);\n"
            + $"until((4*a^3+27*b^2)%p && good(n=ellcard(ellinit([a,b],p))) && ({(isTwistSecure ? 0 : 1)} || good(2*p+2-n)), b++);"
            + "u=0; while(!issquare(Mod(u^3+a*u+b,p),&v),u++); print(a); print(b); print(n); print(u); print(abs(centerlift(v)))");
        string[] options = [.. isTwistSecure ? ["--twist-secure"] : (string[])[], .. seed is "" ? [] : (string[])["--seed", seed]];
        JsonElement curve = _console.Run(["generate", "curve", "--p", p, "--a", a, "--json", .. options]).Json();
        Assert.Equal(expected, ((string[])["a", "b", "order", "x", "y"]).Select(name => curve.Text(name)));
    }

    [Fact]
    public void OpenSSL_and_vet_accept_a_curve_and_the_twist_has_its_proof_too()
    {
        string[] generate = ["generate", "curve", "--p", "2^66-5", "--a", "-3", "-o", "curve.pem", "--json"];
        JsonElement curve = _console.Run([.. generate, "--twist-secure"]).Json();
        using var openSsl = new OpenSsl();
        openSsl.Copy(_console.PathOf("curve.pem"), "curve.pem");
        Assert.Contains("prime-field", openSsl.Run("ecparam -in curve.pem -check -text -noout"), StringComparison.Ordinal);
        Assert.Equal(0, _console.Run("vet", "curve.pem", "--security", "0").ExitCode);
        IEnumerable<string> paths = curve.GetProperty("certificates").EnumerateArray().Select(path => path.GetString());
        ToolResult verified = _console.Run(["verify", .. paths, "--json"]);
        string[] primes = [curve.Text("p"), curve.Text("order"), curve.Text("twistOrder")];
        Assert.Equal(primes, verified.JsonLines().Select(proof => proof.Text("number")));
        Assert.Equal(0, verified.ExitCode);

        // The same request may replace its file. One that gives another b may not.
        Assert.Equal(0, _console.Run([.. generate, "--twist-secure"]).ExitCode);
        Assert.Equal(2, _console.Run(generate).ExitCode);
        Assert.Equal(curve.Text("pem"), _console.Read("curve.pem"));
    }

    [Theory]
    [InlineData("--p 91 --a 1", "p is composite")]
    [InlineData("--p 3 --a 1", "at least 5")]
    [InlineData("--p 2^1279-1 --a 1", "the limit is 768")]
    [InlineData("--p 2^255-19 --a 0 --twist-secure", "there is no b")]
    public void A_curve_that_cannot_be_made_is_refused_with_the_cause(string options, string cause)
    {
        ToolResult refused = _console.Run(["generate", "curve", .. options.Split(' ')]);
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains(cause, refused.Error, StringComparison.Ordinal);
    }

    private static string Hash(long bits, int counter, string seed) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{bits}:{counter}:{seed}")));
}
