using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Downrun.Client.Parsing;

namespace Downrun.Client.Tests;

/// <summary>Inputs that are easily misread, given to the real program.</summary>
public sealed class MisreadInputTests : IDisposable
{
    private static readonly string Vectors = Path.Combine(Repository.Root, "tests", "Vectors");
    private static readonly string Folder = Path.Combine(Vectors, "faults");

    private static readonly Dictionary<string, JsonElement> Cases = (
        from topic in (string[])["faults", "readers", "vetting", "descents"]
        from line in File.ReadLines(Path.Combine(Vectors, topic, "cases.jsonl"))
        let json = JsonElement.Parse(line)
        select ($"{topic}/{json.Text("name")}", json)).ToDictionary();

    private readonly DownrunConsole _console = new();

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    public void Dispose() => _console.Dispose();

    [Theory]
    [MemberData(nameof(CaseNames))]
    [Trait("Category", "Thorough")]
    public void Each_case_gets_its_answer(string name)
    {
        JsonElement wanted = Cases[name];
        string topic = Path.Combine(Vectors, name.Split('/')[0]);
        IEnumerable<string> arguments = wanted.GetProperty("args").EnumerateArray().Select(argument => argument.GetString())
            .Select(argument => Path.Exists(Path.Combine(topic, argument)) ? Path.Combine(topic, argument) : argument);
        ToolResult run = _console.Run([.. arguments, "--json"]);
        JsonElement[] results = [.. run.JsonLines().Where(line => !line.TryGetProperty("error", out _))];
        if (wanted.TryGetProperty("mayRefuse", out JsonElement option) && run.ExitCode == 2 && results.Length == 0)
        {
            Assert.Contains(option.GetString(), run.Error, StringComparison.Ordinal);
            return;
        }

        Assert.Equal((wanted.Number("exit"), wanted.GetProperty("results").GetArrayLength()), (run.ExitCode, results.Length));
        foreach ((JsonElement fields, JsonElement result) in wanted.GetProperty("results").EnumerateArray().Zip(results))
        {
            Assert.All(
                fields.EnumerateObject(), field => Assert.Contains(field.Value.ToString(), ValuesOf(result.GetProperty(field.Name))));
        }

        JsonElement[] words = wanted.TryGetProperty("says", out JsonElement says) ? [.. says.EnumerateArray()] : [];
        Assert.All(words, word => Assert.Contains(word.GetString(), run.Error, StringComparison.Ordinal));

        static IEnumerable<string> ValuesOf(JsonElement value) =>
            value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().Select(item => item.ToString()) : [value.ToString()];
    }

    [Fact]
    public void A_bad_file_in_an_archive_spoils_no_other_and_none_unpacks_without_end()
    {
        byte[] proof = File.ReadAllBytes(Path.Combine(Folder, "primo-folder", "job.out"));
        byte[] gzipped = File.ReadAllBytes(Path.Combine(Folder, "proof.out.gz"));
        (string Name, byte[] Content)[] files =
        [
            ("job.cr", []), ("__MACOSX/._a.out", [1]), ("broken.gz", [.. gzipped[..10], 0xFF, .. gzipped[11..]]), ("in/a.out.gz", gzipped),
            ("endless.out", [.. proof, .. Encoding.ASCII.GetBytes(new string(' ', 20 << 20))]),
        ];
        using (ZipArchive zip = ZipFile.Open(_console.PathOf("all.zip"), ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        ToolResult run = _console.Run("verify", "all.zip", "--json");
        Assert.Equal(
            [("all.zip/broken.gz", "unreadable"), ("all.zip/in/a.out.gz", "valid"), ("all.zip/endless.out", "unreadable")],
            run.JsonLines().Select(line => (line.Text("file"), line.Text("status"))));
        Assert.Matches("(?s)job.cr: skipped.*cannot be unpacked.*20 times its size", run.Error);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public void A_short_list_of_huge_numbers_is_answered_in_a_heap_that_holds_a_few_of_them()
    {
        // Each is 290 KB, and is refused for its size without being printed.
        _console.Variables["DOTNET_GCHeapHardLimit"] = "0x3000000";
        string list = _console.Write("huge.txt", string.Concat(Enumerable.Repeat("2^2320000\n", 250)));
        ToolResult run = _console.Run("prove", "--input", list, "--method", "gk", "--json");
        Assert.Equal((2, 250), (run.ExitCode, run.JsonLines().Length));
        Assert.DoesNotContain("memory", run.Error, StringComparison.Ordinal);
    }
}
