using System.Diagnostics;
using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Microsoft.Data.Sqlite;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class EmbeddedSiloTests : IDisposable
{
    private readonly TemporaryFolder _root = new();

    private DataFolder Folder => new(_root.Combine("da;ta \"folder\""));

    public void Dispose() => _root.Dispose();

    [Fact]
    public async Task Reading_a_missing_folder_finds_nothing_and_creates_nothing()
    {
        Assert.Empty(await Folder.ListAsync("", Token));
        await FailsAsync(JobProblem.NotFound, () => Folder.FindAsync("ab", Token));
        Assert.False(Directory.Exists(Folder.Path));
    }

    [Fact]
    public async Task The_journal_keeps_what_was_written_last()
    {
        await using JobClient jobs = await StartAsync();
        await jobs.FinishAsync(Scripts.Job(async (context, _) =>
        {
            IJournal journal = context.Journal;
            await journal.DeleteAsync("never written");
            foreach (string key in new[] { "a", "face", "record", "x'y+z", "" })
            {
                await journal.WriteAsync(key, [1]);
                await journal.WriteAsync(key, []);
                Assert.Empty(await journal.ReadAsync(key));
                await journal.DeleteAsync(key);
                Assert.Null(await journal.ReadAsync(key));
                await journal.WriteAsync(key, [2, 3]);
                Assert.Equal([2, 3], await journal.ReadAsync(key));
            }

            await Task.WhenAll(Enumerable.Range(0, 50).Select(i => journal.WriteAsync($"row/{i}", [(byte)i])));
            Assert.Equal([49], await journal.ReadAsync("row/49"));
        }));
    }

    [Fact]
    public async Task A_job_is_paused_resumed_cancelled_and_deleted()
    {
        await using JobClient jobs = await StartAsync();
        JobSubmission submission = Scripts.Stepper();
        JobStatus job = await jobs.UntilAsync(await jobs.SubmitAsync(submission, Token), status => status.Steps == 1);
        Assert.Equal(1, (await Folder.FindAsync(job.Id[..5].ToUpperInvariant(), Token)).Steps);
        await FailsAsync(JobProblem.Refused, () => jobs.DeleteAsync(job, force: false));
        await FailsAsync(JobProblem.NotFinished, () => Task.FromResult(jobs.Open(job, Token).Result));

        Assert.Equal(JobState.Paused, (await jobs.PauseAsync(job)).State);
        job = await jobs.UntilAsync(await jobs.ResumeAsync(job), status => status.Steps == 2);
        Assert.Equal(1, job.ResumedSteps);
        Assert.Equal([100, 99, 98], (await Folder.FindAsync(job.Id, Token)).History.Select(point => point.RemainingDigits));

        Assert.Equal(JobState.Cancelled, (await jobs.CancelAsync(job)).State);
        await FailsAsync(JobProblem.Refused, () => jobs.ResumeAsync(job));
        await jobs.UntilAsync(await jobs.SubmitAsync(submission, Token), status => status.Steps == 3);

        await jobs.PauseAsync(job);
        await FailsAsync(JobProblem.Refused, () => jobs.DeleteAsync(job, force: false));
        await jobs.DeleteAsync(job, force: true);
        Assert.Empty(await jobs.ListAsync("", Token));
        Assert.Equal(0L, Sql("SELECT count(*) FROM downrun_rows"));
    }

    /// <summary>A run ends its last span after it has saved its end, and is held up there.</summary>
    [Fact]
    public async Task A_job_that_is_shown_as_done_can_be_deleted_before_its_run_has_returned()
    {
        await using JobClient jobs = await StartAsync();
        var release = new TaskCompletionSource();
        using ActivityListener listener = Spans.Listen(_ => release.Task.Wait(Limit));
        JobStatus job = await jobs.SubmitAsync(Scripts.Job((_, _) => Task.CompletedTask), Token);
        Assert.Equal(JobState.Done, (await Folder.EndOfAsync(job)).State);

        // The pause only gives a refusal its chance.
        Task deleting = jobs.DeleteAsync(job);
        await Task.WhenAny(deleting, Task.Delay(TimeSpan.FromSeconds(1), Token));
        release.SetResult();
        await deleting;
        Assert.Empty(await jobs.ListAsync("", Token));
    }

    [Fact]
    public async Task Initial_rows_count_only_for_a_new_job()
    {
        await using JobClient jobs = await StartAsync();
        JobSubmission submission = Scripts.Stepper();
        JobStatus job = await jobs.SubmitAsync(submission with { InitialRows = [new("step/0", [1])] }, Token);
        job = await jobs.UntilAsync(job, status => status.Steps > 0);
        Assert.Equal(2, job.Steps);

        await jobs.PauseAsync(job);
        job = await jobs.SubmitAsync(submission with { InitialRows = [new("step/2", [1]), new("step/3", [1])] }, Token);
        job = await jobs.UntilAsync(job, status => status.Steps > 2);
        Assert.Equal((3, 2), (job.Steps, job.ResumedSteps));
    }

    [Fact]
    public async Task Two_silos_share_a_folder_but_not_a_job()
    {
        JobClient first = await StartAsync();
        await using JobClient second = await StartAsync();
        JobSubmission shared = Scripts.Stepper();
        JobStatus job = await first.UntilAsync(await first.SubmitAsync(shared, Token), status => status.Steps == 1);

        await FailsAsync(JobProblem.Locked, () => second.SubmitAsync(shared, Token));
        await FailsAsync(JobProblem.Locked, () => second.DeleteAsync(job, force: true));
        await second.FinishAsync(Scripts.Job((context, _) => context.Journal.WriteAsync("row", [1])));
        Assert.Equal([JobState.Running, JobState.Done], (await Folder.ListAsync("", Token)).Select(status => status.State));

        await first.DisposeAsync();
        Assert.Equal(JobState.Interrupted, (await Folder.EndOfAsync(job)).State);
        await second.UntilAsync(await second.SubmitAsync(shared, Token), status => status.Steps == 2);
    }

    [Fact]
    public async Task A_job_that_throws_has_failed_and_says_why()
    {
        await using JobClient jobs = await StartAsync();
        JobSubmission submission = Scripts.Job((context, cancellation) =>
            context.Runner.RunAsync(Scripts.Item((_, _) => throw new OverflowException("too wide")), WorkPriority.Urgent, cancellation));
        JobStatus end = await jobs.EndOfAsync(await jobs.SubmitAsync(submission, Token));
        Assert.Equal((JobState.Failed, "too wide"), (end.State, end.Stage));
        Assert.Equal("too wide", (await Folder.FindAsync(end.Id, Token)).Stage);
    }

    [Fact]
    public async Task A_failed_write_stops_the_job_and_loses_no_saved_row()
    {
        await using JobClient jobs = await StartAsync();
        JobStatus job = await jobs.UntilAsync(await jobs.SubmitAsync(Scripts.Stepper(), Token), status => status.Steps == 1);
        Sql("CREATE TRIGGER broken BEFORE UPDATE ON downrun_jobs BEGIN SELECT raise(FAIL, 'no room'); END");
        job = await jobs.EndOfAsync(job);
        Assert.Equal(JobState.Failed, job.State);
        Assert.Contains("no room", job.Stage, StringComparison.Ordinal);

        Sql("DROP TRIGGER broken");
        await jobs.UntilAsync(await jobs.ResumeAsync(job), status => status is { Steps: 2, ResumedSteps: 1 });
    }

    [Fact]
    public async Task A_job_of_a_newer_version_is_refused_untouched()
    {
        await using JobClient jobs = await StartAsync();
        JobSubmission submission = Scripts.Stepper();
        JobStatus job = await jobs.PauseAsync(await jobs.SubmitAsync(submission, Token));
        byte[] newerVersion = WireWriter.Encode(writer => writer.WriteInt(JobRecord.FormatVersion + 1));
        Sql($"UPDATE downrun_jobs SET record = x'{Convert.ToHexString(newerVersion)}ff'");
        const string Everything = "SELECT group_concat(name || hex(content) || hex(record)) FROM downrun_rows, downrun_jobs";
        object before = Sql(Everything);

        await FailsAsync(JobProblem.NewerVersion, () => jobs.SubmitAsync(submission, Token));
        await FailsAsync(JobProblem.NewerVersion, () => jobs.ResumeAsync(job));
        await FailsAsync(JobProblem.NewerVersion, () => jobs.CancelAsync(job));
        await FailsAsync(JobProblem.NewerVersion, () => jobs.DeleteAsync(job, force: false));
        Assert.Contains("newer version", (await Folder.FindAsync(job.Id, Token)).Stage, StringComparison.Ordinal);
        Assert.Equal(before, Sql(Everything));
    }

    [Fact]
    public async Task A_schema_of_a_newer_version_is_refused_untouched()
    {
        await (await StartAsync()).DisposeAsync();
        Sql("UPDATE downrun_schema SET version = version + 1");
        SqliteConnection.ClearAllPools();
        byte[] before = await File.ReadAllBytesAsync(Folder.DatabaseFile, Token);

        await FailsAsync(JobProblem.NewerVersion, StartAsync);
        await FailsAsync(JobProblem.NewerVersion, () => Folder.ListAsync("", Token));
        SqliteConnection.ClearAllPools();
        Assert.Equal(before, await File.ReadAllBytesAsync(Folder.DatabaseFile, Token));
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_named()
    {
        Directory.CreateDirectory(Folder.Path);
        await File.WriteAllTextAsync(Folder.DatabaseFile, new string('x', 5000), Token);
        Assert.Contains(Folder.DatabaseFile, (await FailsAsync(JobProblem.Storage, StartAsync)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_damaged_result_is_never_returned_and_can_be_deleted()
    {
        await using JobClient jobs = await StartAsync();
        JobStatus job = await jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(91)) { Label = "91" }));
        await jobs.ReadOutcomeAsync(job);

        Sql("UPDATE downrun_rows SET content = cast(x'02' || substr(content, 2) AS blob) WHERE name = 'result/0'");
        await FailsAsync(JobProblem.Storage, () => jobs.ReadOutcomeAsync(job));
        Sql("UPDATE downrun_jobs SET record = x'02'");
        await jobs.DeleteAsync(await jobs.FindAsync(job.Id, Token), force: true);
        Assert.Empty(await jobs.ListAsync("", Token));
    }

    [Fact]
    public async Task The_silo_enforces_the_input_limits_itself()
    {
        await using JobClient jobs = await StartAsync();
        JobSubmission good = JobSubmission.Of(new ProofJob(new ProofRequest(101)) { Label = "101" });
        JobSubmission[] bad =
        [
            JobSubmission.Of(new ProofJob(new ProofRequest(BigInteger.One << 3_400_000)) { Label = "too long" }),
            JobSubmission.Of(new ProofJob(new ProofRequest(-7)) { Label = "negative" }),
            JobSubmission.Of(new ProofJob(new ProofRequest(101) { Method = (ProofMethod)9 }) { Label = "unknown method" }),
            JobSubmission.Of(new ProofJob(new ProofRequest(101) { KnownFactors = [0] }) { Label = "zero factor" }),
            good with { Request = good.Request[..^2] },
            good with { Id = "0123456789abcdef" },
            good with { Id = "../../elsewhere" },
            good with { InitialRows = [new("row", new byte[JobSubmission.MostBytes])] },
        ];
        foreach (JobSubmission submission in bad)
        {
            await FailsAsync(JobProblem.Refused, () => jobs.SubmitAsync(submission, Token));
        }

        Assert.Equal(0L, Sql("SELECT count(*) FROM downrun_rows"));
        JobStatus labelled = await jobs.SubmitAsync(good with { Label = "\u001b[2J" + new string('9', 5000) }, Token);
        Assert.InRange(labelled.Label.Length, 1, 200);
        Assert.DoesNotContain('\u001b', labelled.Label);
    }

    private Task<JobClient> StartAsync() => EmbeddedSilo.StartAsync(Folder, new GrainSettings { Threads = 1 });

    private object Sql(string sql)
    {
        var builder = new SqliteConnectionStringBuilder { DataSource = Folder.DatabaseFile };
        using var connection = new SqliteConnection(builder.ConnectionString);
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
