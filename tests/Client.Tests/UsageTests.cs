using System.Text.RegularExpressions;

namespace Downrun.Client.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Every_command_has_help_with_examples_in_80_columns()
    {
        string listing = _console.Run("--help").Output.Split("Commands:")[1].Split("Examples:")[0];
        string[] commands = [.. Regex.Matches(listing, @"^  (\w+)", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        Assert.Contains("export", commands);
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "commands.md"));
        foreach (string command in commands)
        {
            ToolResult help = _console.Run(command, "--help");
            Assert.Equal(0, help.ExitCode);
            Assert.Contains($"downrun {command}", help.Output.Split("Examples:")[1], StringComparison.Ordinal);
            Assert.All(help.Output.Split('\n'), line => Assert.InRange(line.TrimEnd().Length, 0, 80));
            MatchCollection options = Regex.Matches(help.Output, @"^  (?:-\w, )?(--[\w-]+)", RegexOptions.Multiline);
            Assert.All(options, option => Assert.Contains(option.Groups[1].Value, manual, StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("", "a command is needed")]
    [InlineData("prvoe 7", "Did you mean 'prove'?")]
    [InlineData("7", "Did you mean 'prove'?")]
    [InlineData("prove", "NUMBER")]
    [InlineData("prove --jsno", "Did you mean '--json'?")]
    [InlineData("prove 7 --method ecp", "Did you mean 'ecpp'?")]
    [InlineData("prove 1 000 003", "needs quotes")]
    [InlineData("prove -7", "negative")]
    [InlineData("prove 10/3", "character 3")]
    [InlineData("prove 9^9^9^9", "1,000,000 digits")]
    [InlineData("prove 7 --threads 0", "--threads")]
    [InlineData("prove 7 --seed -1", "--seed")]
    [InlineData("prove 7 --cofactor two", "--method gk")]
    [InlineData("prove 23 --safe --format pari", "cannot carry")]
    [InlineData("prove 10^499+153 --method gk", "--method ecpp")]
    [InlineData("list Password=secret", "Password=***")]
    [InlineData("prove 7 --detach", "needs a cluster")]
    [InlineData("prove 7 --gateway nonsense", "HOST:PORT")]
    [InlineData("prove 7 -o - --json", "standard output")]
    [InlineData("prove --input missing.txt", "no such file")]
    [InlineData("prove 7 --input missing.txt", "not both")]
    [InlineData("status 12ab", "12ab")]
    [InlineData("delete", "what to delete")]
    public void Bad_usage_exits_2_with_the_cause(string commandLine, string cause)
    {
        ToolResult result = _console.Run(commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(2, result.ExitCode);
        Assert.Matches(commandLine.Contains("--json", StringComparison.Ordinal) ? @"^\{""error"":.*\}\s*$" : "^$", result.Output);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", result.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_console.Folder));
    }

    [Fact]
    public void Lines_on_a_terminal_break_between_words_and_never_inside_a_number()
    {
        Assert.Equal($"one two three four{Environment.NewLine}  five", Output.Terminal.Wrap("one two three four five", 20));
        Assert.Equal("order  123456789012345678901234567890", Output.Terminal.Wrap("order  123456789012345678901234567890", 20));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void Without_Gmp_and_intrinsics_a_proof_succeeds_and_says_so_once()
    {
        _console.Variables["DOWNRUN_GMP"] = "/no/such/library";
        _console.Variables["DOTNET_EnableHWIntrinsic"] = "0";
        Assert.Matches(
            @"^downrun \d+\.\d+\.\d+(-dev)?\nkernel: .+\nGMP: none\n$", _console.Run("--version").Output.ReplaceLineEndings("\n"));

        ToolResult result = _console.Run("prove", SamplePrimes.Quick, "--format", "pari", "-o", "proof.gp");
        Assert.Equal(0, result.ExitCode);
        Assert.Single(Regex.Matches(result.Error, "GMP was not found"));
        Assert.True(Pari.AcceptsCertificate(_console.Read("proof.gp")));
    }
}
