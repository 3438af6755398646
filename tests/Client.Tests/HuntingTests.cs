using System.Text.Json;
using Downrun.Client.Parsing;

namespace Downrun.Client.Tests;

/// <summary>The commands <c>search</c> and <c>factor</c>.</summary>
public sealed class HuntingTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void A_search_prints_its_finds_in_rising_order_and_exits_1_without_one()
    {
        ToolResult result = _console.Run("search", "10^199+k", "--range", "k=1..1500", "--json");
        Assert.Equal(0, result.ExitCode);
        Assert.Equal(["10^199+153", "10^199+513", "10^199+873"], result.JsonLines().Select(find => find.Text("expression")));
        Assert.All(result.JsonLines(), find => Assert.Equal("probable-prime", find.Text("verdict")));
        Assert.Equal($"1{new string('0', 196)}153", result.JsonLines()[0].Text("number"));

        ToolResult none = _console.Run("search", "10^199+k", "--range", "k=1..152");
        Assert.Equal((1, ""), (none.ExitCode, none.Output));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_killed_search_resumes_to_the_same_finds_and_Pari_accepts_each_certificate()
    {
        string[] search =
            ["search", "10^199+k", "--range", "k=1..20000", "--prove", "--format", "pari", "-o", "found", "--json", "--threads", "1"];
        using (RunningProcess first = _console.Start(search))
        {
            await first.WaitForErrorLineAsync(@"\d+ finds?\b");
            first.Kill();
            await first.WaitForExitAsync();
        }

        JsonElement saved = _console.Run("list", "--json").Json();
        ToolResult second = _console.Run(search);
        JsonElement[] finds = second.JsonLines();
        Assert.Equal(("search", 0), (saved.Text("kind"), second.ExitCode));
        Assert.InRange(saved.Number("steps"), 1, finds.Length);
        Assert.Equal(Pari.Run("forprime(p=10^199,10^199+20000,print(p))"), finds.Select(find => find.Text("number")));
        var paths = finds.Select(find => _console.PathOf(find.Text("certificate")));
        string checks = string.Concat(paths.Select(path => $"c=read(\"{path}\");print(c[1][1]*primecertisvalid(c))\n"));
        Assert.Equal(finds.Select(find => find.Text("number")), Pari.Run(checks));
        Assert.Equal(second.Output, _console.Run("export", saved.Text("id"), "-o", "found", "--json").Output);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void Factors_come_in_rising_order_with_certificates()
    {
        const string Number = "1475875936364612877674383461677011254985985241093449805535943359907808853646324187785684";
        JsonElement result = _console.Run("factor", Number, "-o", "proofs", "--json").Json();
        Assert.Equal(
            ["2", "2", "721249967", "941015959333889567", "543634569035903717252706985289998032062281623121662738912389"],
            result.GetProperty("factors").EnumerateArray().Select(factor => factor.GetString()));
        Assert.Equal("1", result.Text("remaining"));
        ToolResult verified = _console.Run("verify", "proofs", "--json");
        Assert.Equal((0, 4), (verified.ExitCode, verified.JsonLines().Length));
    }

    [Fact]
    public void Inexact_values_are_counted_and_a_form_with_no_other_is_refused()
    {
        ToolResult some = _console.Run("search", "(2^p+1)/3", "2^p-1", "--range", "p=1..20", "--primes", "--json");
        Assert.Equal("3 7 11 31 43 127 2731 8191", string.Join(' ', some.JsonLines().Take(8).Select(find => find.Text("number"))));
        Assert.Matches(@"1 value passed over(?s:.*)6 finds", some.Error);

        ToolResult none = _console.Run("search", "(k^2+1)/3", "--range", "k=1..5000");
        Assert.Equal(2, none.ExitCode);
        Assert.Contains("not exact for any value", none.Error, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void What_curves_cannot_split_is_finished_with_the_output_of_another_program()
    {
        string[] primes = Pari.Run("setrand(29); foreach(vecsort([randomprime(10^45), randomprime(10^47)]), p, print(p))");
        string[] factor = ["factor", $"{primes[0]}*{primes[1]}", "--seconds", "2"];
        ToolResult left = _console.Run(factor);
        Assert.Equal(3, left.ExitCode);
        Assert.Matches("YAFU.*--factors", left.Error);

        string log = _console.Write("yafu.log", $"***factors found***\nP3 = 101\nP45 = {primes[0]}\n");
        ToolResult done = _console.Run([.. factor, "--factors", log]);
        Assert.Equal(primes, done.Output.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains("1 of 2 factors passed over", done.Error, StringComparison.Ordinal);
        Assert.Equal(2, _console.Run([.. factor, "--factors", _console.Write("other.txt", "101\n")]).ExitCode);
    }

    [Fact]
    public void What_factor_prints_is_a_file_for_the_factors_option()
    {
        const string Even = "2*1609*1000000000039*(10^59+19)";
        ToolResult factors = _console.Run("factor", Even, "--explain");
        Assert.Matches(@"(?m)^1609  # trial division\r?$", factors.Output);
        Assert.Matches(@"(?m)^1000000000039  # (the elliptic curve with sigma|Pollard's)", factors.Output);

        string file = _console.Write("factors.txt", factors.Output);
        ToolResult test = _console.Run("test", $"{Even}+1", "--method", "pocklington", "--factors", file);
        Assert.Equal(0, test.ExitCode);
        Assert.DoesNotContain("downrun:", test.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_part_that_is_left_is_named_and_exits_3()
    {
        ToolResult result = _console.Run("factor", "12*(10^59+19)*(2^127-1)", "--seconds", "1");
        Assert.Equal(3, result.ExitCode);
        string output = result.Output.ReplaceLineEndings("\n");
        Assert.Matches(@"^2\n2\n3\n# left: a composite of 98 digits: \d{98}\n# after .* curves? it probably has no factor", output);
    }

    [Theory]
    [InlineData("search 10^9+k", "--range k=1..20000")]
    [InlineData("search 10^9+k --range k=9..1", "reversed")]
    [InlineData("search k*2^n+1 --range k=1..9", "more than one variable")]
    [InlineData("search k*2^n+1 --range k=1..9 --range n=1..9", "one variable")]
    [InlineData("search 10^9+k --range k=1..9 -o found", "--prove")]
    [InlineData("search 10^9+k --range k=1..9 --detach", "needs a cluster")]
    [InlineData("factor 0", "no factorisation")]
    [InlineData("factor -6", "negative")]
    [InlineData("factor 6 --seconds 0", "--seconds")]
    public void Bad_usage_exits_2_before_any_work(string commandLine, string cause)
    {
        ToolResult result = _console.Run(commandLine.Split(' '));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_console.Folder));
    }
}
