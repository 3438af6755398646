using System.Data.Common;
using System.Security.Cryptography;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Storage.Migrations;

/// <summary>Gives the jobs, owners and tokens of format versions 1 and 2 their tables. What cannot be read is kept as it is.</summary>
internal sealed class JobsFromRows(DbConnection connection)
{
    /// <summary>By the numbers that stood for them.</summary>
    private static readonly string[] Kinds = ["proof", "count", "search", "factor", "test"];

    private readonly Dictionary<string, JobStatus> _moved = [];

    public async Task MoveAsync()
    {
        await MoveTokensAsync();
        List<OldJob?> jobs = [];
        foreach ((string id, byte[] record) in await ReadAllAsync("record"))
        {
            jobs.Add(await ReadJobAsync(id, record));
        }

        // A typed number's test keeps its id, and goes before the lists that may take it.
        foreach (OldJob job in jobs.OfType<OldJob>().OrderBy(job => job.NewId != job.Status.Id))
        {
            await MoveJobAsync(job);
        }

        foreach ((string id, string name) in await connection.QueryAsync(
            WholeSearches.FindRows, row => (row.GetString(0), row.GetString(1))))
        {
            if (await ReadAsync(id, name) is byte[] whole && Try(() => WholeSearches.Read(whole)) is { } search)
            {
                await WholeSearches.ReplaceAsync(search, name, key => ReadAsync(id, key), (key, row) => WriteAsync(id, key, row));
            }
        }

        await connection.ExecuteAsync("DELETE FROM downrun_rows WHERE name IN ('record', 'queued', 'submitters', 'token', 'started')");
    }

