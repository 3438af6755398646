using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.DependencyInjection;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class ClusterJobTests
{
    [Fact]
    public async Task Jobs_past_the_limit_wait_by_priority_and_a_full_queue_refuses()
    {
        await using TestSilos silos = await TestSilos.StartAsync(2, maxJobs: 1, settings => settings with { MaxQueued = 2 });
        JobStatus first = await silos.Jobs.SubmitAsync(Scripts.Stepper(), Token);
        JobStatus normal = await silos.Jobs.SubmitAsync(Scripts.Stepper(), Token);
        JobStatus high = await silos.Jobs.SubmitAsync(Scripts.Stepper() with { Priority = JobPriority.High }, Token);
        Assert.Equal((JobState.Running, JobState.Queued, JobState.Queued), (first.State, normal.State, high.State));
        await FailsAsync(JobProblem.QueueFull, () => silos.Jobs.SubmitAsync(Scripts.Stepper(), Token));
        Assert.Equal(3, (await silos.Jobs.ListAsync("", Token)).Length);

        await silos.Jobs.PauseAsync(first);
        await silos.Jobs.UntilAsync(high, status => status.Steps == 1);
        Assert.Equal(JobState.Queued, (await silos.Jobs.FindAsync(normal.Id, Token)).State);
        await silos.Jobs.CancelAsync(high);
        await silos.Jobs.UntilAsync(normal, status => status.Steps == 1);
    }

    [Fact]
    public async Task A_job_moves_on_by_itself_when_its_silo_stops()
    {
        await using TestSilos silos = await TestSilos.StartAsync(2);
        JobStatus job = await silos.Jobs.UntilAsync(await silos.Jobs.SubmitAsync(Scripts.Stepper(), Token), status => status.Steps == 1);
        await silos.Cluster.StopSiloAsync(silos.Cluster.Silos.Single(silo => silo.SiloAddress.Endpoint.ToString() == job.Silo), Token);

        // Listing reads the store, and wakes no grain.
        await UntilAsync(async () => await silos.Jobs.ListAsync("", Token) is [{ Steps: 2 }]);
        JobStatus moved = await silos.Jobs.FindAsync(job.Id, Token);
        Assert.Equal((JobState.Running, 2, 1), (moved.State, moved.Steps, moved.ResumedSteps));
        Assert.NotEqual(job.Silo, moved.Silo);
    }

    [Fact]
    public async Task Only_the_first_step_after_a_move_is_marked_as_resumed_and_not_that_after_a_wait_in_the_queue()
    {
        var spans = new ConcurrentQueue<Activity>();
        using ActivityListener traces = Spans.Listen(spans.Enqueue);
        await using TestSilos silos = await TestSilos.StartAsync(2, maxJobs: 1);
        JobStatus ahead = await silos.Jobs.SubmitAsync(Scripts.Stepper(), Token);
        JobStatus job = await silos.Jobs.SubmitAsync(Scripts.Stepper(), Token);
        await silos.Jobs.CancelAsync(ahead);
        job = await silos.Jobs.UntilAsync(job, status => status.Steps == 1);
        await silos.Cluster.StopSiloAsync(silos.Cluster.Silos.Single(silo => silo.SiloAddress.Endpoint.ToString() == job.Silo), Token);
        await silos.Jobs.CancelAsync(await silos.Jobs.UntilAsync(job, status => status.Steps == 2));

        Assert.Equal(
            [(1, false), (2, false), (2, true), (3, false)],
            spans.Where(span => job.Id.Equals(span.GetTagItem("downrun.job")))
                .Select(span => ((int)span.GetTagItem("downrun.step"), span.GetTagItem("downrun.resumed") is true)));
    }

    [Fact]
    public async Task An_owner_that_was_replaced_cannot_overwrite_a_row()
    {
        await using TestSilos silos = await TestSilos.StartAsync(1);
        RowStore store = silos.Cluster.Silos[0].ServiceProvider.GetRequiredService<RowStore>();
        const string Id = "0123456789abcdef";
        var record = new JobRecord(new JobStatus { Id = Id, Kind = "proof", State = JobState.Paused, Updated = DateTime.UtcNow });
        using var frozen = new JobRows(Id, "proof", null, store, Stream.Null);
        await frozen.WriteRecordAsync(record);
        await frozen.ReplaceAsync("old", [1]);
        JobEntry entry = await silos.Cluster.Silos[0].ServiceProvider.GetRequiredService<IJobDatabase>().FindAsync(Id);
        using var successor = new JobRows(Id, "proof", entry, store, Stream.Null);
        await successor.WriteRecordAsync(record);
        await successor.ReplaceAsync("old", [2]);
        await successor.ReplaceAsync("new", [2]);

        await FailsAsync(JobProblem.Locked, () => frozen.ReplaceAsync("old", [3]));
        await FailsAsync(JobProblem.Locked, () => frozen.ReplaceAsync("old", null));
        await FailsAsync(JobProblem.Locked, () => frozen.ReplaceAsync("new", [3]));
        await FailsAsync(JobProblem.Locked, () => frozen.ReplaceAsync("unheard of", [3]));
        await FailsAsync(JobProblem.Locked, () => frozen.WriteRecordAsync(record));
        Assert.Equal([2], await successor.ReadAsync("old"));
        Assert.Equal([2], await successor.ReadAsync("new"));
    }

    [Fact]
    public async Task Each_step_has_a_trace_that_follows_its_work_across_silos_and_is_counted()
    {
        var spans = new ConcurrentQueue<Activity>();
        using ActivityListener traces = Spans.Listen(spans.Enqueue);
        var totals = new ConcurrentDictionary<string, long>();
        using var metrics = new MeterListener();
        metrics.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == GrainTelemetry.Name)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        metrics.SetMeasurementEventCallback<long>(
            (instrument, value, _, _) => totals.AddOrUpdate(instrument.Name, value, (_, total) => total + value));
        metrics.Start();

        await using TestSilos silos = await TestSilos.StartAsync(2);
        await silos.Jobs.FinishAsync(Scripts.Job(async (context, cancellation) =>
        {
            using var both = new Barrier(2);
            WorkItem<string> item = Scripts.Item((_, stop) => both.SignalAndWait(stop));
            for (int step = 1; step <= 3; step++)
            {
                Task<string> RunItemAsync() => context.Runner.RunAsync(item, WorkPriority.Urgent, cancellation);
                await Task.WhenAll(RunItemAsync(), RunItemAsync());
                context.Report(new JobProgress("", 0, step));
            }

            context.ReportWrongResult("a bit flipped");
        }));

        Activity[] steps = [.. spans.Where(span => span.OperationName == "step").Take(3)];
        Assert.Equal(3, steps.DistinctBy(step => step.TraceId).Count());
        Assert.All(steps, step =>
        {
            var children = spans.Where(span => span.ParentSpanId == step.SpanId);
            Assert.Equal(2, children.Select(span => span.GetTagItem("downrun.silo")).Distinct().Count());
        });
        Assert.Equal((3, 6, 1), (totals["downrun.steps"], totals["downrun.work.items"], totals["downrun.work.retries"]));
        Assert.Contains(silos.Log, line => line.Contains("a bit flipped", StringComparison.Ordinal));
        Assert.Equal([3, 3], (await silos.Jobs.GetSilosAsync(Token)).Select(silo => silo.FinishedItems));
    }
}
