using System.Data.Common;
using System.Globalization;
using Downrun.Grains;
using Downrun.Grains.Storage;

namespace Downrun.Hosting.Storage;

/// <summary>The statements on jobs, their owners and their rows. Each uses an index, so none grows with the store.</summary>
internal abstract partial class JobDatabase
{
    /// <summary>The action of an act that is a submission.</summary>
    private const int Submitted = -1;
    private const string EntryColumns = "id, record, updated, admitted";
    private const string QueueColumns = "id, kind, submitter, priority";

    public async Task<JobEntry?> FindAsync(string id) =>
        (await QueryAsync($"SELECT {EntryColumns} FROM downrun_jobs WHERE id = @p0", ReadEntry, id)).FirstOrDefault();

    public Task<(List<(JobEntry Job, string Place, string[] Submitters)> Page, int Total)> ListAsync(JobQuery query) =>
        UseAsync(async connection =>
    {
        var filter = new JobFilter(query);
        string select = $"""
            SELECT {EntryColumns}, created, (SELECT string_agg(name, ' ' ORDER BY place) FROM downrun_owners WHERE job = id)
            FROM {filter.Tables} WHERE {filter.Condition} {filter.AfterPlace} ORDER BY {filter.Order} LIMIT {query.Limit + 1}
            """;
        List<(JobEntry, string, string[])> page = await connection.QueryAsync(select, ReadListed, filter.Values);
        object? total = query.After is null && page.Count <= query.Limit
            ? page.Count
            : await connection.ExecuteAsync(
                $"SELECT count(*) FROM (SELECT 1 FROM {filter.Tables} WHERE {filter.Condition} LIMIT {query.MostCounted}) counted",
                filter.Values);
        return (page, Convert.ToInt32(total, CultureInfo.InvariantCulture));
    });

    public async Task<Dictionary<JobState, int>> CountAsync(params JobState[] states)
    {
        IEnumerable<string> counts = states.Select(state => $"(SELECT count(*) FROM downrun_jobs WHERE state = {(int)state})");
        return (await QueryAsync($"SELECT {string.Join(", ", counts)}", Read))[0];

        Dictionary<JobState, int> Read(DbDataReader row) =>
            states.Index().ToDictionary(state => state.Item, state => (int)row.GetInt64(state.Index));
    }

    public Task<bool> TryTakeAsync(string id, string kind, JobEntry? seen, string run, SiloAddress silo) => ExecuteAsync(
        seen is null
            ? $"INSERT INTO downrun_jobs (id, run, kind) SELECT @p0, @p1, @p2 WHERE {Dialect.IsMember} ON CONFLICT DO NOTHING RETURNING 1"
            : $"UPDATE downrun_jobs SET run = @p1 WHERE id = @p0 AND updated = @p2 AND {Dialect.IsMember} RETURNING 1",
        [id, run, seen?.Updated ?? (object)kind, $"{silo.Endpoint.Address}", silo.Endpoint.Port, silo.Generation]);

    public Task<bool> TrySaveAsync(JobRecord record, string run) => UseAsync(connection => JobTable.TrySaveAsync(connection, record, run));

    public Task<List<QueueEntry>> ListAdmittedAsync() =>
        QueryAsync($"SELECT {QueueColumns} FROM downrun_jobs WHERE admitted = 1", ReadQueueEntry);

    public Task<List<QueueEntry>> ListNextAsync() => UseAsync(async connection =>
    {
        List<QueueEntry> heads = [];
        while (await connection.QueryAsync(
            NextAfter(heads.Count == 0 ? ">=" : ">"), ReadQueueEntry, heads.LastOrDefault()?.Submitter ?? "") is [var head])
        {
            heads.Add(head);
        }

        return heads;

        static string NextAfter(string comparison) => $"""
            SELECT {QueueColumns} FROM downrun_jobs WHERE state = {(int)JobState.Queued} AND admitted = 0 AND submitter {comparison} @p0
            ORDER BY submitter, priority DESC, created LIMIT 1
            """;
    });

    public Task EnlistAsync(string id, string submitter, bool isAdmitted) =>
        ExecuteAsync("UPDATE downrun_jobs SET submitter = @p1, admitted = @p2 WHERE id = @p0", id, submitter, isAdmitted);

    public Task<List<(string Name, JobState Wish)>> ReadClaimsAsync(string id) => QueryAsync(
        "SELECT name, wish FROM downrun_owners WHERE job = @p0 ORDER BY place", row => (row.GetString(0), (JobState)row.GetInt32(1)), id);

