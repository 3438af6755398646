using System.Text.Json.Nodes;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Pages;

/// <summary>What a job's own screen shows.</summary>
/// <param name="after">Where its page of results starts.</param>
internal sealed class JobDetails(JobStatus status, int after)
{
    public const int EntriesPerPage = 100;

    /// <summary>A certificate of gigabytes is still being read after this. Its other formats show at a later update.</summary>
    private static readonly TimeSpan FormatPatience = TimeSpan.FromSeconds(3);

    public JobStatus Status => status;

    public bool IsFirstPage => after == 0;

    /// <summary>In decimal; null if the job has none, and in updates that would only repeat it.</summary>
    public string? Number { get; private set; }

    public string? Estimate { get; private set; }

    public IReadOnlyDictionary<string, JobState> Wishes { get; private set; } = new Dictionary<string, JobState>();

    public IReadOnlyList<JobAct> Acts { get; private set; } = [];

    /// <summary>Of a job that is done.</summary>
    public JsonObject? Result { get; private set; }

    public ResultPage Entries { get; private set; } = new([], 0);

    /// <summary>Of a job that ended in one proof.</summary>
    public ProofFile? Proof { get; private set; }

    /// <summary>Why formats cannot carry the proof; null while that is not known.</summary>
    public IReadOnlyDictionary<FileFormat, string>? Refusals { get; private set; }

    public bool HasCertificates { get; private set; }

    /// <summary>Why a part is missing.</summary>
    public string? Problem { get; private set; }

    /// <summary>Whether the screen may still change without the visitor's doing.</summary>
    public bool IsLive => status.State != JobState.Done || Problem is not null || (Proof is not null && Refusals is null);

    public static async Task ShowAsync(HttpContext context, string id, int after = 0)
    {
        var details = new JobDetails(await JobLookup.FindAsync(context, id), Math.Max(after, 0));
        try
        {
            await details.ReadAsync(context);
        }
        catch (JobException failure)
        {
            details.Problem = Passwords.Hide(failure.Message);
        }

        await Visit.ShowAsync<JobScreen>(context, Words.TitleOf(details.Status), details);
    }

    private async Task ReadAsync(HttpContext context)
    {
        IJobDatabase database = JobLookup.DatabaseOf(context);
        Wishes = (await JobClaims.ReadAsync(database, status.Id, status.State)).Wishes;
        Acts = await database.ReadActsAsync(status.Id);

        var results = JobResults.Of(context, status);
        if (status.State == JobState.Done || !new Visit(context).IsUpdate)
        {
            Job job = await results.ReadJobAsync();
            Number = job.Number is BigInteger number ? await OwnThread.Run(() => Big.ToDecimal(number)) : null;
            Estimate = status.State == JobState.Done ? null : await Estimates.DescribeAsync(context, job);
        }

        Entries = await results.ReadPageAsync(after, EntriesPerPage);
        HasCertificates = results.Files.Count > 0;
        if (status.State == JobState.Done)
        {
            await ReadResultAsync(results, context.RequestServices.GetRequiredService<CarryingFormats>());
        }
    }

    private async Task ReadResultAsync(JobResults results, CarryingFormats formats)
    {
        Result = await results.DescribeAsync();
        if (Entries.Entries is [var only] && only.All(field => Result.ContainsKey(field.Key)))
        {
            // The result repeats its only entry.
            Entries = Entries with { Entries = [] };
        }

        if (status.Verdict != JobVerdict.Prime || results.Files.Count != 1)
        {
            HasCertificates |= results.Files.Count > 0;
            return;
        }

        Proof = results.Files.Values.Single();
        Task<IReadOnlyDictionary<FileFormat, string>> finding = formats.FindRefusalsAsync(status, null, Proof.Certificate);
        Refusals = await Task.WhenAny(finding, Task.Delay(FormatPatience)) == finding ? await finding : null;
    }
}
