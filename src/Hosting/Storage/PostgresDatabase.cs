using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Downrun.Grains;
using Npgsql;

namespace Downrun.Hosting.Storage;

/// <summary>Jobs and the cluster's membership in PostgreSQL. The name of everything that it creates begins with <c>downrun_</c>.</summary>
internal sealed class PostgresDatabase : JobDatabase
{
    /// <summary>Any number that all silos agree on: "downrun" in ASCII.</summary>
    private const long MigrationLock = 0x646F776E72756E;

    private static readonly string Queries = $"{RowQueries.For(holdOwner: "FOR SHARE")}, {MembershipSchema.Queries}";

    /// <param name="connection">A connection string or a URL.</param>
    /// <param name="variable">Reads a variable; by default from the environment.</param>
    public PostgresDatabase(string connection, Func<string, string?>? variable = null)
    {
        PostgresSettings settings = PostgresConnectionText.Parse(connection, variable);
        NpgsqlConnectionStringBuilder driver = settings.Driver;
        string[] hosts = driver.Host!.Split(',');
        string place = hosts.Length > 1 ? string.Join(',', hosts.Distinct()) : $"{hosts[0]}:{driver.Port}";
        Name = $"the database {driver.Database ?? driver.Username} at {place}";
        try
        {
            DataSource = new PostgresConnections(settings, Queries);
        }
        catch (ArgumentException failure)
        {
            throw new JobException(JobProblem.Refused, $"The settings of {Name} do not go together: {failure.Message}");
        }
    }

    public override string Invariant => "Npgsql";

    public override DbDataSource DataSource { get; }

    public override string Name { get; }

    public override bool HasOneWriter => false;

    public override bool IsUp => ((PostgresConnections)DataSource).IsUp;

    /// <summary>Release 1.0.0 also made the table OrleansQuery. It stays, since another application may use it.</summary>
    protected override Dialect Dialect { get; } = new(
        Blob: "bytea",
        Begin: "BEGIN ISOLATION LEVEL READ COMMITTED",
        LockSchema: $"SELECT pg_advisory_xact_lock({MigrationLock})::text",
        FindSchema: "SELECT 1 FROM pg_tables WHERE tablename = 'downrun_schema' AND schemaname = current_schema()",
        CreateMembers: MembershipSchema.Create,
        DropQueries: "DROP VIEW IF EXISTS downrun_queries CASCADE",
        IsMember: MembershipSchema.IsNotDead);

    /// <summary>Refuses to change the schema under the silos of another release.</summary>
    public override async Task MigrateAsync()
    {
        await new Roll(this).CallAsync(await ReadVersionAsync());
        await base.MigrateAsync();
    }

    public override Task ShowPresenceAsync() => ExecuteAsync(Roll.Sign);

    public override JobException? Explain(Exception failure) =>
        failure is DbException or SocketException or TimeoutException or IOException or CryptographicException
            ? new(JobProblem.Storage, $"Cannot use {Name}: {CauseOf(failure).TrimEnd('.')}.")
            : null;

    /// <summary>
    /// Null if the server takes a connection that can write; else why not. What no waiting mends, such as a wrong password, is thrown.
    /// </summary>
    public async Task<Obstacle?> FindObstacleAsync(CancellationToken cancellation)
    {
        try
        {
            using DbConnection connection = await DataSource.OpenConnectionAsync(cancellation);
            return await connection.ExecuteAsync("SHOW transaction_read_only").WaitAsync(cancellation) is "on"
                ? new Obstacle($"Cannot use {Name}: it is read-only.", IsRefusal: false)
                : null;
        }
        catch (Exception failure) when (Explain(failure) is { } explained)
        {
            return MayPass(failure) ? new Obstacle(explained.Message, failure is PostgresException) : throw explained;
        }
    }

    protected override async Task<DbConnection> OpenAsync() => await DataSource.OpenConnectionAsync();

    private static string CauseOf(Exception failure) => failure switch
    {
        PostgresException server => server.MessageText,
        AggregateException several => string.Join("; ", several.InnerExceptions.Select(CauseOf).Distinct()),
        NpgsqlException when failure.Message.StartsWith("\"Password\" authentication", StringComparison.Ordinal) =>
            "it asks for the password in the clear, and was not sent it. Verify it with sslmode=verify-full, or give require_auth=password",
        NpgsqlException when failure.Message.StartsWith("SSL connection requested", StringComparison.Ordinal) =>
            "it has no TLS, which sslmode asks for. Beyond loopback that is verify-full, unless the connection gives another",
        AuthenticationException =>
            $"its TLS or its certificate is not what sslmode and sslrootcert ask for ({failure.GetBaseException().Message})",
        _ => failure.InnerException is { } cause ? CauseOf(cause) : failure.Message,
    };

    /// <summary>
    /// The two classes are those of a login and of a database's name. A pooler gives one code for all, so no others are told apart.
    /// </summary>
    private static bool MayPass(Exception failure) => failure switch
    {
        PostgresException server => server.SqlState[..2] is not ("28" or "3D"),
        AggregateException several => several.InnerExceptions.Any(MayPass),
        AuthenticationException => false,
        SocketException or TimeoutException or EndOfStreamException => true,
        NpgsqlException { InnerException: null } => failure.Message.StartsWith("No suitable host", StringComparison.Ordinal),
        _ => failure.InnerException is { } cause && MayPass(cause),
    };
}

/// <param name="IsRefusal">The server has answered, and said no.</param>
internal sealed record Obstacle(string Message, bool IsRefusal);
