using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Access;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Pages;

/// <summary>The first screen: the cluster's health, and a page of its jobs. A part that could not be read is null.</summary>
internal sealed class Overview(ListFilter filter)
{
    public const int JobsPerPage = 25;

    /// <summary>Counting further would make the screen slower as the store grows.</summary>
    public const int MostCounted = 1000;

    /// <summary>Longer than the wait for a silo that does not answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    /// <summary>So that one who comes in the morning learns of the night's.</summary>
    private static readonly TimeSpan LossMemory = TimeSpan.FromDays(1);

    public ListFilter Filter => filter;

    public JobList? Jobs { get; private set; }

    public JobList? Running { get; private set; }

    public JobList? Waiting { get; private set; }

    public SiloLoad[]? Silos { get; private set; }

    /// <summary>The latest first.</summary>
    public (string Silo, DateTime Time)[] Losses { get; private init; } = [];

    /// <summary>Why a part is missing.</summary>
    public string? Problem { get; private set; }

    public bool IsFiltered => QueryFor(after: null).Length > 0;

    public static async Task ShowAsync(HttpContext context, [AsParameters] ListFilter filter)
    {
        if (!context.Request.Path.HasValue)
        {
            // Under a prefix without its slash, relative links would leave the prefix.
            context.Response.Redirect(context.Request.PathBase + "/");
            return;
        }

        ClusterHealth health = context.RequestServices.GetRequiredService<ClusterHealth>();
        var overview =
            new Overview(filter) { Losses = [.. health.Losses.Where(loss => DateTime.UtcNow - loss.Time < LossMemory).Reverse()] };
        await overview.ReadAsync(context);
        await Visit.ShowAsync<OverviewScreen>(context, "Jobs", overview);
    }

    public static string CountOf(JobList jobs) => jobs.Total > MostCounted ? $"over {MostCounted:N0}" : $"{jobs.Total:N0}";

    /// <summary>Of another page of the same list.</summary>
    public string QueryFor(string? after)
    {
        (string Name, string? Value)[] parameters =
            [("q", filter.Q), ("state", filter.State), ("kind", filter.Kind), ("submitter", filter.Submitter), ("after", after)];
        return new QueryBuilder(
            from parameter in parameters
            where !string.IsNullOrEmpty(parameter.Value)
            select KeyValuePair.Create(parameter.Name, parameter.Value)).ToString();
    }

    private async Task ReadAsync(HttpContext context)
    {
        JobClient jobs = Caller.JobsFor(context);
        var counted = new JobQuery { MostCounted = MostCounted + 1 };
        JobQuery asked = await filter.QueryAsync(JobsPerPage, newestFirst: true) with { MostCounted = counted.MostCounted };
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        limit.CancelAfter(Patience);
        Task<SiloLoad[]?> silos = OrNullAsync(jobs.GetSilosAsync(limit.Token));
        JobQuery[] queries = [asked, counted with { State = JobState.Running }, counted with { State = JobState.Queued, Limit = 1 }];
        JobList?[] lists = await Task.WhenAll(queries.Select(query => OrNullAsync(jobs.ListPageAsync(query, limit.Token))));
        (Jobs, Running, Waiting, Silos) = (lists[0], lists[1], lists[2], await silos);
    }

    /// <summary>The silos can be shown while the database is down.</summary>
    private async Task<T?> OrNullAsync<T>(Task<T> reading)
        where T : class
    {
        try
        {
            return await reading;
        }
        catch (Exception failure) when (failure is JobException or OperationCanceledException or OrleansException or TimeoutException)
        {
            Problem = failure is JobException ? Passwords.Hide(failure.Message) : "The cluster or its database did not answer in time.";
            return null;
        }
    }
}
