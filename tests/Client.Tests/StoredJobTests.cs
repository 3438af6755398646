using System.Text.Json;

namespace Downrun.Client.Tests;

/// <summary>
/// Every later version must open this data folder of format version 2, so it is never made again. It holds a finished factoring,
/// and a search and a test that were interrupted.
/// </summary>
public sealed class StoredJobTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public StoredJobTests()
    {
        Directory.CreateDirectory(_console.DataFolder);
        string fixture = Path.Combine(Repository.Root, "tests", "Client.Tests", "Fixtures", "version-2.db");
        File.Copy(fixture, Path.Combine(_console.DataFolder, "downrun.db"));

        // The release left a lock file for each job, which tells a console to look into the database first.
        string locks = Directory.CreateDirectory(Path.Combine(_console.DataFolder, "locks")).FullName;
        Array.ForEach(_console.Run("list", "--json").JsonLines(), job => File.WriteAllText(Path.Combine(locks, job.Text("id")), ""));
    }

    public void Dispose() => _console.Dispose();

    [Fact]
    [Trait("Category", "Thorough")]
    public void The_factors_are_read_and_the_test_goes_on()
    {
        JsonElement factored = _console.Run("watch", "f659789b6e0aff7f", "--json").Json();
        Assert.Equal("1238926361552897", factored.GetProperty("factors")[0].GetString());

        JsonElement tested = _console.Run("test", "2^110503-1", "--method", "lucas-lehmer", "--json").Json();
        Assert.Equal(("prime", true), (tested.Text("verdict"), tested.GetProperty("resumed").GetBoolean()));
    }

    [Fact, Trait("Category", "Thorough")]
    public void The_search_keeps_its_finds_and_goes_on()
    {
        const int SavedFinds = 20;
        JsonElement saved = _console.Run("status", "083139deeecc0a16", "--json").Json();
        Assert.Equal(("interrupted", SavedFinds), (saved.Text("state"), saved.GetProperty("steps").GetInt32()));

        JsonElement[] finds = _console.Run("search", "10^999+k", "--range", "k=1..60000", "--json").JsonLines();
        Assert.Equal(["7", "663", "2121"], finds[..3].Select(find => find.Text("at")));
        Assert.True(finds.DistinctBy(find => find.Text("at")).Count() > SavedFinds);
        Assert.Equal("done", _console.Run("status", "083139deeecc0a16", "--json").Json().Text("state"));
    }
}