    public Task ReplaceClaimsAsync(string id, IEnumerable<(string Name, JobState Wish)> claims) =>
        UseAsync(connection => InTransactionAsync(connection, () => JobTable.ReplaceClaimsAsync(connection, id, claims)));

    public Task NoteActAsync(string id, JobAct act) => ExecuteAsync(
        """
        INSERT INTO downrun_acts SELECT id, @p1, @p2, @p3 FROM downrun_jobs WHERE id = @p0 AND NOT EXISTS (
            SELECT 1 FROM downrun_acts
            WHERE job = @p0 AND actor = @p2 AND action = @p3 AND made = (SELECT max(made) FROM downrun_acts WHERE job = @p0))
        """,
        [id, act.Time.Ticks, act.Actor, (int?)act.Action ?? Submitted]);

    public Task<List<JobAct>> ReadActsAsync(string id) => QueryAsync(
        $"SELECT made, actor, action FROM downrun_acts WHERE job = @p0 ORDER BY made DESC LIMIT {JobAct.MostRead}", ReadAct, id);

    public async Task<byte[]?> ReadAsync(string id, string name) =>
        (await QueryAsync(
            "SELECT content FROM downrun_rows WHERE name = @p1 AND job = @p0", row => row.Bytes(0), id, name)).FirstOrDefault();

    public Task<List<(string Id, string Kind)>> FindHoldersAsync(string name) => QueryAsync(
        "SELECT id, kind FROM downrun_rows JOIN downrun_jobs ON id = job WHERE name = @p0", row =>
            (row.GetString(0), row.GetString(1)), name);

    /// <summary>The job goes first, since that waits for its owner's writes, and refuses later ones.</summary>
    public virtual Task DeleteAsync(string id) =>
        UseAsync(connection => InTransactionAsync(connection, () => JobTable.DeleteAsync(connection, id)));

    private static JobAct ReadAct(DbDataReader row) => new(
        new DateTime(row.GetInt64(0), DateTimeKind.Utc), row.GetString(1),
        row.GetInt32(2) == Submitted ? null : (JobAction)row.GetInt32(2));

    private static JobEntry ReadEntry(DbDataReader row) => new(row.GetString(0), row.Bytes(1), row.GetInt64(2), row.GetInt32(3) == 1);

    private static QueueEntry ReadQueueEntry(DbDataReader row) =>
        new(row.GetString(0), row.GetString(1), row.GetString(2), (JobPriority)row.GetInt32(3));

    private static (JobEntry, string, string[]) ReadListed(DbDataReader row) => (
        ReadEntry(row),
        JobFilter.PlaceOf(row.GetInt64(4), row.GetString(0)),
        row.IsDBNull(5) ? [] : row.GetString(5).Split(' ', StringSplitOptions.RemoveEmptyEntries));
}

/// <summary>The writes that a migration makes too, in its own transaction.</summary>
internal static class JobTable
{
    public static async Task<bool> TrySaveAsync(DbConnection connection, JobRecord record, string run)
    {
        const string Update = """
            UPDATE downrun_jobs SET record = @p2, kind = @p3, state = @p4, created = @p5, updated = @p6, label = @p7, subject = @p8,
                priority = @p9, admitted = admitted * @p10
            WHERE id = @p0 AND run = @p1 RETURNING 1
            """;
        JobStatus job = record.Status;
        object[] values =
            [job.Id, run, record.Encode(), job.Kind, job.State, job.Created.Ticks, job.Updated.Ticks, job.Label, record.Subject];
        return await connection.ExecuteAsync(Update, [.. values, job.Priority, job.IsActive]) is not null;
    }

    public static async Task ReplaceClaimsAsync(DbConnection connection, string id, IEnumerable<(string Name, JobState Wish)> claims)
    {
        await connection.ExecuteAsync("DELETE FROM downrun_owners WHERE job = @p0", id);
        foreach ((int place, (string name, JobState wish)) in claims.Index())
        {
            await connection.ExecuteAsync(
                "INSERT INTO downrun_owners SELECT id, @p1, @p2, @p3, created FROM downrun_jobs WHERE id = @p0", id, name, wish, place);
        }
    }

    public static Task DeleteAsync(DbConnection connection, string id) => connection.ExecuteAsync(
        """
        DELETE FROM downrun_jobs WHERE id = @p0; DELETE FROM downrun_owners WHERE job = @p0;
        DELETE FROM downrun_acts WHERE job = @p0; DELETE FROM downrun_rows WHERE job = @p0
        """,
        id);
}
