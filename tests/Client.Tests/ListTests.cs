using System.IO.Compression;
using System.Text.Json;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;

namespace Downrun.Client.Tests;

/// <summary>Many numbers at once: where they come from, what their certificates are called, and when their results are printed.</summary>
public sealed class ListTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Certificates_are_named_after_files_of_one_number_and_no_two_alike()
    {
        Directory.CreateDirectory(_console.PathOf("in/deeper"));
        _console.Write("in/a.in", "[Candidate]\nN=618970019642690137449562111\n");
        _console.Write("in/deeper/A.txt", "2^107-1");
        _console.Write("in/list.txt", "101\n103\n");
        _console.Write("in/a.cr", "a report");
        using (var gzip = new GZipStream(File.Create(_console.PathOf("m127.txt.gz")), CompressionMode.Compress))
        {
            gzip.Write("2^127-1"u8);
        }

        ToolResult run = _console.Run("prove", "--input", "in", "--input", "missing", "--input", "m127.txt.gz", "-o", "out", "--json");
        JsonElement[] lines = run.JsonLines();
        Assert.Equal(2, run.ExitCode);
        Assert.Equal(("missing", true), (lines[4].Text("file"), lines[4].TryGetProperty("error", out _)));
        Assert.Equal(
            ["a", $"A-{lines[1].Text("id")}", lines[2].Text("id"), lines[3].Text("id"), "m127"],
            lines.Where((_, place) => place != 4).Select(line => Path.GetFileNameWithoutExtension(line.Text("certificate"))));
        Assert.Equal(0, _console.Run("verify", "out/m127.json", "--number", "2^127-1").ExitCode);

        JsonElement plain = _console.Run("prove", "--input", "in/a.in", "--json").Json();
        Assert.Equal($"{plain.Text("id")}.json", plain.Text("certificate"));
    }

    [Theory]
    [InlineData("../../x.in: 101", "_.._x")]
    [InlineData("C:\\x.in: 101", "C__x")]
    [InlineData(".hidden.in: 101", "hidden")]
    [InlineData("x.in: 103", null)]
    [InlineData("..: 101", null)]
    public void A_label_names_no_file_outside_the_folder(string label, string? name)
    {
        var job = new ProofJob(new ProofRequest(101)) { Label = label };
        Assert.Equal(name ?? job.Id, new CertificateNames().Of(job));
    }

    [Fact]
    public void A_zip_of_ours_gains_certificates_and_any_other_is_left_alone()
    {
        Zip("first.zip", ("m89.in", "2^89-1"), ("__MACOSX/._m89.in", "\0"));
        Zip("second.zip", ("m107.in", "2^107-1"));
        Assert.Equal(0, _console.Run("prove", "--input", "first.zip", "--format", "primo", "-o", "all.zip").ExitCode);
        Assert.Equal(0, _console.Run("prove", "--input", "second.zip", "--format", "primo", "-o", "all.zip").ExitCode);
        Assert.Equal(
            [("all.zip/m107.out", "valid"), ("all.zip/m89.out", "valid")],
            _console.Run("verify", "all.zip", "--json").JsonLines().Select(line => (line.Text("file"), line.Text("status"))));

        byte[] before = File.ReadAllBytes(_console.PathOf("second.zip"));
        Assert.Equal(2, _console.Run("prove", "--input", "first.zip", "-o", "second.zip").ExitCode);
        Assert.Equal(before, File.ReadAllBytes(_console.PathOf("second.zip")));
    }

    [Fact]
    public void A_workbook_is_refused_whole()
    {
        Zip("book.xlsx", ("docProps/count", "7"), ("[Content_Types].xml", "<Types/>"));
        ToolResult run = _console.Run("test", "--input", "book.xlsx");
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains("save the sheet as CSV", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_list_that_is_run_again_verifies_what_is_there_and_makes_the_rest()
    {
        string[] command = ["prove", "--input", _console.Write("list", "10^59+19\n10^49+9\n10^39+3\n"), "-o", "out", "--json"];
        JsonElement[] first = _console.Run(command).JsonLines();
        string[] files = Array.ConvertAll(first, line => line.Text("certificate"));
        var longAgo = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(_console.PathOf(files[0]), longAgo);
        File.Delete(_console.PathOf(files[1]));
        _console.Write(files[2], Falsified(_console.Read(files[2])));
        Assert.Equal(1, _console.Run("verify", files[2]).ExitCode);

        JsonElement[] second = _console.Run(command).JsonLines();
        Assert.Equal(first[0].Number("steps"), second[0].Number("resumedSteps"));
        Assert.Equal(longAgo, File.GetLastWriteTimeUtc(_console.PathOf(files[0])));
        Assert.Equal(["valid", "valid", "valid"], _console.Run("verify", "out", "--json").JsonLines().Select(line => line.Text("status")));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task Unordered_results_do_not_wait_and_an_interrupted_list_names_what_is_left()
    {
        _console.Write("list", $"{SamplePrimes.Endless}\n101\n15\n");
        using RunningProcess process = _console.Start("prove", "--input", "list", "--unordered", "--threads", "1", "--json");
        await process.WaitForErrorLineAsync(@"^\d{4}-\d\d-\d\dT[\d:]{8}Z .*2 of 3 numbers done");
        process.Signal("TERM");
        ToolResult run = await process.WaitForExitAsync();
        JsonElement[] lines = run.JsonLines();
        Assert.Equal(130, run.ExitCode);
        Assert.Equal([2, 3, 1], lines.Select(line => line.Number("line")));
        Assert.Equal("interrupted", lines[2].Text("state"));
        Assert.Equal(lines[2].Text("id"), _console.Run("status", "--number", SamplePrimes.Endless, "--json").Json().Text("id"));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void An_unordered_test_answers_beside_a_long_one()
    {
        _console.Write("list", "2^3021377-1\n2^7-1\n");
        JsonElement[] lines = _console.RunInShell("""
            coproc TEST { exec downrun test --input list --method lucas-lehmer --unordered --threads 1 --json; }
            exec 7<&"${TEST[0]}"
            read -r -t 200 answer <&7; echo "$answer"
            kill -TERM $TEST_PID; cat <&7
            """).JsonLines();
        Assert.Equal((2, "prime"), (lines[0].Number("line"), lines[0].Text("verdict")));
        Assert.Equal((1, "interrupted"), (lines[1].Number("line"), lines[1].Text("state")));
    }

    [Fact]
    public void A_program_that_keeps_test_open_gets_an_answer_for_each_line()
    {
        JsonElement[] lines = _console.RunInShell("""
            coproc TEST { exec downrun test --input - --layout list --json; }
            for line in 101 'no such number' '2^67-1'; do
                echo "$line" >&"${TEST[1]}"
                read -r -t 200 answer <&"${TEST[0]}" && echo "$answer"
            done
            """).JsonLines();
        Assert.Equal([1, 2, 3], lines.Select(line => line.Number("line")));
        Assert.Equal(("prime", "composite"), (lines[0].Text("verdict"), lines[2].Text("verdict")));
        Assert.True(lines[1].TryGetProperty("error", out _));
    }

    [Fact]
    public void A_sieve_file_that_comes_slowly_is_not_taken_for_a_list()
    {
        ToolResult run = _console.RunInShell("(echo 'ABC $a*2^5+1'; sleep 1; echo 3) | downrun test --input - --layout list --json");
        Assert.Equal("97", run.Json().Text("number"));
    }

    /// <summary>2^67 − 1 and 2^128 + 1 pass Fermat's test to base 2, and 65537^5 is a power.</summary>
    [Fact]
    public void Short_numbers_get_the_same_results_in_a_long_list_as_in_short_ones()
    {
        string[] numbers =
            ["2^67-1", "2^128+1", "65537^5", "2^521-1", .. Enumerable.Range(0, 200).Select(k => $"2^{70 + (7 * (k % 9))}+{k}")];
        IEnumerable<string> parted = numbers.Chunk(8).SelectMany(row => row.Append("7"));
        string[] alone = [.. Results(parted).Where(result => !result.StartsWith("7 ", StringComparison.Ordinal))];
        Assert.Equal(numbers.Length, alone.Length);
        Assert.Equal(alone, Results(numbers));

        IEnumerable<string> Results(IEnumerable<string> list) =>
            from line in _console.RunWithInput(string.Join('\n', list), "test", "--input", "-", "--threads", "1", "--json").JsonLines()
            let fields = line.EnumerateObject().Where(field => field.Name is not ("line" or "seconds"))
            select $"{line.Text("number")} {string.Join(' ', fields)}";
    }

    /// <summary>Changes the last digit of the last long number, which is a coordinate or a witness.</summary>
    private static string Falsified(string certificate)
    {
        int end = certificate.AsSpan().LastIndexOfAnyInRange('0', '9');
        return $"{certificate[..end]}{(certificate[end] == '1' ? '4' : '1')}{certificate[(end + 1)..]}";
    }

    private void Zip(string name, params (string Name, string Text)[] files)
    {
        using ZipArchive zip = ZipFile.Open(_console.PathOf(name), ZipArchiveMode.Create);
        foreach ((string path, string text) in files)
        {
            using var entry = new StreamWriter(zip.CreateEntry(path).Open());
            entry.Write(text);
        }
    }
}
