using System.Globalization;
using System.Text.Json.Nodes;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Api;

/// <summary>Some of the results that a job has saved so far.</summary>
/// <param name="Entries">In order. Empty if there are no further ones yet.</param>
/// <param name="Next">What to ask for, as <c>after</c>, to get those that follow.</param>
internal sealed record ResultPage(JsonObject[] Entries, int Next);

/// <summary>The results of a job of any kind, in the console's JSON, with links where that has paths.</summary>
internal sealed class JobResults(JobStatus status, StoredJob stored, Redo redo)
{
    /// <summary>The certificates that the last description has linked to, by the names in their links.</summary>
    private readonly Dictionary<string, ProofFile> _files = [];

    public IReadOnlyDictionary<string, ProofFile> Files => _files;

    public static JobResults Of(HttpContext context, JobStatus job)
    {
        IJobDatabase database = JobLookup.DatabaseOf(context);
        RedoneParts redone = context.RequestServices.GetRequiredService<RedoneParts>();
        var stored = new StoredJob(job, name => database.ReadAsync(job.Id, name));
        return new JobResults(job, stored, part => redone.RunAsync(job, part).WaitAsync(context.RequestAborted));
    }

    public Task<Job> ReadJobAsync() => stored.ReadAsync();

    /// <summary>Of a job that is done.</summary>
    public async Task<JsonObject> DescribeAsync()
    {
        StoredResult result = stored.Result;
        _files.Clear();
        var json =
            new JsonObject { ["id"] = status.Id, ["verdict"] = status.Verdict == JobVerdict.None ? null : EnumNames.Of(status.Verdict) };
        return json.With(await UndamagedAsync((await stored.ReadAsync()).DescribeAsync(result, file => Link(file, $"{_files.Count}"))));
    }

    /// <summary>Reads whole pages of the job's log until it has <paramref name="least"/> results. A job without a log has none.</summary>
    public async Task<ResultPage> ReadPageAsync(int after, int least)
    {
        List<JsonObject> entries = [];
        _files.Clear();
        if (await stored.ReadAsync() is LoggedJob job)
        {
            var log = new ResultLog(stored.Journal);
            await log.LoadAsync(_ => throw JobException.Damaged(status.Id));
            for (int place = 0; entries.Count < least; place = 0)
            {
                var reading = job.DescribePageAsync(log, after, redo, file => Link(file, $"{after}-{place++}"));
                if (await UndamagedAsync(reading) is not (JsonObject[] page, int next))
                {
                    break;
                }

                entries.AddRange(page);
                after = next;
            }
        }

        return new ResultPage([.. entries], after);
    }

    /// <param name="name">As in a link; null for the certificate of a job that has only one.</param>
    public async Task<ProofFile> FindFileAsync(string? name)
    {
        if (name?.Split('-') is [string row, _])
        {
            await ReadPageAsync(int.TryParse(row, NumberStyles.None, CultureInfo.InvariantCulture, out int first) ? first : -1, least: 1);
        }
        else if (name is null || status.State == JobState.Done)
        {
            await DescribeAsync();
        }

        return name is not null
            ? _files.GetValueOrDefault(name)
                ?? throw new JobException(JobProblem.NotFound, $"{status.Id} has no such certificate. Take the link from its results.")
            : _files.Count == 1 && status.Verdict == JobVerdict.Prime ? _files.Values.Single()
            : throw JobException.Refused($"{status.Id} has no certificate, since it did not end in a proof.");
    }

    /// <summary>Relative to the server's root.</summary>
    private string Link(ProofFile file, string name)
    {
        _files[name] = file;
        return $"certificates/{status.Id}/{FileFormat.Of(file.Format).Name}{(status.Verdict == JobVerdict.Prime ? "" : $"?find={name}")}";
    }

    private async Task<T> UndamagedAsync<T>(Task<T> reading)
    {
        try
        {
            return await reading;
        }
        catch (InvalidDataException)
        {
            throw JobException.Damaged(status.Id);
        }
    }
}
