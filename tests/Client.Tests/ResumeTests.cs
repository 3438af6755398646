using System.Globalization;
using System.Text.Json;
using Downrun.Client.Parsing;
using Downrun.Hosting.Access;

namespace Downrun.Client.Tests;

/// <summary>Proofs and counts that outlive their process.</summary>
public sealed class ResumeTests : IDisposable
{
    // Between a progress line and the signal, the descent may take a step back.
    private const int Backtracking = 2;

    private static readonly string[] ProveEndlessly = ["prove", SamplePrimes.Endless, "--threads", "1"];

    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_proof_survives_being_killed_and_is_then_returned_from_storage()
    {
        int saved = 0;
        for (int kill = 0; kill < 3; kill++)
        {
            saved = await KillBeyondAsync(saved, "prove", SamplePrimes.Lasting, "--threads", "1", "--format", "pari", "-o", "proof.gp");
            JsonElement status = _console.Run("list", "--json").Json();
            Assert.Equal(("interrupted", SamplePrimes.DigitsOf(SamplePrimes.Lasting)), (status.Text("state"), status.Number("digits")));
            Assert.InRange(status.Number("steps"), saved - Backtracking, int.MaxValue);
            Assert.False(File.Exists(_console.PathOf("proof.gp")));
        }

        JsonElement finished = _console.Run("prove", SamplePrimes.Lasting, "--format", "pari", "-o", "proof.gp", "--json").Json();
        Assert.InRange(finished.Number("resumedSteps"), saved - Backtracking, finished.Number("steps"));
        Assert.Equal(0, _console.Run("verify", "proof.gp", "--number", SamplePrimes.Lasting).ExitCode);

        string before = _console.Run("list", "--json").Output;
        ToolResult unwritable = _console.Run("prove", SamplePrimes.Lasting, "--format", "pari", "-o", "missing/again.gp");
        Assert.Equal(3, unwritable.ExitCode);
        Assert.Equal(0, _console.Run("prove", SamplePrimes.Lasting, "--format", "pari", "-o", "again.gp").ExitCode);
        Assert.Equal(0, _console.Run("export", finished.Text("id")[..4], "-o", "exported.gp").ExitCode);
        Assert.Equal([_console.Read("proof.gp"), _console.Read("proof.gp")], [_console.Read("again.gp"), _console.Read("exported.gp")]);
        Assert.Equal(before, _console.Run("list", "--json").Output);

        Assert.Equal(0, _console.Run("delete", "--finished", "--older-than", "1").ExitCode);
        Assert.Contains("prime", _console.Run("list").Output, StringComparison.Ordinal);
        Assert.Equal(0, _console.Run("delete", "--finished").ExitCode);
        Assert.Equal("", _console.Run("list").Output);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task Ctrl_C_saves_and_a_second_console_takes_over_what_it_followed()
    {
        using RunningProcess first = _console.Start(ProveEndlessly);
        await NextStepsAsync(first);
        using RunningProcess second = _console.Start(ProveEndlessly);
        await second.WaitForErrorLineAsync("already running");

        string id = _console.Run("list", "--json").Json().Text("id");
        Assert.Equal("running", _console.Run("status", id, "--json").Json().Text("state"));
        Assert.Equal(0, _console.Run("prove", SamplePrimes.Quick).ExitCode);
        Assert.Equal(3, _console.Run("pause", id).ExitCode);

        first.Signal("TERM");
        ToolResult interrupted = await first.WaitForExitAsync();
        Assert.Equal((130, ""), (interrupted.ExitCode, interrupted.Output));
        Assert.Contains($"downrun resume {id}", interrupted.Error, StringComparison.Ordinal);

        int steps = await StepsBeyondAsync(second, _console.Run("status", id, "--json").Json().Number("steps"));
        second.Signal("TERM");
        Assert.Equal(130, (await second.WaitForExitAsync()).ExitCode);
        JsonElement status = _console.Run("status", id, "--json").Json();
        Assert.Equal("interrupted", status.Text("state"));
        Assert.InRange(status.Number("steps"), steps - Backtracking, int.MaxValue);
        Assert.InRange(status.Number("remainingDigits"), 20, SamplePrimes.DigitsOf(SamplePrimes.Endless) - 1);

        Assert.Equal(3, _console.Run("export", id).ExitCode);
        Assert.Equal(0, _console.Run("export", id, "--partial", "--format", "json", "-o", "partial.json").ExitCode);
        JsonElement partial = _console.Run("verify", "partial.json", "--json").Json();
        Assert.Equal("incomplete", partial.Text("status"));
        Assert.InRange(partial.Number("steps"), Math.Max(1, status.Number("steps") - Backtracking), int.MaxValue);

        using RunningProcess resumed = _console.Start("resume", id, "--threads", "1");
        steps = await StepsBeyondAsync(resumed, status.Number("steps"));
        resumed.Kill();
        await resumed.WaitForExitAsync();
        Assert.InRange(_console.Run("status", id, "--json").Json().Number("steps"), steps - Backtracking, int.MaxValue);
        Assert.Equal("cancelled", _console.Run("cancel", id, "--json").Json().Text("state"));
        Assert.Equal(3, _console.Run("resume", id).ExitCode);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public Task Goldwasser_Kilian_survives_being_killed() => KillAndFinishGoldwasserKilianAsync("2^107-1", "auto");

    [Fact]
    [Trait("Category", "Slow")]
    public Task Goldwasser_Kilian_with_Schoof_survives_being_killed() => KillAndFinishGoldwasserKilianAsync("2^89-1", "schoof");

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_count_survives_being_killed_and_is_finished_by_resume()
    {
        // NIST P-384, whose order is in FIPS 186-4.
        const string Order =
            "39402006196394479212279040100143613805079739270465446667946905279627659399113263569398956308152294913554433653942643";
        const string B = "0xb3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d8a2ed19d2a85c8edd3ec2aef";
        await KillBeyondAsync(0, "count", "--p", "2^384-2^128-2^96+2^32-1", "--a", "-3", "--b", B, "--threads", "1");
        JsonElement status = _console.Run("list", "--json").Json();
        Assert.Equal(("count", "interrupted"), (status.Text("kind"), status.Text("state")));
        Assert.Equal(Order, _console.Run("resume", status.Text("id"), "--json").Json().Text("order"));
        Assert.Equal(Order, _console.Run("watch", status.Text("id"), "--json").Json().Text("order"));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_generated_curve_survives_being_killed_and_is_the_first_of_its_seed()
    {
        // PARI's ellsea finds the same b, after more than 14,000 others.
        const string B = "37631398319386571983772463259435438166";
        string[] generate = ["generate", "curve", "--p", "2^127-1", "--a", "-3", "--twist-secure", "--seed", "c", "-o", "c.pem", "--json"];
        int saved = await KillBeyondAsync(0, [.. generate, "--threads", "1"]);
        JsonElement status = _console.Run("list", "--json").Json();
        Assert.Equal(("curve", "interrupted"), (status.Text("kind"), status.Text("state")));
        Assert.InRange(status.Number("steps"), saved, int.MaxValue);
        Assert.False(File.Exists(_console.PathOf("c.pem")));

        JsonElement finished = _console.Run(generate).Json();
        Assert.Equal((B, finished.Text("pem")), (finished.Text("b"), _console.Read("c.pem")));
    }

    [Fact]
    public void A_data_folder_that_cannot_be_written_exits_3()
    {
        ToolResult result = _console.Run("prove", SamplePrimes.Lasting, "--data", _console.Write("file", ""));
        Assert.Equal((3, ""), (result.ExitCode, result.Output));
        Assert.Contains("data folder", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Deleting_caches_spares_other_files()
    {
        string cache = Path.Combine(_console.DataFolder, "cache");
        new NumberTheory.Work.FolderCache(cache).Write("entry", [1, 2, 3]);
        File.WriteAllText(Path.Combine(cache, "notes.txt"), "the user's own");
        Assert.Equal(0, _console.Run("delete", "--caches").ExitCode);
        Assert.Equal(["notes.txt"], Directory.GetFiles(cache).Select(Path.GetFileName));
    }

    private static async Task<int> NextStepsAsync(RunningProcess process) =>
        int.Parse((await process.WaitForErrorLineAsync(@"(\d+) step")).Groups[1].Value, CultureInfo.InvariantCulture);

    private static async Task<int> StepsBeyondAsync(RunningProcess process, int steps)
    {
        int reported;
        while ((reported = await NextStepsAsync(process)) <= steps)
        {
        }

        return reported;
    }

    private async Task KillAndFinishGoldwasserKilianAsync(string number, string counter)
    {
        string input = _console.Write("in.txt", $"A title\n{number}");

        // With the cofactor 2 a proof has many steps, so most of it is left after the first.
        string[] method = ["--method", "gk", "--cofactor", "two", "--counter", counter];
        string[] prove = ["prove", "--input", input, .. method, "--format", "pari", "-o", "proof.gp", "--json"];

        // An interruption in the first moments stores the job, so the next run shows its steps from the start.
        using (RunningProcess process = _console.Start([.. prove, "--threads", "1"]))
        {
            await process.WaitForErrorLineAsync("passed over");
            process.Signal("TERM");
            Assert.Equal(130, (await process.WaitForExitAsync()).ExitCode);
            Assert.Equal("interrupted", _console.Run("list", "--json").Json().Text("state"));
        }

        await KillBeyondAsync(0, [.. prove, "--threads", "1"]);
        JsonElement finished = _console.Run(prove).Json();
        Assert.InRange(finished.Number("resumedSteps"), 1, finished.Number("steps"));
        Assert.True(Pari.AcceptsCertificate(_console.Read("proof.gp")));
    }

    /// <summary>
    /// Kills the command as soon as storage holds more steps than these, and returns how many. Progress lines come too seldom for that.
    /// </summary>
    private async Task<int> KillBeyondAsync(int steps, params string[] arguments)
    {
        var folder = new DataFolder(_console.DataFolder);
        using RunningProcess process = _console.Start(arguments);
        int saved;

        // Sleeping keeps this thread; a busy thread pool could delay the kill past the proof's end.
        while ((saved = (await folder.ListAsync()).Sum(job => job.Steps)) <= steps)
        {
            Assert.False(process.HasExited, "The command ended before it had saved a step.");
            Thread.Sleep(10);
        }

        process.Kill();
        await process.WaitForExitAsync();
        return saved;
    }
}
