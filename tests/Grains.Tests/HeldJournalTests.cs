using Downrun.Grains.Jobs;
using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.DependencyInjection;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class HeldJournalTests : IAsyncLifetime
{
    private TestSilos _silos;
    private JobRows _rows;
    private PatientRows _stored;
    private HeldJournal _journal;

    public async ValueTask InitializeAsync()
    {
        _silos = await TestSilos.StartAsync(1);
        RowStore store = _silos.Cluster.Silos[0].ServiceProvider.GetRequiredService<RowStore>();
        _rows = new JobRows("0123456789abcdef", "proof", null, store, Stream.Null);
        _stored = new PatientRows(_rows, null, Token);
        _journal = new HeldJournal(_stored);
        await _stored.WriteAsync("old", [1]);
        await _stored.WriteAsync("gone", [2]);
        await _journal.WriteAsync("step", [3]);
        await _journal.WriteAsync("step", [4]);
        await _journal.WriteAsync("result", [5]);
        await _journal.DeleteAsync("gone");
    }

    public ValueTask DisposeAsync()
    {
        _rows.Dispose();
        return _silos.DisposeAsync();
    }

    [Fact]
    public async Task Held_rows_are_read_back_and_reach_the_store_before_later_ones()
    {
        Assert.Equal("1 - 4 5", await ShowAsync(_journal));
        Assert.Equal("1 2 - -", await ShowAsync(_stored));
        Assert.False(_journal.IsStored);

        await Task.WhenAll(_journal.ReleaseAsync(), _journal.WriteAsync("result", [6]));
        Assert.Equal("1 - 4 6", await ShowAsync(_stored));
        Assert.True(_journal.IsStored);
    }

    [Fact]
    public async Task A_job_that_has_ended_stores_only_its_deletions_and_what_its_result_needs()
    {
        await _journal.ReleaseAsync(key => key == "result");
        Assert.Equal("1 - - 5", await ShowAsync(_stored));
        Assert.False(_journal.IsStored);
    }

    [Fact]
    public async Task A_job_that_is_paused_at_once_has_the_steps_that_it_shows()
    {
        var reported = new TaskCompletionSource();
        JobStatus job = await _silos.Jobs.SubmitAsync(Scripts.Job(StepAsync), Token);
        await reported.Task.WaitAsync(Limit, Token);
        job = await _silos.Jobs.PauseAsync(job);
        Assert.Equal((JobState.Paused, 1), (job.State, job.Steps));
        Assert.Equal([7], await _silos.Jobs.Open(job, Token).Journal.ReadAsync("step"));

        async Task StepAsync(JobContext context, CancellationToken cancellation)
        {
            await context.Journal.WriteAsync("step", [7]);
            context.Report(new JobProgress("stepping", 0.5, Steps: 1));
            reported.SetResult();
            await Task.Delay(Timeout.Infinite, cancellation);
        }
    }

    private static async Task<string> ShowAsync(IJournal journal)
    {
        string[] keys = ["old", "gone", "step", "result"];
        return string.Join(' ', (await Task.WhenAll(keys.Select(journal.ReadAsync))).Select(row => row is null ? "-" : $"{row[0]}"));
    }
}
