using System.Text.Json;
using Downrun.Client.Parsing;

namespace Downrun.Client.Tests;

public sealed class TestCommandTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Theory]
    [InlineData("561 --method fermat --bases 2", 0, "probable-prime", "fermat")]
    [InlineData("561 --method miller-rabin --bases 2", 1, "composite", "miller-rabin")]
    [InlineData("2047 --method miller-rabin --bases 2,3", 1, "composite", "miller-rabin")]
    [InlineData("10^99+289", 0, "probable-prime", "bpsw")]
    [InlineData("2^4423-1 --method lucas-lehmer", 0, "prime", "lucas-lehmer")]
    [InlineData("1 --method pepin", 1, "not-prime", "pepin")]
    [InlineData("10^999999+1", 1, "composite", "bpsw")]
    public void The_verdict_and_the_exit_code_agree(string arguments, int code, string verdict, string method)
    {
        ToolResult result = Test($"{arguments} --json");
        Assert.Equal((code, verdict, method), (result.ExitCode, result.Json().Text("verdict"), result.Json().Text("method")));
    }

    [Theory]
    [InlineData("97 --method pepin", "pepin is only for numbers of the form 2^(2^n)+1 with n >= 1; use --method proth")]
    [InlineData("10^29+319 --method wilson", "wilson would take more than a million years at this size; use --method bpsw")]
    [InlineData("10^299+669 --method aks", "years at this size; use --method bpsw")]
    [InlineData("2^521-1 --method trial", "use --method lucas-lehmer")]
    [InlineData("97 --bases 2", "bpsw takes no --bases; these methods do: fermat, solovay-strassen, miller-rabin")]
    [InlineData("97 --method fermat --bases 1", "--bases takes numbers from 2 up")]
    [InlineData("97 --method fermat --bases 2,x", "--bases: ")]
    [InlineData("97 --method fermat --rounds 0", "--rounds takes a number from 1")]
    [InlineData("97 --method pocklington --factors missing.txt", "missing.txt")]
    public void What_cannot_work_is_refused_with_the_reason(string arguments, string message)
    {
        ToolResult result = Test(arguments);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_table_has_a_row_for_every_method_and_a_witness_outweighs_a_pass()
    {
        ToolResult result = Test("561 --method all --bases 2 --json");
        Dictionary<string, string> verdicts = result.JsonLines().ToDictionary(row => row.Text("method"), row => row.Text("verdict"));
        Assert.Equal((1, 13), (result.ExitCode, verdicts.Count));
        Assert.Equal(["fermat", "solovay-strassen"], verdicts.Keys.Where(method => verdicts[method] == "probable-prime"));
        Assert.Equal(["proth", "pepin", "lucas-lehmer", "llr"], verdicts.Keys.Where(method => verdicts[method] == "skipped"));
        Assert.Matches(@"wilson +skipped +it would take more than a million years", Test("2^127-1 --method all").Output);
    }

    [Fact]
    public void A_list_gets_a_line_for_each_number_and_the_highest_code()
    {
        ToolResult result = Test($"--input {_console.Write("list.txt", "2^7-1\n2^11-1\n97\n")} --method lucas-lehmer --json");
        JsonElement[] lines = result.JsonLines();
        Assert.Equal(2, result.ExitCode);
        Assert.Equal(("prime", "composite", 3), (lines[0].Text("verdict"), lines[1].Text("verdict"), lines[2].Number("line")));
    }

    [Fact]
    public void Known_factors_decide_what_factoring_cannot()
    {
        const string Command = "2*77*(2^127-1)*(2^107-1)*(2^89-1)+1 --method pocklington --factors factors.txt --json";
        _console.Write("factors.txt", "2^127-1\n");
        Assert.Equal("prime", Test(Command).Json().Text("verdict"));
        _console.Write("factors.txt", "2^127-1\n2^61-1\n");
        Assert.Contains("factors.txt, line 2", Test(Command).Error, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_long_test_that_is_interrupted_goes_on_from_its_checkpoint()
    {
        string[] arguments = ["test", SamplePrimes.LastingMersenne, "--method", "lucas-lehmer", "--json"];
        using (RunningProcess first = _console.Start(arguments))
        {
            await first.WaitForErrorLineAsync(@" [1-9]\d?%");
            first.Signal("TERM");
            ToolResult interrupted = await first.WaitForExitAsync();
            Assert.Equal(130, interrupted.ExitCode);
            Assert.Contains("progress saved", interrupted.Error, StringComparison.Ordinal);
        }

        JsonElement result = _console.Run(arguments).Json();
        Assert.Equal(("prime", true), (result.Text("verdict"), result.GetProperty("resumed").GetBoolean()));
        JsonElement job = _console.Run("list", "--json").Json();
        Assert.Equal(("test", "done"), (job.Text("kind"), job.Text("state")));
        Assert.Equal("prime", _console.Run("watch", job.Text("id"), "--json").Json().Text("verdict"));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void A_checkpoint_of_the_first_release_is_resumed_and_then_removed()
    {
        string folder = Directory.CreateDirectory(Path.Combine(_console.DataFolder, "tests")).FullName;
        string fixture = Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Client.Tests", "Fixtures"), "classical-*").Single();
        File.Copy(fixture, Path.Combine(folder, Path.GetFileName(fixture)));

        Assert.False(Test("2^4423-1 --method lucas-lehmer --json").Json().GetProperty("resumed").GetBoolean());
        Assert.Single(Directory.GetFiles(folder));
        JsonElement result = Test("2^132049-1 --method lucas-lehmer --json").Json();
        Assert.Equal(("prime", true), (result.Text("verdict"), result.GetProperty("resumed").GetBoolean()));
        Assert.Empty(Directory.GetFiles(folder));
    }

    [Fact]
    public void A_long_list_keeps_its_order_and_its_bad_lines()
    {
        string[] lines = [.. Enumerable.Range(1, 3000).Select(k => k % 1000 == 0 ? "1/0" : k % 500 == 0 ? "2^4423-1" : $"10^30+{k}")];
        ToolResult result = Test($"--input {_console.Write("list.txt", string.Join('\n', lines))} --json");
        JsonElement[] results = result.JsonLines();
        Assert.Equal(Enumerable.Range(1, 3000), results.Select(line => line.Number("line")));
        Assert.Equal(
            Pari.Run("for(k=1,3000,if(k%1000&&(k%500==0||ispseudoprime(10^30+k)),print(k)))"),
            results.Where(line => line.TryGetProperty("verdict", out JsonElement verdict) && verdict.ValueEquals("probable-prime"))
                .Select(line => $"{line.Number("line")}"));
        Assert.Equal(2, result.ExitCode);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void A_data_folder_that_cannot_be_written_costs_only_a_warning()
    {
        ToolResult result = Test($"{SamplePrimes.LastingMersenne} --method lucas-lehmer --data {_console.Write("file", "")}");
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("without checkpoints", result.Error, StringComparison.Ordinal);
    }

    private ToolResult Test(string arguments) => _console.Run(["test", .. arguments.Split(' ')]);
}
