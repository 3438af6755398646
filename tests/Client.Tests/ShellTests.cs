using System.Text.Json;

namespace Downrun.Client.Tests;

/// <summary>Pipes, locales and limits, as a shell sets them.</summary>
public sealed class ShellTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void A_search_ends_with_the_reader_of_its_pipe()
    {
        ToolResult result = _console.RunInShell("downrun search k --range 'k=1..10^12' | head -1");
        Assert.Equal((130, "2 is prime (1 digit)\n"), (result.ExitCode, result.Output));
    }

    [Fact]
    public void A_closed_input_is_an_error() =>
        Assert.Contains("standard input is closed", _console.RunInShell("downrun test --input - <&-").Error, StringComparison.Ordinal);

    [Fact]
    public void The_first_signal_ends_a_wait_for_input()
    {
        // Opening the pipe returns once the program has opened it too, and so listens for signals.
        ToolResult result = _console.RunInShell("mkfifo in; downrun test --input in & exec 3>in; kill -TERM $! ; wait $! ");
        Assert.Equal((130, "downrun: interrupted\n"), (result.ExitCode, result.Error));
    }

    [Fact]
    public void A_named_pipe_in_a_folder_is_not_waited_for()
    {
        ToolResult result = _console.RunInShell("mkdir all; mkfifo all/pipe; echo 101 > all/small.gp; downrun verify all --json");
        Assert.Equal(["unreadable", "valid"], result.JsonLines().Select(line => line.Text("status")));
    }

    [Fact]
    public void Too_few_open_files_are_named()
    {
        ToolResult result = _console.RunInShell($"ulimit -n 150; downrun prove '{SamplePrimes.Endless}'");
        Assert.Equal(3, result.ExitCode);
        Assert.Contains("ulimit -n", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Json_is_utf8_in_any_locale_and_so_is_an_error_in_an_argument()
    {
        _console.Write("list.txt", "größe = 2³−1\n");
        _console.Variables["LC_ALL"] = "en_US.ISO-8859-1";
        JsonElement result = _console.Run("test", "--input", "list.txt", "--json").Json();
        Assert.Equal(("größe", "2³−1"), (result.Text("name"), result.Text("expression")));
        Assert.Contains("not exact", _console.Run("prove", "7/2", "--json").Json().Text("error"), StringComparison.Ordinal);
        Assert.Contains("--nothing", _console.Run("list", "--nothing", "--json").Json().Text("error"), StringComparison.Ordinal);
    }

    [Fact]
    public void Results_show_the_expression_and_can_be_read_again()
    {
        _console.Write("list.abc", "ABC $a*2^$b+1\n3 189\n");
        Assert.StartsWith("line 2: 3*2^189+1 (58 digits): ", _console.Run("test", "--input", "list.abc").Output, StringComparison.Ordinal);
        JsonElement proof = _console.RunInShell("downrun test --input list.abc --json | downrun prove --input - --json").Json();
        Assert.Equal(("prime", "3*2^189+1"), (proof.Text("verdict"), proof.Text("expression")));
    }

    [Theory]
    [InlineData("p.gp", "PARI ECPP")]
    [InlineData("p.OUT", "Primo 4")]
    public void The_ending_chooses_the_format(string file, string format)
    {
        Assert.Equal(0, _console.Run("prove", "2^127-1", "-o", file).ExitCode);
        Assert.Equal(format, _console.Run("verify", file, "--json").Json().Text("format"));
    }

    [Theory]
    [InlineData("pause 5f3a --everything", "no option '--everything'.\n")]
    [InlineData("list --jsno", "Did you mean '--json'?")]
    [InlineData("proof 7 --json", "no command 'proof'")]
    [InlineData("status 5f3a", "sought in the data folder")]
    public void A_hint_names_the_cause(string arguments, string hint) =>
        Assert.Contains(hint, _console.Run(arguments.Split(' ')).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("7,1", "the points are equal modulo 7")]
    [InlineData("0,6", "neither equal nor opposite")]
    public void A_sum_modulo_a_composite_is_explained_truly(string point, string words)
    {
        string working = _console.Run("curve", "add", "0,1", point, "--p", "35", "--a", "1", "--b", "1", "--explain").Output;
        Assert.Contains(words, working, StringComparison.Ordinal);
        Assert.DoesNotContain("tangent,", working, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void A_first_test_that_moves_to_a_silo_is_not_called_resumed()
    {
        JsonElement result = _console.Run("test", SamplePrimes.LastingMersenne, "--method", "lucas-lehmer", "--json").Json();
        Assert.Equal(("prime", false), (result.Text("verdict"), result.GetProperty("resumed").GetBoolean()));
        Assert.Single(_console.Run("list", "--json").JsonLines());
    }
}
