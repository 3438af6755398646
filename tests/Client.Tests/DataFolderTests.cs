using System.Runtime.Versioning;
using System.Text.Json;
using Downrun.Client.Parsing;

namespace Downrun.Client.Tests;

/// <summary>What a data folder shows to others, and what it keeps.</summary>
[UnsupportedOSPlatform("windows")]
[Trait("Category", "Thorough")]
public sealed class DataFolderTests : IDisposable
{
    private const UnixFileMode ForOthers = (UnixFileMode)0b000_111_111;

    private readonly DownrunConsole _console = new();

    public DataFolderTests() => Assert.SkipWhen(OperatingSystem.IsWindows(), "These tests use Unix files and signals.");

    public void Dispose() => _console.Dispose();

    [Fact]
    public async Task Its_files_are_closed_and_what_is_deleted_needs_force_and_is_gone()
    {
        string id = await InterruptAsync();
        string[] entries = Directory.GetFileSystemEntries(_console.DataFolder, "*", SearchOption.AllDirectories);
        Assert.DoesNotContain(entries.Append(_console.DataFolder), entry => (File.GetUnixFileMode(entry) & ForOthers) != 0);
        Assert.Equal(2, _console.Run("export", id, "--partial", "--force", "-o", Path.Combine(_console.DataFolder, "downrun.db")).ExitCode);
        Assert.Equal(2, _console.Run("delete", id[..3], "--force").ExitCode);
        Assert.Equal(2, _console.Run("delete", id).ExitCode);
        Assert.True(HoldsTheNumber());

        Assert.Equal(0, _console.Run("delete", id[..4], "--force").ExitCode);
        Assert.False(HoldsTheNumber());
        Assert.Empty(Directory.GetFiles(Path.Combine(_console.DataFolder, "locks")));
    }

    [Fact]
    public void The_default_folder_of_an_earlier_release_is_closed_and_loses_what_was_deleted_from_it()
    {
        string folder = Directory.CreateDirectory(_console.PathOf("share/downrun")).FullName;
        string database = Path.Combine(folder, "downrun.db");
        File.Copy(Path.Combine(Repository.Root, "tests", "Silo.Tests", "Fixtures", "version-1.db"), database);
        File.SetUnixFileMode(folder, (UnixFileMode)0b111_101_101);
        File.SetUnixFileMode(database, (UnixFileMode)0b110_100_100);
        (_console.Variables["XDG_DATA_HOME"], _console.Variables["DOWNRUN_DATA"]) = (_console.PathOf("share"), "");

        string[] ids = [.. _console.Run("list", "--json").JsonLines().Select(job => job.Text("id"))];
        Assert.Equal(default, (File.GetUnixFileMode(folder) | File.GetUnixFileMode(database)) & ForOthers);
        Assert.Equal(0, _console.Run(["delete", "--force", .. ids]).ExitCode);
        string stored = System.Text.Encoding.Latin1.GetString(File.ReadAllBytes(database));
        Assert.Equal(2, ids.Count(id => !stored.Contains(id, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_folder_that_is_removed_in_mid_proof_is_written_again(bool isInterruptedToo)
    {
        using RunningProcess proof = _console.Start("prove", SamplePrimes.Endless);
        int shown = int.Parse((await proof.WaitForErrorLineAsync(@"(\d+) step")).Groups[1].Value, null);
        proof.Signal("STOP");
        Directory.Delete(_console.DataFolder, recursive: true);
        if (isInterruptedToo)
        {
            proof.Signal("TERM");
        }

        proof.Signal("CONT");
        ToolResult result = await proof.WaitForExitAsync();
        Assert.True(result.ExitCode == 3 && result.Error.Contains("was written there again", StringComparison.Ordinal), $"{result}");
        Assert.InRange(_console.Run("list", "--json").Json().Number("steps"), shown, int.MaxValue);
    }

    [Fact]
    public async Task If_it_cannot_be_written_again_the_work_is_called_lost()
    {
        using RunningProcess search = _console.Start("search", "10^2999+k", "--range", "k=1..10^7");
        await search.WaitForErrorLineAsync("%");
        search.Signal("STOP");
        Directory.Delete(_console.DataFolder, recursive: true);
        File.WriteAllText(_console.DataFolder, "");
        search.Signal("CONT");
        ToolResult result = await search.WaitForExitAsync();
        Assert.True(result.ExitCode == 3 && result.Error.Contains("saved work is lost", StringComparison.Ordinal), $"{result}");
    }

    /// <summary>As on a network file system. The names differ only in their domains.</summary>
    [Fact]
    public async Task A_second_host_is_refused_by_name_and_goes_on_after_the_first_was_killed()
    {
        _console.HostName = "node.east";
        using RunningProcess first = _console.Start("prove", SamplePrimes.Endless, "--threads", "1");
        await first.WaitForErrorLineAsync(@"[1-9]\d* step");

        _console.HostName = "node.west";
        ToolResult refused = _console.Run("list");
        Assert.True(refused.ExitCode == 3 && refused.Error.Contains("The host node.east is using", StringComparison.Ordinal), $"{refused}");

        first.Kill();
        await first.WaitForExitAsync();
        JsonElement left = _console.Run("list", "--json").Json();
        Assert.Equal(("interrupted", true), (left.Text("state"), left.Number("steps") > 0));

        using RunningProcess second = _console.Start("resume", left.Text("id"), "--threads", "1");
        await second.WaitForErrorLineAsync(@"[1-9]\d* step");
        Assert.Equal("running", _console.Run("list", "--json").Json().Text("state"));

        // A write-ahead log would need memory that the hosts share.
        Assert.Empty(Directory.GetFiles(_console.DataFolder, "*-shm"));
    }

    /// <summary><c>timeout</c> signals twice.</summary>
    private async Task<string> InterruptAsync()
    {
        using RunningProcess proof = _console.Start("prove", SamplePrimes.Endless);
        await proof.WaitForErrorLineAsync(@"\d+ step");
        proof.Signal("STOP");
        proof.Signal("TERM");
        proof.Signal("TERM");
        proof.Signal("CONT");
        Assert.Equal(130, (await proof.WaitForExitAsync()).ExitCode);
        JsonElement job = _console.Run("list", "--json").Json();
        Assert.Equal("interrupted", job.Text("state"));
        return job.Text("id");
    }

    private bool HoldsTheNumber()
    {
        byte[] middle = SamplePrimes.EndlessValue.ToByteArray()[^40..^8];
        return Directory.GetFiles(_console.DataFolder, "*", SearchOption.AllDirectories)
            .Any(file => File.ReadAllBytes(file).AsSpan().IndexOf(middle) >= 0);
    }
}
