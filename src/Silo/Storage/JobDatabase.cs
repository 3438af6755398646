using System.Data.Common;
using System.Globalization;
using Downrun.Grains;
using Downrun.Grains.Storage;

namespace Downrun.Silo.Storage;

/// <summary>The tables that hold jobs, in the SQL that SQLite and PostgreSQL share.</summary>
internal abstract class JobDatabase : IJobDatabase
{
    /// <summary>The statements with which Orleans reads and writes rows, as rows of a VALUES clause.</summary>
    protected const string RowQueries = $"""
        ('ReadFromStorageKey', 'SELECT content AS PayloadBinary, version AS Version FROM downrun_rows WHERE {IsRow}'),
        ('WriteToStorageKey', '
            INSERT INTO downrun_rows (job, name, version, content)
            SELECT {Job}, @GrainTypeString, 1, @PayloadBinary
            WHERE @GrainStateVersion IS NULL OR EXISTS (SELECT 1 FROM downrun_rows WHERE {IsRow})
            ON CONFLICT (name, job) DO UPDATE SET version = downrun_rows.version + 1, content = excluded.content
            WHERE downrun_rows.version = @GrainStateVersion
            RETURNING version AS NewGrainStateVersion'),
        ('ClearStorageKey', '{Delete}'),
        ('DeleteStorageKey', '{Delete}')
        """;

    /// <summary>Orleans would take a bare id for a hexadecimal number, so its key is "job-" and the id.</summary>
    private const string Job = "substr(@GrainIdExtensionString, 5)";

    private const string IsRow = $"name = @GrainTypeString AND job = {Job}";
    private const string Delete = $"DELETE FROM downrun_rows WHERE {IsRow} AND version = @GrainStateVersion RETURNING version + 1";

    /// <summary>The name by which Orleans knows the driver.</summary>
    public abstract string Invariant { get; }

    public abstract DbDataSource DataSource { get; }

    /// <summary>Names the database in messages, without any password.</summary>
    public abstract string Name { get; }

    public abstract bool HasOneWriter { get; }

    /// <summary>Element i takes the schema from version i to i + 1. A released element never changes.</summary>
    protected abstract string[] Migrations { get; }

    /// <summary>A query that counts the tables named downrun_schema.</summary>
    protected abstract string CountSchemaTables { get; }

    /// <summary>Fails if the schema is of a newer version.</summary>
    public virtual Task<bool> HasSchemaAsync() => UseAsync(async connection => await ReadVersionAsync(connection) > 0);

    /// <summary>Creates or updates the schema. Any number of processes may do so at once.</summary>
    public virtual Task MigrateAsync() => UseAsync(async connection =>
    {
        if (await ReadVersionAsync(connection) < Migrations.Length)
        {
            await BeginMigrationAsync(connection);
            string pending = string.Concat(Migrations[await ReadVersionAsync(connection)..]);
            await ExecuteAsync(connection, $"{pending} UPDATE downrun_schema SET version = {Migrations.Length};");
            await ExecuteAsync(connection, "COMMIT");
        }

        return true;
    });

    public Task<IReadOnlyList<(string Id, byte[] Content)>> ReadAllAsync(string name, string idPrefix)
    {
        // A whole id is found by the index.
        string job = idPrefix.Length == JobStatus.IdLength ? "job" : "substr(job, 1, length(@job))";
        return QueryAsync($"SELECT job, content FROM downrun_rows WHERE name = @name AND {job} = @job", idPrefix, name);
    }

    public async Task<byte[]?> ReadAsync(string id, string name)
    {
        const string Query = "SELECT job, content FROM downrun_rows WHERE name = @name AND job = @job";
        return await QueryAsync(Query, id, name) is [var row] ? row.Content : null;
    }

    public virtual Task DeleteAsync(string id) => QueryAsync("DELETE FROM downrun_rows WHERE job = @job", id, "");

    /// <summary>Writes the row if it still holds <paramref name="old"/>, or for null if it is missing. Returns whether it did.</summary>
    public async Task<bool> SwapAsync(string id, string name, byte[]? old, byte[] content)
    {
        string write = old is null
            ? "INSERT INTO downrun_rows (job, name, version, content) VALUES (@job, @name, 1, @content) ON CONFLICT DO NOTHING"
            : "UPDATE downrun_rows SET version = version + 1, content = @content WHERE name = @name AND job = @job AND content = @old";
        return (await QueryAsync($"{write} RETURNING job, content", id, name, ("content", content), ("old", old ?? []))).Count > 0;
    }

    /// <summary>Removes the last traces of the jobs that this process has deleted. It may rewrite the whole store.</summary>
    public virtual Task ScrubAsync() => Task.CompletedTask;

    public virtual void RequirePresent()
    {
    }

    public abstract JobException? Explain(Exception failure);

    /// <summary>The first migration's common part.</summary>
    protected static string CreateRows(string binaryType) => $"""
        CREATE TABLE downrun_schema (version integer NOT NULL);
        INSERT INTO downrun_schema VALUES (0);
        CREATE TABLE downrun_rows (
            job text NOT NULL, name text NOT NULL, version integer NOT NULL, content {binaryType} NOT NULL, PRIMARY KEY (name, job));
        """;

    protected static async Task<object?> ExecuteAsync(DbConnection connection, string sql)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return await command.ExecuteScalarAsync();
    }

    protected abstract Task<DbConnection> OpenAsync();

    /// <summary>Begins a transaction that no other migration runs beside.</summary>
    protected abstract Task BeginMigrationAsync(DbConnection connection);

    protected async Task<T> UseAsync<T>(Func<DbConnection, Task<T>> use)
    {
        try
        {
            using DbConnection connection = await OpenAsync();
            return await use(connection);
        }
        catch (Exception failure) when (Explain(failure) is { } explained)
        {
            throw explained;
        }
    }

    private static void AddParameter(DbCommand command, string name, object value)
    {
        DbParameter parameter = command.CreateParameter();
        (parameter.ParameterName, parameter.Value) = (name, value);
        command.Parameters.Add(parameter);
    }

    private async Task<int> ReadVersionAsync(DbConnection connection)
    {
        int version = await ReadNumberAsync(CountSchemaTables) == 0 ? 0 : await ReadNumberAsync("SELECT version FROM downrun_schema");
        return version <= Migrations.Length
            ? Math.Max(version, 0)
            : throw new JobException(
                JobProblem.NewerVersion, $"A newer version of Downrun wrote {Name}. Upgrade to use it; it was left as it is.");

        async Task<int> ReadNumberAsync(string sql) => Convert.ToInt32(await ExecuteAsync(connection, sql), CultureInfo.InvariantCulture);
    }

    private Task<IReadOnlyList<(string Id, byte[] Content)>> QueryAsync(
        string sql, string job, string name, params (string Name, byte[] Value)[] blobs) =>
        UseAsync<IReadOnlyList<(string, byte[])>>(async connection =>
        {
            using DbCommand command = connection.CreateCommand();
            command.CommandText = sql;
            AddParameter(command, "job", job);
            AddParameter(command, "name", name);
            Array.ForEach(blobs, blob => AddParameter(command, blob.Name, blob.Value));
            using DbDataReader reader = await command.ExecuteReaderAsync();
            var rows = new List<(string, byte[])>();
            while (await reader.ReadAsync())
            {
                rows.Add((reader.GetString(0), reader.GetValue(1) as byte[] ?? []));
            }

            return rows;
        });
}
