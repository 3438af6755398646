using System.Runtime.Versioning;

namespace Downrun.Client.Tests;

/// <summary>What <c>-o</c> may replace.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class OutputTests : IDisposable
{
    private const string Prime = "10^39+3";
    private const string SafePrime = "2^89+2967";

    private readonly DownrunConsole _console = new();

    public OutputTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "These tests use Unix files.");

    public void Dispose() => _console.Dispose();

    [Theory]
    [InlineData("echo secret > f", "is not a certificate")]
    [InlineData("echo 103 > f", "another number")]
    [InlineData("downrun prove 10^29+319 -o f", "another number")]
    [InlineData("downrun prove 10^29+319 -o f --format coq", "not our Coq file")]
    [InlineData($"downrun prove {Prime} -o f --format mpu; echo '# Checked by hand.' >> f", "is not a certificate that Downrun wrote")]
    [InlineData($"downrun prove {Prime} -o - --format primo | sed 's/by Downrun/by Primo/' > f", "that Downrun wrote")]
    public void A_file_that_holds_something_else_stays_unless_forced(string setUp, string cause)
    {
        Shell(setUp);
        AssertStays("f", cause, $"downrun prove {Prime} -o f");
        Shell($"downrun prove {Prime} -o f --force && downrun verify f --number {Prime}");
    }

    [Fact]
    public void The_refusal_comes_before_the_work()
    {
        _console.Write("key.pem", "secret");
        AssertStays("key.pem", "--force", $"downrun prove '{SamplePrimes.Endless}' -o key.pem");
        Assert.Empty(_console.Run("list", "--json").JsonLines());
    }

    [Fact]
    public void Our_own_output_for_the_number_is_replaced_and_keeps_its_mode()
    {
        Shell("touch f; chmod 640 f");
        foreach (string format in new[] { "pari", "mpu", "primo", "coq", "json", "json" })
        {
            Shell($"downrun prove {Prime} -o f --format {format}");
        }

        Assert.Equal("640", Shell("stat -c %a f").Trim());
    }

    [Fact]
    public void A_certificate_is_not_replaced_by_one_that_holds_less()
    {
        Shell("downrun prove 10^99+289 --method ecpp -o whole.json; cp whole.json f");
        Shell("(head -n 5 f; sed -n '6s/,$//p' f; echo ']}') > partial.json");
        AssertStays("f", "holds more of the proof", "downrun convert partial.json --format json -o f");
        Shell("downrun convert whole.json -o partial.json && cmp whole.json partial.json");

        Shell($"downrun prove {SafePrime} --safe -o safe.json");
        AssertStays("safe.json", "(N-1)/2", $"downrun prove {SafePrime} --method ecpp -o safe.json");
    }

    [Theory]
    [InlineData("chmod 400 f", "-o f 101", "write-protected")]
    [InlineData("mv f f.txt; ln -s f.txt f", "-o f.txt --input f", "is an input")]
    [InlineData("ln -s f link.json", "-o link.json --input - < f", "is an input")]
    [InlineData("mkdir other; mv f other/downrun.db; ln -s other/downrun.db f", "-o f 101", "belongs to the store")]
    [InlineData("mkdir -p $DOWNRUN_DATA/cache; mv f $DOWNRUN_DATA/cache; ln -s $DOWNRUN_DATA/cache/f f", "-o f 101", "the store")]
    public void Even_force_replaces_no_input_nor_the_store_nor_a_protected_file(string setUp, string arguments, string cause)
    {
        Shell($"echo 101 > f; {setUp}");
        AssertStays("f", cause, $"downrun prove --force {arguments}");
    }

    [Fact]
    public void A_default_name_follows_no_link()
    {
        string name = _console.Run("prove", "101", "--json").Json().Text("certificate");
        Shell($"touch empty; ln -sf empty {name}");
        AssertStays("empty", "is a link", "downrun prove 101");
        Assert.Equal("0", Shell($"downrun prove 101 --force > /dev/null; downrun verify {name} > /dev/null; wc -c < empty").Trim());
    }

    [Fact]
    public void With_input_a_name_without_an_ending_is_a_folder_for_one_number_too()
    {
        Shell("echo 101 > monday; echo 103 > tuesday; downrun prove --input monday -o certs; downrun prove --input tuesday -o certs");
        Assert.Equal(2, Directory.GetFiles(_console.PathOf("certs")).Length);
        Shell("downrun prove --input monday -o one.json; test -f one.json");
    }

    [Fact]
    public void Standard_output_pipes_and_devices_are_written_to()
    {
        Shell($"echo first > log; downrun prove {Prime} -o /dev/stdout >> log; downrun prove {Prime} -o /dev/fd/3 3>> log");
        Assert.Matches(@"^first\n(\{\n  ""format""[^\0]*?\n\}\n){2}$", _console.Read("log"));
        Shell($"downrun prove {Prime} -o /dev/stdout > c.json; downrun verify c.json");
        Shell(
            $"mkfifo pipe; cat pipe > piped.json & downrun prove {Prime} -o pipe; test -p pipe || kill $!; wait $!; cmp c.json piped.json");
        Shell("printf '101\\n103\\n' | downrun prove --input - -o /dev/null; test -c /dev/null");
    }

    [Theory]
    [InlineData("chmod 644 in", "--input in", "644")]
    [InlineData("chmod 600 in", "--input in", "600")]
    [InlineData("chmod 640 in; touch out.json; chmod 666 out.json", "--input in", "600")]
    [InlineData("chmod 600 in", "--input - < in", "600")]
    [InlineData("chmod 644 in", "--input <(cat in)", "600")]
    public void A_certificate_is_no_more_readable_than_its_input(string setUp, string input, string mode) => Assert.Equal(
        mode, Shell($"umask 022; echo 101 > in; {setUp}; downrun prove {input} -o out.json > /dev/null; stat -c %a out.json").Trim());

    private string Shell(string script)
    {
        ToolResult result = _console.RunInShell($"set -e +H\n{script}");
        Assert.True(result.ExitCode == 0, $"{script}: {result}");
        return result.Output;
    }

    private void AssertStays(string name, string cause, string command)
    {
        string before = _console.Read(name);
        ToolResult result = _console.RunInShell(command);
        Assert.True(result.ExitCode == 2 && result.Error.Contains(cause, StringComparison.Ordinal), $"{result}");
        Assert.Equal(before, _console.Read(name));
    }
}
