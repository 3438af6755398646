using System.Data.Common;
using Downrun.Grains;
using Npgsql;

namespace Downrun.Hosting.Storage;

/// <summary>
/// A process's connections to PostgreSQL. A cluster may have more silos than the server has connections, so a silo keeps none
/// that it is not using, gives up a busy one now and then, and waits its turn when the server is full.
/// </summary>
internal sealed class PostgresConnections : DbDataSource
{
    private const int MostConnections = 3;
    private const int LifetimeSeconds = 3;
    private const int ConnectSeconds = 10;
    private const int HostRecheckSeconds = 2;

    /// <summary>Spans the gaps in a burst of statements. An idle silo has three bursts in ten seconds.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(150);

    private static readonly Retries WhileFull = new(MayBeFull, TimeSpan.FromSeconds(10)) { Pause = TimeSpan.FromMilliseconds(150) };

    private readonly NpgsqlDataSource _pool;
    private readonly Timer _closer;
    private readonly string _queries;

    /// <param name="settings">Of the driver.</param>
    /// <param name="queries">What Orleans is to find in its table of queries, as rows of a VALUES clause.</param>
    public PostgresConnections(PostgresSettings settings, string queries)
    {
        _pool = new NpgsqlDataSourceBuilder(settings.Driver.ConnectionString)
            .UseSslClientAuthenticationOptionsCallback(settings.AdjustTls)
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
            .Build();
        _closer = new Timer(_ => _pool.Clear());
        _queries = queries;
    }

    /// <summary>Without the password.</summary>
    public override string ConnectionString => _pool.ConnectionString;

    /// <summary>Whether the last connection could be opened.</summary>
    public bool IsUp { get; private set; } = true;

    public static NpgsqlConnectionStringBuilder DefaultSettings() => new()
    {
        MaxPoolSize = MostConnections,
        ConnectionLifetime = LifetimeSeconds,
        Timeout = ConnectSeconds,
        HostRecheckSeconds = HostRecheckSeconds,
        ApplicationName = "downrun",
        ClientEncoding = "UTF8",
        GssEncryptionMode = GssEncryptionMode.Disable,
    };

    /// <summary>Orleans calls this only to learn the driver's type.</summary>
    protected override DbConnection CreateDbConnection() => _pool.CreateConnection();

    protected override async ValueTask<DbConnection> OpenDbConnectionAsync(CancellationToken cancellationToken = default)
    {
        Task<NpgsqlConnection> opening = WhileFull.RunAsync(() => _pool.OpenConnectionAsync(cancellationToken).AsTask(), cancellationToken);
        await ((Task)opening).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        IsUp = opening.IsCanceled ? IsUp : opening.IsCompletedSuccessfully;

        // A connection that is still in use when the pool is cleared is closed on its return.
        _closer.Change(Linger, Timeout.InfiniteTimeSpan);
        return new OwnQueriesConnection(await opening.ConfigureAwait(false), _queries);
    }

    protected override void Dispose(bool disposing)
    {
        _closer.Dispose();
        _pool.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Among several hosts, Npgsql passes over one that was full a moment ago, and then finds none.</summary>
    private static bool MayBeFull(Exception failure) => failure switch
    {
        PostgresException server => server.SqlState == PostgresErrorCodes.TooManyConnections,
        NpgsqlException { InnerException: null } => failure.Message.StartsWith("No suitable host", StringComparison.Ordinal),
        AggregateException several => several.InnerExceptions.Any(MayBeFull),
        _ => failure.InnerException is { } cause && MayBeFull(cause),
    };
}
