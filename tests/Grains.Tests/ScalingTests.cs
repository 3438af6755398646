using System.Collections.Concurrent;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Work;
using Orleans.TestingHost;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class ScalingTests
{
    /// <summary>A silo that joins takes half of the directory, so of this many jobs some have their entries on it.</summary>
    private const int Jobs = 12;

    [Fact]
    public async Task Jobs_stay_where_they_are_while_other_silos_join_leave_and_are_killed()
    {
        await using TestSilos silos = await TestSilos.StartAsync(1);
        var runs = new ConcurrentQueue<int>();
        using var end = new CancellationTokenSource();
        JobStatus[] jobs = await Task.WhenAll(Enumerable.Range(0, Jobs).Select(index => silos.Jobs.SubmitAsync(
            Scripts.Job(async (context, cancellation) =>
            {
                runs.Enqueue(index);
                while (!end.IsCancellationRequested)
                {
                    await context.Runner.RunAsync(Scripts.Item(), WorkPriority.Urgent, cancellation);
                    await Task.Delay(100, cancellation);
                }
            }),
            Token)));

        foreach (bool isKilled in new[] { false, true, false, true })
        {
            InProcessSiloHandle passing = await silos.Cluster.StartAdditionalSiloAsync();
            await silos.UntilAllKnowEachOtherAsync();
            await Task.WhenAll(jobs.Select(job => silos.Jobs.FindAsync(job.Id, Token)));
            await (isKilled ? silos.Cluster.KillSiloAsync(passing, Token) : silos.Cluster.StopSiloAsync(passing, Token));
            await silos.UntilAllKnowEachOtherAsync();
        }

        await end.CancelAsync();
        Assert.All(await Task.WhenAll(jobs.Select(silos.Jobs.EndOfAsync)), job => Assert.Equal(JobState.Done, job.State));
        Assert.Equal(Enumerable.Range(0, Jobs), runs.Order());
    }
}
