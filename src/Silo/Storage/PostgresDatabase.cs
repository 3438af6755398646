using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Downrun.Grains;
using Npgsql;

namespace Downrun.Silo.Storage;

/// <summary>Jobs and the cluster's membership in PostgreSQL. The name of everything that it creates begins with <c>downrun_</c>.</summary>
internal sealed class PostgresDatabase : JobDatabase
{
    /// <summary>Any number that all silos agree on: "downrun" in ASCII.</summary>
    private const long MigrationLock = 0x646F776E72756E;

    private const string Queries = $"{RowQueries}, {MembershipSchema.Queries}";

    /// <summary>Nothing reads this by itself. A view of it named OrleansQuery lets a console of 1.0.0 use <c>--cluster</c>.</summary>
    private const string CreateQueriesView = $"CREATE VIEW downrun_queries (QueryKey, QueryText) AS VALUES {Queries};";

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

    protected override string[] Migrations => [CreateRows("bytea") + MembershipSchema.Create + CreateQueriesView];

    protected override string CountSchemaTables =>
        "SELECT count(*) FROM pg_tables WHERE tablename = 'downrun_schema' AND schemaname = current_schema()";

    public override JobException? Explain(Exception failure) =>
        failure is DbException or SocketException or TimeoutException or IOException or CryptographicException
            ? new(JobProblem.Storage, $"Cannot use {Name}: {CauseOf(failure).TrimEnd('.')}.")
            : null;

    /// <summary>
    /// Null if the server takes a connection; else why not, if that may pass. What will not pass, such as a wrong password, is thrown.
    /// </summary>
    public async Task<string?> FindObstacleAsync(CancellationToken cancellation)
    {
        try
        {
            using DbConnection connection = await DataSource.OpenConnectionAsync(cancellation);
            await ExecuteAsync(connection, "SELECT 1").WaitAsync(cancellation);
            return null;
        }
        catch (Exception failure) when (Explain(failure) is { } explained)
        {
            return MayPass(failure) ? explained.Message : throw explained;
        }
    }

    protected override async Task<DbConnection> OpenAsync() => await DataSource.OpenConnectionAsync();

    protected override async Task BeginMigrationAsync(DbConnection connection)
    {
        await ExecuteAsync(connection, "BEGIN ISOLATION LEVEL READ COMMITTED");
        await ExecuteAsync(connection, $"SELECT pg_advisory_xact_lock({MigrationLock})");
    }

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

    /// <summary>The classes of errors are a lost connection, a lack of resources, and a server that starts or stops.</summary>
    private static bool MayPass(Exception failure) => failure switch
    {
        PostgresException server => server.SqlState[..2] is "08" or "53" or "57",
        AggregateException several => several.InnerExceptions.Any(MayPass),
        AuthenticationException => false,
        SocketException or TimeoutException or EndOfStreamException => true,
        NpgsqlException { InnerException: null } => failure.Message.StartsWith("No suitable host", StringComparison.Ordinal),
        _ => failure.InnerException is { } cause && MayPass(cause),
    };
}
