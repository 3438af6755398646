using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Slow")]
public sealed class KilledSearchTests
{
    [Fact]
    public async Task A_search_of_twins_whose_silo_is_killed_has_the_finds_of_an_undisturbed_one()
    {
        var search = new SearchJob(SearchRequest.Parse("k*2^1100±1", "k=1..2*10^7"));
        await using RealCluster cluster = await RealCluster.StartAsync(2);
        JobStatus job = await cluster.Jobs.SubmitAsync(JobSubmission.Of(search), Token);
        job = await cluster.Jobs.UntilAsync(job, status => status.Steps >= 10);
        Assert.True(job.State == JobState.Running, "The search ended before it could be disturbed.");
        cluster.HomeOf(job).Process.Kill();

        JobStatus end = await cluster.Jobs.EndOfAsync(job);
        Assert.NotEqual(job.Silo, end.Silo);
        Assert.InRange(end.ResumedSteps, job.Steps, end.Steps - 1);

        using var runner = new LocalRunner();
        var undisturbed = new MemoryJournal();
        await search.RunAsync(new JobContext(runner, undisturbed), Token);
        List<string> finds = await NumbersAsync(cluster.Jobs.Open(end, Token).Journal);
        Assert.Equal(await NumbersAsync(undisturbed), finds);
        Assert.Equal(["1"], Pari.Run($"print(vecmin(apply(ispseudoprime,[{string.Join(',', finds)}])))"));

        ValueTask<List<string>> NumbersAsync(IJournal journal) =>
            new ResultLog(journal).ReadNewAsync(Find.Read).Select(find => Big.ToDecimal(search.NumberOf(find))).ToListAsync(Token);
    }
}
