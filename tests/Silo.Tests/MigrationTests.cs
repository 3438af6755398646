using System.Text.Json;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>
/// The stores of format version 2. A silo of release 1.1.0 had finished four jobs of the token alice's, had paused a list of tests and a
/// search, and was killed during a proof.
/// </summary>
[Trait("Category", "Thorough")]
public sealed class MigrationTests : IDisposable
{
    private const string Tests = "# With another comment, and so on other lines.\n\n\n2^11213-1\n2^11239-1\n2^44497-1\n";

    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void A_data_folder_opens_whole_and_its_jobs_finish()
    {
        CopyFolder();
        CheckJobs([]);
    }

    [Fact]
    public async Task A_PostgreSQL_database_opens_whole_and_its_jobs_finish()
    {
        using var server = new PostgresServer();
        server.Execute(await File.ReadAllTextAsync(Repository.Fixture("version-2.sql"), Token));
        using var silo = new SiloProcess("--cluster", server.Url);
        await silo.UntilReadyAsync();
        CheckJobs(["--cluster", server.Url]);
        Assert.Equal("alice", server.Execute("SELECT string_agg(name, ' ') FROM downrun_tokens WHERE role = 1"));
        Assert.Equal(7L, server.Execute("SELECT count(*) FROM downrun_owners WHERE name = 'alice'"));
    }

    /// <summary>The connection is lost after each number of changed rows in turn, as it is when the process is killed.</summary>
    [Fact]
    public async Task A_migration_that_is_cut_short_anywhere_changes_nothing()
    {
        string file = CopyFolder();
        byte[] released = await File.ReadAllBytesAsync(file, Token);
        int allowed = 0;
        while (!await TryMigrateAsync(file, allowed++))
        {
            byte[] left = await File.ReadAllBytesAsync(file, Token);
            Assert.True(released.AsSpan().SequenceEqual(left), $"changed after {allowed} rows");
        }

        Assert.InRange(allowed, 20, int.MaxValue);
        Assert.Equal(7, _console.Run("list", "--json").JsonLines().Length);
    }

    [Fact]
    public async Task A_search_for_a_step_that_release_1_0_left_keeps_its_roots_and_candidates()
    {
        var journal = new MemoryJournal();
        string[][] rows = [.. File.ReadLines(Repository.Fixture("search-version-1.tsv")).Select(line => line.Split('\t'))];
        await Task.WhenAll(rows.Select(row => journal.WriteAsync(row[0], Convert.FromBase64String(row[1]))));
        string name = rows.Single(row => row[0].StartsWith("search/", StringComparison.Ordinal))[0];
        WholeSearch search = WholeSearches.Read(await journal.ReadAsync(name));
        await WholeSearches.ReplaceAsync(
            search, name, journal.ReadAsync, (key, row) => row is null ? journal.DeleteAsync(key) : journal.WriteAsync(key, row));

        using var runner = new LocalRunner(1);
        var request = new ProofRequest(NumberExpression.Parse("(10^317-1)/9")) { Method = ProofMethod.Ecpp };
        Certificate saved = await ProofDriver.ReadSavedStepsAsync(request, journal, runner, Token);
        BigInteger searched = ((EllipticStep)saved.Steps[^1]).Q;
        var log = new SearchLog(searched, new ProofRows(journal, Assert.Fail), TimeProvider.System);
        await log.LoadAsync();
        Assert.Equal(search.Count, log.State.Candidates.Count);
        Assert.NotEmpty(log.State.Roots);
        Assert.All(log.State.Roots, root => Assert.True(((root.Value * root.Value) - root.Key) % searched == 0));

        var context = new JobContext(runner, journal) { ReportWrongResult = Assert.Fail };
        Assert.Equal(rows.Length - 1, Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Token)).ResumedSteps);
    }

    private static async Task<bool> TryMigrateAsync(string file, int allowed)
    {
        var text = new SqliteConnectionStringBuilder { DataSource = file, Pooling = false };
        await using var connection = new SqliteConnection(text.ConnectionString);
        await connection.OpenAsync(Token);
        raw.sqlite3_update_hook(connection.Handle, (delegate_update)((_, _, _, _, _) => allowed--), null);
        raw.sqlite3_progress_handler(connection.Handle, 1, _ => allowed < 0 ? 1 : 0, null);
        try
        {
            await new SqliteDatabase(file).MigrateAsync(connection);
            return true;
        }
        catch (SqliteException failure) when (failure.SqliteErrorCode == raw.SQLITE_INTERRUPT)
        {
            return false;
        }
    }

    private string CopyFolder()
    {
        var folder = new DataFolder(Directory.CreateDirectory(_console.DataFolder).FullName);
        File.Copy(Repository.Fixture("version-2.db"), folder.DatabaseFile);
        return folder.DatabaseFile;
    }

    private void CheckJobs(string[] place)
    {
        JsonElement[] jobs = Run("list");
        Assert.Equal(["proof", "count", "search", "factor", "test", "search", "proof"], jobs.Select(job => job.Text("kind")));
        string[] ids = [.. jobs.Select(job => job.Text("id"))];
        Assert.Equal("prime", Run("export", ids[0])[0].Text("verdict"));
        Assert.Equal("618970019642696963325718936", Run("watch", ids[1])[0].Text("order"));
        Assert.Equal(["57", "99", "211", "231", "271"], Run("export", ids[2], "-o", "finds").Select(find => find.Text("at")));
        Assert.Equal("""["193707721","761838257287"]""", Run("watch", ids[3])[0].GetProperty("factors").GetRawText());

        // A cluster joins the same tests from a file with other line numbers. A console would answer so short a list by itself.
        string[] again = ["test", "--input", _console.Write("tests.txt", Tests), "--method", "lucas-lehmer"];
        JsonElement[] tested = place is [] ? Finish(ids[4]) : Run(again);
        Assert.Equal(["prime", "composite", "prime"], tested.Select(test => test.Text("verdict")));
        string finds = Pari.Run("print(select(k -> ispseudoprime(10^399 + k), [1 .. 30000]))")[0].Trim('[', ']');
        Assert.StartsWith(finds, string.Join(", ", Finish(ids[5]).Select(find => find.Text("at"))), StringComparison.Ordinal);
        Assert.InRange(Finish(ids[6])[0].Number("resumedSteps"), 30, int.MaxValue);
        Assert.Equal(ids.Select(id => (id, "done")), Run("list").Select(job => (job.Text("id"), job.Text("state"))));

        JsonElement[] Finish(string id) => Run("resume", id) is var resumed && place is [] ? resumed : Run("watch", id);

        JsonElement[] Run(params string[] arguments)
        {
            ToolResult result = _console.Run([.. arguments, "--json", .. place]);
            Assert.True(result.ExitCode <= 1, $"{string.Join(' ', arguments)}: {result}");
            return result.JsonLines();
        }
    }
}
