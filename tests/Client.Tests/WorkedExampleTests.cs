using System.Text.RegularExpressions;

namespace Downrun.Client.Tests;

/// <summary>The searches as they are shown, and the commands for exercises.</summary>
public sealed class WorkedExampleTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Every_claim_of_a_search_is_true()
    {
        string numbers = _console.Write("numbers.txt", string.Join('\n', Pari.Run(
            "setrand(1); forprime(p = 17, 60, print(p)); for(i = 1, 20, print(randomprime([61, 2^(7 + i)]))); print(91); print(1001)")));
        string working = string.Concat(
            from method in new[] { "gk", "ecpp" }
            from cofactor in new[] { "two", "smooth" }
            select Working($"prove --input {numbers} --method {method} --cofactor {cofactor} --down-to 13 -o {method}-{cofactor}"));
        working += Working("curve lift 3 --p 97 --a 2 --b 3") + Working("curve cm --p 10^20+207 --discriminant -23");
        Assert.Empty(PrintedClaims.Proofs.Keys.Except(PrintedClaims.Check(working)));
    }

    [Fact]
    public void Every_claim_of_a_count_by_Schoof_is_true()
    {
        string[] curves = Pari.Run("""
            setrand(2); { for(i = 1, 24, p = randomprime([5, if(i % 6, 53, 500)]);
              until((4*a^3 + 27*b^2) % p, a = random(p); b = random(p)); print("--p ", p, " --a ", a, " --b ", b)) }
            """);
        string working = string.Concat(curves.Select(curve => Working($"count {curve} --method schoof")));
        Assert.Empty(PrintedClaims.Counts.Keys.Except(PrintedClaims.Check(working)));
    }

    [Fact]
    public void Every_claim_of_a_test_with_bases_is_true()
    {
        string numbers = _console.Write("numbers.txt", string.Join('\n', Pari.Run(
            "setrand(3); for(i = 1, 60, print(2*random(10^(1 + i % 6)) + 9)); foreach([341, 561, 1105, 1729, 2047], n, print(n))")));
        string working = string.Concat(
            from method in new[] { "fermat", "solovay-strassen", "miller-rabin" }
            select Working($"test --input {numbers} --method {method} --bases 2..7"));
        Assert.Empty(PrintedClaims.Tests.Keys.Except(PrintedClaims.Check(working)));
    }

    [Fact]
    public void A_false_claim_is_noticed() =>
        Assert.ThrowsAny<Exception>(() => PrintedClaims.Check("  N = 561\n  a = 3: a^(N-1) = 376: fails"));

    [Theory]
    [InlineData("1000003 --method gk --cofactor two")]
    [InlineData("10^30+57 --method ecpp --down-to 100")]
    public void The_chain_that_ends_a_working_is_read_by_verify(string arguments)
    {
        string working = Working($"prove {arguments}"), number = arguments.Split(' ')[0];
        string chain = _console.Write("chain.txt", working[working.IndexOf("As a chain", StringComparison.Ordinal)..]);
        Assert.Equal(0, Run($"verify {chain} --number {number}").ExitCode);
        Assert.Equal(0, Run($"verify {chain} --number {number} --reference").ExitCode);
        Assert.Equal(1, Run($"verify {chain} --number {number}+2").ExitCode);
    }

    [Theory]
    [InlineData("# of 107\r\n[((17, -66), (11, 75), 59);\r\n ((52,35),(39,9),37)].", 0, "")]
    [InlineData("(((17, 41), (11, 75), 59))", 0, "")]
    [InlineData("((17, 41), (11, 76), 59)", 1, "not on the curve")]
    [InlineData("((17, 41), (11, 75), 118)", 1, "118, which is not prime")]
    [InlineData("((17, 41), (11, 75), 0)", 1, "not prime")]
    [InlineData("((17, 41), (11, 75), 61)", 1, "infinity")]
    [InlineData("((17, 41), (11, 75), 59),\n((52, 35), (39 9), 37)", 2, "line 2, column 16: ',' is expected")]
    [InlineData("((17, 41), (11, 75), 59) and so on", 2, "another step")]
    public void A_chain_is_read_as_people_write_it(string chain, int code, string says)
    {
        ToolResult result = Run($"verify {_console.Write("chain.txt", chain)} --number 107");
        Assert.Equal(code, result.ExitCode);
        Assert.Contains(says, result.Output + result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("prove 10^99+289 --method ecpp --down-to 1000", @"Search 1: .*\n  D = -\d+: .*\n  take .*\n  the class polynomial")]
    [InlineData("prove 10^39+3 --method ecpp", @"the discriminant is D = -\d+: 4\*")]
    [InlineData("test 561 --method miller-rabin --bases 2", @"gcd\(67 - 1, N\) = 33")]
    [InlineData("test 561 --method fermat --bases 192", "witness 192, which shares the factor 3")]
    [InlineData("test 561 --method wilson", "is not -1 modulo N; it is 0")]
    [InlineData("test 561 --method miller-rabin --liars", "finds 1, 50, 101, 103, 256, 305, 458, 460, 511, 560")]
    [InlineData("test 97 --method proth --bases 2..4,7", @"a = 7 has \(a/N\) = -1")]
    [InlineData("test 1009 --method pocklington --bases 1009,5", "q = 3, a = 5: ")]
    [InlineData("test 257 --method pocklington --bases 4", "q = 2, a = 3: (?s:.*)257: prime")]
    [InlineData("count --p 7 --modulus z^2+1 --a z --b 3 --method schoof", @"psi_3 = 3\*x\^4 \+ 6\*z\*x\^2")]
    [InlineData("curve add 0,0 1/4,-5/8 --rational --weierstrass 0,0,1,-1,0", @"slope = -5/2\nSo P \+ Q = \(6, 14\)")]
    [InlineData("curve multiply 10^50 2,3 --rational --a 0 --b 1", @"\n\(0, -1\)\n")]
    public void The_working_shows(string arguments, string pattern) =>
        Assert.Matches(pattern, Run($"{arguments} --explain").Output.ReplaceLineEndings("\n"));

    [Theory]
    [InlineData("prove 107 --down-to 40", "--method gk or ecpp")]
    [InlineData("prove 107 --method gk --down-to 12", "from 13 up")]
    [InlineData("prove 107 --method gk --down-to 40 --safe", "--safe")]
    [InlineData("prove 10^99+289 --method ecpp --cofactor two", "256 bits")]
    [InlineData("test 561 --liars", "--liars needs")]
    [InlineData("test 561 --method fermat --liars --bases 2", "takes no --bases")]
    [InlineData("test 561 --method fermat --bases 5..2", "ends before")]
    [InlineData("test 561 --method fermat --bases 2..10^20", "at most")]
    [InlineData("test 561 --method n-plus-1 --bases 2", "pocklington, proth")]
    [InlineData("curve cm --p 107 --discriminant -92", "its field is -23")]
    [InlineData("curve cm --p 91 --discriminant -3", "composite")]
    [InlineData("curve orders --p 10^12+39", "--sample")]
    [InlineData("curve add 0,0 0,0 --a 1 --b 0", "--p")]
    [InlineData("curve add 0,0 0,0 --rational --p 7 --a 1 --b 0", "--p belongs")]
    [InlineData("curve order 0,0 --rational --a 0 --b 0", "singular")]
    [InlineData("curve order 1/2,1 --rational --a 1 --b 0", "the right side is 5/8")]
    [InlineData("curve order 1/0,1 --rational --a 1 --b 0", "division by zero")]
    [InlineData("curve multiply 10^9 0,0 --rational --weierstrass 0,0,1,-1,0", "100,000 digits")]
    public void Bad_input_exits_2_with_the_cause(string arguments, string cause)
    {
        ToolResult result = Run(arguments);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_histogram_ends_with_the_share_that_is_twice_a_prime()
    {
        string suited = Pari.Run("print(sum(a = 0, 12, sum(b = 0, 12, if((4*a^3 + 27*b^2) % 13, "
            + "m = ellcard(ellinit([a, b], 13)); m % 2 == 0 && isprime(m/2)))))").Single();
        Assert.Contains($"twice a prime for {suited} of 156 curves", Run("curve orders --p 13").Output, StringComparison.Ordinal);
        Assert.Equal(40, Run("curve orders --p 1009 --sample 40 --json").JsonLines().Sum(line => int.Parse(line.Text("curves"), null)));
    }

    [Fact]
    public void The_manual_prints_what_its_commands_print()
    {
        string page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "teaching.md")).ReplaceLineEndings("\n");
        MatchCollection examples = Regex.Matches(page, @"^\$ (.+)\n((?:(?!\$ |```).*\n)*)", RegexOptions.Multiline);
        Assert.Equal(2, examples.Count(example => example.Groups[1].Value.Contains("--down-to", StringComparison.Ordinal)));
        foreach (Match example in examples)
        {
            // A line of dots stands for lines that the page leaves out.
            string expected = string.Join(@"(?s:.*)", example.Groups[2].Value.Split("...\n").Select(Regex.Escape));
            Assert.Matches($@"\A{expected}", _console.RunInShell(example.Groups[1].Value).Output);
        }
    }

    private ToolResult Run(string arguments) => _console.Run(arguments.Split(' '));

    private string Working(string arguments)
    {
        ToolResult result = Run($"{arguments} --explain --json");
        Assert.InRange(result.ExitCode, 0, 1);
        return result.Error;
    }
}
