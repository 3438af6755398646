using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Searching;

internal static class Searches
{
    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Runs the request as it is read back from its bytes.</summary>
    public static async Task<List<Find>> RunAsync(SearchRequest request, JobContext context)
    {
        var job = new SearchJob(SearchRequest.Read(new WireReader(WireWriter.Encode(request.Write))));
        long count = await job.RunAsync(context, Cancellation);
        List<Find> finds = await new ResultLog(context.Journal).ReadNewAsync(Find.Read).ToListAsync(Cancellation);
        Assert.Equal(count, finds.Count);
        return finds;
    }
}

/// <summary>Fails once it has taken a number of writes.</summary>
internal sealed class DyingJournal(IJournal journal, int writes) : IJournal
{
    public Task<byte[]> ReadAsync(string key) => journal.ReadAsync(key);

    public Task WriteAsync(string key, byte[] row) =>
        writes-- > 0 ? journal.WriteAsync(key, row) : throw new IOException("The disk is gone.");

    public Task DeleteAsync(string key) => journal.DeleteAsync(key);
}
