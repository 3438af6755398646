using System.Data.Common;
using System.Globalization;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Storage.Migrations;

namespace Downrun.Hosting.Storage;

/// <summary>A store: its connections and the version of its schema. What it holds is in the SQL that SQLite and PostgreSQL share.</summary>
internal abstract partial class JobDatabase : IJobDatabase
{
    /// <summary>The name by which Orleans knows the driver.</summary>
    public abstract string Invariant { get; }

    public abstract DbDataSource DataSource { get; }

    /// <summary>Names the database in messages, without any password.</summary>
    public abstract string Name { get; }

    public abstract bool HasOneWriter { get; }

    public virtual bool IsUp => true;

    protected abstract Dialect Dialect { get; }

    /// <summary>0 if it has no schema. Fails if that is of a newer version.</summary>
    public virtual Task<int> ReadVersionAsync() => UseAsync(ReadVersionAsync);

    /// <summary>Creates or updates the schema, whole or not at all. Any number of processes may do so at once.</summary>
    public virtual Task MigrateAsync() => UseAsync(MigrateAsync);

    /// <summary>Migrates an old store. False if there is none, which this does not create.</summary>
    public async Task<bool> TryOpenAsync()
    {
        int version = await ReadVersionAsync();
        await (version is > 0 and < Schema.Version ? MigrateAsync() : Task.CompletedTask);
        return version > 0;
    }

    /// <summary>Removes the last traces of the jobs that this process has deleted. It may rewrite the whole store.</summary>
    public virtual Task ScrubAsync() => Task.CompletedTask;

    public virtual Task ShowPresenceAsync() => Task.CompletedTask;

    public virtual void RequirePresent()
    {
    }

    public abstract JobException? Explain(Exception failure);

    public Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object[] values) =>
        UseAsync(connection => connection.QueryAsync(sql, read, values));

    /// <summary>Whether the statements return a row.</summary>
    public async Task<bool> ExecuteAsync(string sql, params object[] values) => (await QueryAsync(sql, _ => true, values)).Count > 0;

    /// <summary>Returns whether there was anything to do.</summary>
    public async Task<bool> MigrateAsync(DbConnection connection) =>
        await ReadVersionAsync(connection) < Schema.Version && await InTransactionAsync(connection, async () =>
        {
            await connection.ExecuteAsync(Dialect.LockSchema);
            await Schema.MigrateAsync(connection, Dialect, await ReadVersionAsync(connection));
        });

    protected abstract Task<DbConnection> OpenAsync();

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

    protected async Task<int> ReadVersionAsync(DbConnection connection)
    {
        object? stored = await connection.ExecuteAsync(Dialect.FindSchema) is null
            ? 0
            : await connection.ExecuteAsync("SELECT version FROM downrun_schema");
        int version = Convert.ToInt32(stored, CultureInfo.InvariantCulture);
        return version <= Schema.Version
            ? Math.Max(version, 0)
            : throw new JobException(
                JobProblem.NewerVersion, $"A newer version of Downrun wrote {Name}. Upgrade to use it; it was left as it is.");
    }

    private async Task<bool> InTransactionAsync(DbConnection connection, Func<Task> change)
    {
        await connection.ExecuteAsync(Dialect.Begin);
        try
        {
            await change();
            await connection.ExecuteAsync("COMMIT");
            return true;
        }
        catch
        {
            // SQLite's pool would hand the connection on with its transaction open.
            await ((Task)connection.ExecuteAsync("ROLLBACK")).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }
}

/// <summary>Where the two databases differ.</summary>
/// <param name="Blob">The type of bytes.</param>
/// <param name="Begin">Begins a transaction that writes.</param>
/// <param name="LockSchema">Waits in it until no other migration runs.</param>
/// <param name="FindSchema">Returns a row if the table downrun_schema exists.</param>
/// <param name="CreateMembers">The tables of the members.</param>
/// <param name="DropQueries">Removes the copy of Orleans' statements that the first schema kept.</param>
/// <param name="IsMember">False if the cluster has declared dead the silo with the address, port and generation @p3, @p4 and @p5.</param>
internal sealed record Dialect(
    string Blob, string Begin, string LockSchema, string FindSchema, string CreateMembers, string DropQueries, string IsMember);
