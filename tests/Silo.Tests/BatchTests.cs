using System.IO.Compression;
using System.Text.Json;
using Downrun.NumberTheory.Primality;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>The console's commands on many jobs of a cluster's queue.</summary>
[Trait("Category", "Thorough")]
public sealed class BatchTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    /// <summary>Four long jobs hold the places, so that the whole batch still waits when the silo is killed.</summary>
    [Fact]
    public async Task Three_hundred_numbers_in_a_zip_come_back_with_their_names_through_a_restart()
    {
        Dictionary<string, string> primes = Enumerable.Range(0, int.MaxValue)
            .Select(offset => BigInteger.Pow(10, 21) + offset)
            .Where(n => Screening.Run(n, default) is null)
            .Take(300)
            .Select((prime, place) => ($"primo_{place:000}", $"{prime}"))
            .ToDictionary();
        using (ZipArchive zip = ZipFile.Open(_console.PathOf("in.zip"), ZipArchiveMode.Create))
        {
            foreach ((string name, string prime) in primes)
            {
                using var entry = new StreamWriter(zip.CreateEntry($"{name}.in").Open());
                entry.Write($"[Candidate]\nN={prime}\n");
            }
        }

        using var first = new SiloProcess("--max-jobs", "4");
        await UseAsync(first);
        string[] holders = [.. Enumerable.Range(1, 4).Select(seed => Detach("prove", SamplePrimes.Endless, "--seed", $"{seed}"))];
        JsonElement[] submitted = Run("prove", "--input", "in.zip", "--format", "primo", "--detach");
        Assert.Equal(Enumerable.Repeat("queued", 300), submitted.Select(job => job.Text("state")));
        first.Process.Kill();
        await first.Process.WaitForExitAsync();

        using var second = new SiloProcess("--max-jobs", "4", "--data", first.DataPath);
        await UseAsync(second, first.DataPath);
        Assert.Equal(300, Run("list", "--state", "queued").Length);
        Run(["cancel", .. holders]);
        Run("watch", "--all", "--threads", "1");
        Run("export", "--finished", "-o", "out.zip", "--threads", "1");
        Assert.Equal(
            primes.Select(prime => ($"out.zip/{prime.Key}.out", prime.Value, "valid")),
            Run("verify", "out.zip").Select(line => (line.Text("file"), line.Text("number"), line.Text("status"))));
    }

    [Fact]
    public async Task Waiting_jobs_of_each_kind_are_found_stopped_and_started_again()
    {
        using var silo = new SiloProcess("--max-jobs", "1");
        await UseAsync(silo);
        string holder = Detach("prove", SamplePrimes.Endless);
        string low = Detach("prove", "2^89-1", "--format", "pari", "--seed", "5", "--priority", "low");
        string high = Detach("count", "--p", "1009", "--modulus", "z^2+11", "--a", "-3*z+1", "--b", "-1", "--group", "--priority", "high");
        Detach("search", "10^20+k", "--range", "k=1..200", "--prove", "--format", "primo");
        Detach("factor", "2^67-1", "--seconds", "500");
        Detach("test", "2^89-1", "--method", "fermat", "--bases", "2,3");
        string[] ofFiles = [Detach("test", "--input", _console.Write("two", "101\n103\n")), Detach("vet", "--p", "2039", "--g", "4")];

        JsonElement proof = Assert.Single(Run("list", "--state", "queued", "--kind", "proof"));
        Assert.Equal((low, "pari", "low"), (proof.Text("id"), proof.Text("format"), proof.Text("priority")));
        Assert.Equal(["proof", "test"], Run("status", "--number", "618970019642690137449562111").Select(job => job.Text("kind")));
        Assert.Equal("5", Run("status", low)[0].GetProperty("options").Text("seed"));

        string[] waiting = [.. Run("list", "--state", "queued").Select(job => job.Text("id"))];
        Assert.Equal(Enumerable.Repeat("cancelled", 7), Run(["cancel", .. waiting]).Select(job => job.Text("state")));
        string[] commands = [.. Run(["status", .. waiting]).Select(job => job.Text("command"))];
        Assert.Equal("downrun prove '2^89-1' --format pari --seed 5 --priority low --detach", commands[0]);
        Assert.Equal(ofFiles.Select(id => $"downrun resume {id} --restart"),
            commands.Where(line => line.Contains(" resume ", StringComparison.Ordinal)));
        ToolResult again = _console.RunInShell(string.Join('\n', commands));
        Assert.Equal(string.Concat(waiting.Select(id => $"{id} queued\n")), again.Output);

        Run("cancel", holder);
        _console.Run("watch", "--all");
        string[] byEnd =
            [.. Run("list", "--state", "done").OrderBy(job => job.GetProperty("updated").GetDateTime()).Select(job => job.Text("id"))];
        Assert.Equal((7, high, low), (byEnd.Length, byEnd[0], byEnd[^1]));

        _console.Run("export", "--number", "2^89-1", "-o", "folder");
        Assert.Equal([$"{low}.gp"], Directory.GetFiles(_console.PathOf("folder")).Select(Path.GetFileName));
    }

    [Fact]
    public async Task Progress_in_a_pipe_has_the_time_and_the_id_unless_it_is_turned_off()
    {
        using var silo = new SiloProcess();
        await UseAsync(silo);
        string id = Detach("prove", SamplePrimes.Endless);
        using RunningProcess quiet = _console.Start("watch", id, "--quiet"), loud = _console.Start("watch", "--all");
        for (int line = 0; line < 3; line++)
        {
            await loud.WaitForErrorLineAsync($@"^\d{{4}}-\d\d-\d\dT[\d:]{{8}}Z {id} \d+%");
        }

        Assert.Equal("paused", Assert.Single(Run("pause", "--all")).Text("state"));
        Assert.DoesNotContain("%", (await quiet.WaitForExitAsync()).Error, StringComparison.Ordinal);
        Assert.Equal("running", Assert.Single(Run("resume", "--all")).Text("state"));

        _console.Variables["DOWNRUN_THREADS"] = "7";
        Assert.Equal(7, Run("prove", SamplePrimes.Quick, "--estimate")[0].Number("cores"));
        Assert.Equal(3, Run("prove", SamplePrimes.Quick, "--estimate", "--threads", "3")[0].Number("cores"));
    }

    private async Task UseAsync(SiloProcess silo, string data = null)
    {
        await silo.UntilReadyAsync();
        _console.Variables["DOWNRUN_GATEWAY"] = silo.Gateway;
        _console.Variables["DOWNRUN_DATA"] = data ?? silo.DataPath;
    }

    private string Detach(params string[] arguments) => Assert.Single(Run([.. arguments, "--detach"])).Text("id");

    private JsonElement[] Run(params string[] arguments)
    {
        ToolResult result = _console.Run([.. arguments, "--json"]);
        Assert.True(result.ExitCode == 0, $"{arguments[0]}: {result.Error}");
        return result.JsonLines();
    }
}
