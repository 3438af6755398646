using System.Text.RegularExpressions;

namespace Downrun.Client.Tests;

/// <summary>The manual's examples, as a reader pastes them.</summary>
public sealed partial class ManualTests : IDisposable
{
    private static readonly string[] PagesWithoutSilos =
    [
        "README.md", "docs/tutorial.md", "docs/commands.md", "docs/files.md", "docs/certificates.md", "docs/hunting.md", "docs/vetting.md",
        "docs/teaching.md", "docs/counting.md", "docs/classical-tests.md",
    ];

    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void No_example_puts_an_expression_in_double_quotes_where_bash_would_expand_it() => Assert.Empty(
        from page in Directory.GetFiles(Path.Combine(Repository.Root, "docs")).Append(Path.Combine(Repository.Root, "README.md"))
        from match in DoubleQuotedExpression().Matches(File.ReadAllText(page))
        select match.Value);

    [Fact]
    [Trait("Category", "Thorough")]
    public void The_examples_run_one_after_the_other_in_one_folder()
    {
        Array.ForEach(["openssl", "gp", "perl"], tool => Tool.Require(tool));
        string samples = Path.Combine(Repository.Root, "tests", "Vectors", "vetting");
        File.Copy(Path.Combine(samples, "dh-sound.pem"), _console.PathOf("dhparams.pem"));
        File.Copy(Path.Combine(samples, "p256-certificate.pem"), _console.PathOf("server.crt"));
        _console.Write("b000040.txt", "1 2\n2 3\n3 5\n");
        _console.Write("candidates.csv", "bits,modulus\n7,101\n9,257\n");
        string[] examples =
        [
            .. from page in PagesWithoutSilos
               from match in Example().Matches(File.ReadAllText(Path.Combine(Repository.Root, page)))
               select match.Value.Trim().Replace("--seconds 600", "--seconds 1", StringComparison.Ordinal),
        ];
        Assert.InRange(examples.Length, 40, 200);
        foreach (string example in examples)
        {
            ToolResult result = _console.RunInShell(example);
            bool mayBeUnfinished = example.Contains("--seconds", StringComparison.Ordinal);
            Assert.True(result.ExitCode is 0 or 1 || (result.ExitCode == 3 && mayBeUnfinished), $"{example}: {result}");
            Assert.DoesNotContain("event not found", result.Error, StringComparison.Ordinal);
        }
    }

    // An example of an error is followed by its message, and one with a server needs a silo.
    [GeneratedRegex(
        @"(?<=^( {4}|\$ )?)(?!.* --(server|gateway) )(downrun |openssl .*\| downrun ).*$(?!\ndownrun: )", RegexOptions.Multiline)]
    private static partial Regex Example();

    [GeneratedRegex(@"""[\dkn(][^"" ]*![^"" ]*""|\b(prove|test|search|factor) ""\d")]
    private static partial Regex DoubleQuotedExpression();
}
