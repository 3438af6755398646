using System.Globalization;
using System.Text.Json.Serialization;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Access;

namespace Downrun.Silo.Web.Api;

/// <summary>A find of a search, in the names of the console's <c>--json</c>.</summary>
/// <param name="Expression">The form with the variable's value written in.</param>
/// <param name="At">That value.</param>
/// <param name="Verdict"><c>prime</c> if it has a certificate, and else <c>probable-prime</c>.</param>
internal sealed record FindView(string Expression, string At, string Verdict)
{
    /// <summary>Where to fetch it, relative to the server's root.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Certificate { get; init; }
}

/// <summary>Some of the finds that a search has saved so far.</summary>
/// <param name="Finds">In rising order of the variable. Empty if there are no further ones yet.</param>
/// <param name="Next">What to ask for, as <c>after</c>, to get those that follow.</param>
internal sealed record FindPage(FindView[] Finds, int Next)
{
    /// <summary>Reads whole pages of the job's log until it has at least so many finds. A job of another kind has none.</summary>
    public static async Task<FindPage> ReadAsync(JobReader jobs, JobStatus job, int after, int least, CancellationToken cancellation)
    {
        if (job.Kind != JobKind.Search)
        {
            return new FindPage([], after);
        }

        SearchRequest request = await jobs.ReadRequestAsync(job, JobKind.Search, SearchRequest.Read, cancellation);
        var text = new Lazy<FindText>(() => new FindText(request));
        ResultLog log = await OpenAsync(jobs, job, cancellation);
        List<FindView> views = [];
        while (views.Count < least && await ReadPageAsync(log, job, after) is (Find[] finds, int next))
        {
            views.AddRange(finds.Select((find, place) => ViewOf(find, $"{after}-{place}")));
            after = next;
        }

        return new FindPage([.. views], after);

        FindView ViewOf(Find find, string name) =>
            new(text.Value.ExpressionOf(find), Big.ToDecimal(text.Value.VariableOf(find)),
                find.Certificate is null ? "probable-prime" : "prime")
            {
                Certificate = find.Certificate is null ? null : $"certificates/{job.Id}/{EnumNames.Of(request.Format)}?find={name}",
            };
    }

    /// <param name="jobs">Reads the job.</param>
    /// <param name="job">A search.</param>
    /// <param name="name">As in a find's link: its page of the log, and its place there.</param>
    /// <param name="cancellation">Of the request.</param>
    public static async Task<Certificate> ReadCertificateAsync(JobReader jobs, JobStatus job, string name, CancellationToken cancellation)
    {
        Certificate? certificate = null;
        if (job.Kind == JobKind.Search && Array.ConvertAll(name.Split('-'), Natural) is [int row, int place])
        {
            (Find[] Finds, int)? page = await ReadPageAsync(await OpenAsync(jobs, job, cancellation), job, row);
            certificate = page?.Finds.ElementAtOrDefault(place)?.Certificate;
        }

        return certificate
            ?? throw new JobException(JobProblem.NotFound, $"{job.Id} has no such proved find. Take the link from its finds.");
    }

    private static int? Natural(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    private static async Task<ResultLog> OpenAsync(JobReader jobs, JobStatus job, CancellationToken cancellation)
    {
        var log = new ResultLog(jobs.JournalOf(job.Id, cancellation));
        await log.LoadAsync(_ => throw JobRecord.Damaged(job.Id));
        return log;
    }

    private static async Task<(Find[] Finds, int Next)?> ReadPageAsync(ResultLog log, JobStatus job, int row)
    {
        try
        {
            return await log.ReadPageAsync(row, Find.Read);
        }
        catch (InvalidDataException)
        {
            throw JobRecord.Damaged(job.Id);
        }
    }
}