    private static T? Try<T>(Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentException or OverflowException or JobException)
        {
            return null;
        }
    }

    private static JobStatus ReadStatus(string id, WireReader reader)
    {
        const double FractionScale = 1e9;
        var status = new JobStatus
        {
            Id = reader.ReadInt() is 1 or 2 ? id : throw new InvalidDataException(),
            Kind = Kinds.ElementAtOrDefault(reader.ReadInt()) ?? throw new InvalidDataException(),
            Label = reader.ReadString(),
            State = (JobState)reader.ReadInt(),
            Verdict = (JobVerdict)reader.ReadInt(),
            Stage = reader.ReadString(),
            Digits = reader.ReadInt(),
            RemainingDigits = reader.ReadInt(),
            Steps = reader.ReadInt(),
            ResumedSteps = reader.ReadInt(),
            Fraction = reader.ReadInt() / FractionScale,
            Elapsed = TimeSpan.FromMilliseconds(reader.ReadLong()),
            Created = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
            Updated = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
            Silo = reader.ReadString(),
            History = reader.ReadList(() => new HistoryPoint(TimeSpan.FromMilliseconds(reader.ReadLong()), reader.ReadInt())),
        };

        // After the mark of its run, a record may end with the processor time.
        reader.ReadLong();
        return reader.IsAtEnd ? status : status with { CoreTime = TimeSpan.FromMilliseconds(reader.ReadLong()) };
    }

    private static (string Name, JobState Wish)[] ReadClaims(WireReader reader) =>
        reader.ReadInt() == 1 ? reader.ReadList(() => (reader.ReadString(), (JobState)reader.ReadInt())) : [];

    /// <summary>A request of tests now ends with the expression and the name of each, and an empty text is one zero byte.</summary>
    private static byte[] CompleteTests(byte[] request) => [.. request, .. new byte[2 * new WireReader(request).ReadInt()]];

    /// <summary>A count's result began with 1, or with 2 if it ended with a subfield.</summary>
    private static byte[] RewriteCount(byte[] page)
    {
        byte[] old = page[..^SHA256.HashSizeInBytes];
        if (!SHA256.HashData(old).AsSpan().SequenceEqual(page.AsSpan(old.Length)))
        {
            throw new InvalidDataException();
        }

        var reader = new WireReader(old);
        bool hasSubfield = reader.ReadInt() == 2;
        _ = (reader.ReadBig(), reader.ReadBig(), reader.ReadInt(), reader.ReadBig(), reader.ReadList(() => TraceResidue.Read(reader)));
        _ = reader.ReadBool() ? GroupStructure.Read(reader) : null;
        return PagedRows.Cut(
            [old[1..reader.Position], WireWriter.Encode(writer => writer.WriteBool(hasSubfield)), old[reader.Position..]]).Single();
    }

    private async Task MoveTokensAsync()
    {
        foreach ((string owner, byte[] row) in await ReadAllAsync("token"))
        {
            var reader = new WireReader(row);
            object[]? token =
                Try<object[]>(() => [reader.ReadInt(), owner["token:".Length..], reader.ReadInt(), reader.ReadString(), reader.ReadLong()]);

            // A revoked one had an empty hash.
            if (token is [1, _, _, not "", _])
            {
                await connection.ExecuteAsync("INSERT INTO downrun_tokens VALUES (@p0, @p1, @p2, @p3)", token[1..]);
            }
        }
    }

    /// <summary>Null for a damaged record, which becomes a failed job.</summary>
    private async Task<OldJob?> ReadJobAsync(string id, byte[] record)
    {
        if (Try(() => ReadStatus(id, new WireReader(record))) is not JobStatus status)
        {
            const string Insert = "INSERT INTO downrun_jobs (id, run, kind, record, state, created) VALUES (@p0, '', '', @p1, @p2, 0)";
            await connection.ExecuteAsync(Insert, id, record, JobState.Failed);
            return null;
        }

        byte[] request = await RewriteRowsAsync(status);
        Job? job = Try(() => JobSubmission.ReadJob(status.Kind, request));
        string newId = status.Kind == "test" ? job?.Id ?? id : id;
        return new OldJob(status with { Format = job?.OutputFormatName ?? "" }, newId, job?.Subject ?? "");
    }

    private async Task MoveJobAsync(OldJob job)
    {
        string id = job.Status.Id;
        (string Name, JobState Wish)[] claims =
            await ReadAsync(id, "submitters") is byte[] row ? Try(() => ReadClaims(new WireReader(row))) ?? [] : [];
        bool isAdmitted = await ReadAsync(id, "queued") is not null;
        if (job.NewId != id && !await TryRenameAsync(job.Status, job.NewId))
        {
            return;
        }

        JobStatus status = job.Status with { Id = job.NewId };
        _moved[status.Id] = status;
        const string Create = "INSERT INTO downrun_jobs (id, run, kind, submitter, admitted) VALUES (@p0, '', '', @p1, @p2)";
        await connection.ExecuteAsync(Create, status.Id, claims.FirstOrDefault().Name ?? JobClaims.Gateway, isAdmitted);
        await JobTable.TrySaveAsync(connection, new JobRecord(status) { Subject = job.Subject }, "");
        await JobTable.ReplaceClaimsAsync(connection, status.Id, claims);
    }

    /// <summary>Returns the request.</summary>
    private async Task<byte[]> RewriteRowsAsync(JobStatus status)
    {
        byte[] request = await ReadAsync(status.Id, RowNames.Request) ?? [];
        if (status.Kind == "test" && Try(() => CompleteTests(request)) is byte[] completed)
        {
            await WriteAsync(status.Id, RowNames.Request, request = completed);
        }

        if (status.Kind == "count" && await ReadAsync(status.Id, RowNames.ResultPage(0)) is byte[] page
            && Try(() => RewriteCount(page)) is byte[] result)
        {
            await WriteAsync(status.Id, RowNames.ResultPage(0), result);
        }

        return request;
    }

    /// <summary>
    /// The id of a list of tests held its line numbers. Lists that differ only in those become one job, with the rows of the one that
    /// has come further. Returns whether that is this one.
    /// </summary>
    private async Task<bool> TryRenameAsync(JobStatus status, string id)
    {
        string aside = $"{status.Id}+";
        await connection.ExecuteAsync("UPDATE downrun_rows SET job = @p1 WHERE job = @p0", status.Id, aside);
        bool isBehind =
            _moved.GetValueOrDefault(id) is JobStatus twin && (twin.Steps, twin.Fraction).CompareTo((status.Steps, status.Fraction)) >= 0;
        await JobTable.DeleteAsync(connection, isBehind ? aside : id);
        await connection.ExecuteAsync("UPDATE downrun_rows SET job = @p1 WHERE job = @p0", aside, id);
        return !isBehind;
    }

    private Task<List<(string Id, byte[] Content)>> ReadAllAsync(string name) =>
        connection.QueryAsync($"SELECT job, content FROM downrun_rows WHERE name = '{name}'", row => (row.GetString(0), row.Bytes(1)!));

    private async Task<byte[]?> ReadAsync(string id, string name) =>
        await connection.ExecuteAsync("SELECT content FROM downrun_rows WHERE name = @p1 AND job = @p0", id, name) as byte[];

    private Task<object?> WriteAsync(string id, string name, byte[]? content) => content is null
        ? connection.ExecuteAsync("DELETE FROM downrun_rows WHERE name = @p1 AND job = @p0", id, name)
        : connection.ExecuteAsync(
            "INSERT INTO downrun_rows VALUES (@p0, @p1, 1, @p2) ON CONFLICT (name, job) DO UPDATE SET content = excluded.content", id, name,
            content);

    private sealed record OldJob(JobStatus Status, string NewId, string Subject);
}
