using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;

namespace Downrun.Silo.Web.Api;

/// <summary>The parameters of a list of jobs, in the API and on the page.</summary>
/// <param name="Q">A number, a label, or the first characters of an id.</param>
/// <param name="Subject">The console's hash of a number, which may be too long for a URL.</param>
internal sealed record ListFilter(
    [FromQuery(Name = "after")] string? After = null,
    [FromQuery(Name = "prefix")] string? Prefix = null,
    [FromQuery(Name = "state")] string? State = null,
    [FromQuery(Name = "kind")] string? Kind = null,
    [FromQuery(Name = "submitter")] string? Submitter = null,
    [FromQuery(Name = "q")] string? Q = null,
    [FromQuery(Name = "subject")] string? Subject = null)
{
    public async Task<JobQuery> QueryAsync(int limit, bool newestFirst)
    {
        var query = new JobQuery
        {
            Prefix = Prefix?.ToLowerInvariant() ?? "",
            State = Given(State) is null ? null
                : EnumNames.Parse<JobState>(State)
                    ?? throw new BadHttpRequestException($"state takes one of {EnumNames.List<JobState>()}."),
            Kind = Given(Kind) is null ? null
                : JobKinds.Find(Kind)?.Name
                    ?? throw new BadHttpRequestException($"kind takes one of {string.Join(", ", JobKinds.All.Select(kind => kind.Name))}."),
            Submitter = Given(Submitter),
            Subject = Given(Subject),
            After = Given(After),
            Limit = limit is >= 1 and <= JobQuery.MostPerPage
                ? limit
                : throw new BadHttpRequestException($"limit takes a number from 1 to {JobQuery.MostPerPage}."),
            NewestFirst = newestFirst,
        };
        return Given(Q) is null ? query : await OwnThread.Run(() => query.Seeking(Q));
    }

    public async Task<JobList> ListAsync(HttpContext context, int limit, bool newestFirst)
    {
        try
        {
            return await Caller.JobsFor(context).ListPageAsync(await QueryAsync(limit, newestFirst), context.RequestAborted);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Refused)
        {
            throw new BadHttpRequestException(failure.Message);
        }
    }

    /// <summary>A form sends its empty fields too.</summary>
    private static string? Given(string? value) => string.IsNullOrEmpty(value) ? null : value;
}
