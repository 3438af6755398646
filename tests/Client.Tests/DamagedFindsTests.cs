using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Tests;

[Trait("Category", "Thorough")]
public sealed class DamagedFindsTests
{
    /// <summary>The k up to 300 for which PARI calls 10^30 + k prime.</summary>
    private static readonly long[] Finds = [57, 99, 211, 231, 271];

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    public async Task A_flipped_bit_in_a_page_of_finds_loses_none(int page)
    {
        using var console = new DownrunConsole();
        var job = new SearchJob(SearchRequest.Parse("10^30+k", "k=0..300"));
        var journal = new MemoryJournal();
        var log = new ResultLog(journal);
        foreach (long k in Finds)
        {
            await log.AppendAsync([new Find(k)], Find.Write, k + 1);
        }

        (await journal.ReadAsync($"results/{page}"))[1] ^= 1;
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await using (JobClient jobs = await EmbeddedSilo.StartAsync(new DataFolder(console.DataFolder), 1))
        {
            JobSubmission submission = JobSubmission.Of(job).WithHeadStart(journal, default, default);
            await jobs.WatchAsync(await jobs.SubmitAsync(submission, cancellation), _ => { }, cancellation);
        }

        ToolResult watched = console.Run("watch", job.Id, "--json");
        Assert.Equal(Finds.Select(k => $"{k}"), watched.JsonLines().Select(find => find.Text("at")));
        Assert.Contains("computed again", watched.Error, StringComparison.Ordinal);
    }
}
