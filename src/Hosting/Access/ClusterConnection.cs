using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory.Jobs;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;

namespace Downrun.Hosting.Access;

/// <summary>How to reach a cluster: through its database, or through gateways.</summary>
internal sealed record ClusterConnection
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    /// <summary>A script may start a silo and a console at once.</summary>
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(8);

    /// <summary>A PostgreSQL connection string or URL. The credentials come from there.</summary>
    public string? Database { get; init; }

    /// <summary>HOST:PORT, separated by commas. It takes precedence over <see cref="Database"/>.</summary>
    public string? Gateways { get; init; }

    /// <summary>Has the credentials for <see cref="Gateways"/>.</summary>
    public DataFolder? Data { get; init; }

    /// <summary>A folder of <see cref="TlsCredentials"/>, in place of the cluster's own.</summary>
    public string? Tls { get; init; }

    /// <summary>Connects in the clear, unless <see cref="Tls"/> is given.</summary>
    public bool IsInsecure { get; init; }

    /// <summary>Finds the addresses of a gateway's name.</summary>
    public Func<string, Task<IPAddress[]>> Resolve { get; init; } = Dns.GetHostAddressesAsync;

    public async Task<JobClient> ConnectAsync(CancellationToken cancellation)
    {
        NamedGateways? named = Gateways is null ? null : new NamedGateways(Gateways, Resolve);
        PostgresDatabase? database = named is null ? await OpenDatabaseAsync() : null;
        Func<TlsCredentials[]>? credentials = await ChooseCredentialsAsync(database);
        long start = Stopwatch.GetTimestamp();
        ServiceProvider services = new ServiceCollection().AddLogging().AddOrleansClient(client =>
        {
            client.Configure<ClusterOptions>(ClusterIdentity.Apply);
            client.Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = NamedGateways.RefreshPeriod);
            client.Configure<ClientMessagingOptions>(options => options.ResponseTimeout = ClusterIdentity.ResponseTimeout);
            client.Configure<ConnectionOptions>(options => options.ConnectionRetryDelay = RetryPause / 2);
            client.UseConnectionRetryFilter((failure, stop) => WaitForStartAsync(failure, start, stop));
            if (database is null)
            {
                client.Services.AddSingleton<IGatewayListProvider>(named!);
            }
            else
            {
                client.UseAdoNetClustering(options => (options.Invariant, options.DataSource) = (database.Invariant, database.DataSource));
            }

            if (credentials is not null)
            {
                client.UseMutualTls(credentials);
            }
        }).BuildServiceProvider();

        IClusterClient cluster = services.GetRequiredService<IClusterClient>();
        var lifetime = (IHostedService)cluster;
        try
        {
            await lifetime.StartAsync(cancellation).WaitAsync(ConnectPatience, cancellation);
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            await services.DisposeAsync();
            string place = named is null ? "that the database lists" : $"at {Gateways}";
            throw new JobException(JobProblem.Unreachable, $"No silo {place} accepted the connection. {named?.Failure ?? Advise(failure)}");
        }

        var jobs = new JobClient(cluster, async () =>
        {
            await lifetime.StopAsync(CancellationToken.None);
            await services.DisposeAsync();
        });
        try
        {
            ClusterIdentity.RequireSameRelease("The cluster", await AskReleaseAsync(cluster, cancellation));
            return jobs;
        }
        catch
        {
            await jobs.DisposeAsync();
            throw;
        }
    }

    /// <summary>The connection string may hold a password.</summary>
    public override string ToString() => Gateways ?? "the cluster's database";

    /// <summary>Orleans gives the socket's error only as text.</summary>
    private static bool FoundNobody(Exception failure) => failure is SiloUnavailableException
        || failure.GetBaseException().Message.Contains(nameof(SocketError.ConnectionRefused), StringComparison.Ordinal);

    /// <summary>Null if the silos know no such call.</summary>
    private static async Task<string?> AskReleaseAsync(IClusterClient cluster, CancellationToken cancellation)
    {
        try
        {
            return await JobClient.CallAsync(() => cluster.GetGrain<IOverviewGrain>(0).GetReleaseAsync(), cancellation);
        }
        catch (Exception failure) when (failure is not (JobException or OperationCanceledException))
        {
            return null;
        }
    }

    private static async Task<bool> WaitForStartAsync(Exception failure, long start, CancellationToken cancellation)
    {
        bool mayBeStarting = FoundNobody(failure) && Stopwatch.GetElapsedTime(start) < StartPatience;
        await Task.Delay(mayBeStarting ? RetryPause : TimeSpan.Zero, cancellation);
        return mayBeStarting;
    }

    private string Advise(Exception failure) => FoundNobody(failure)
        ? "Check that a silo runs, and that this is its --address and gateway port."
        : "The port must be a gateway of this release; an HTTP port, a proxy or a forwarded port takes --server. "
            + "The TLS must fit: a silo with --tls or --insecure needs the same option here"
            + (Gateways is null ? "." : $", and any other must have left its credentials in the data folder {Data?.Path}.");

    private async Task<PostgresDatabase> OpenDatabaseAsync()
    {
        var database = new PostgresDatabase(Database ?? "");
        return await database.ReadVersionAsync() switch
        {
            Schema.Version => database,
            0 => throw new JobException(
                JobProblem.Unreachable, $"No silo has ever run on {database.Name}. Start one with 'downrun-silo --cluster'."),
            _ => throw new JobException(JobProblem.Incompatible, Release.Mismatch($"The last silo on {database.Name}", null)),
        };
    }

    /// <summary>Null for a connection in the clear.</summary>
    private async Task<Func<TlsCredentials[]>?> ChooseCredentialsAsync(PostgresDatabase? database)
    {
        if (Tls is null && IsInsecure)
        {
            return null;
        }

        if (Tls is null && database is null)
        {
            return () => Data is null ? [] : ClusterSecrets.FindCredentials(Data);
        }

        TlsCredentials only = Tls is null
            ? (await ClusterSecrets.LoadAsync(database!)).Authority.IssueForConsole()
            : TlsCredentials.ReadForClient(Tls);
        return () => [only];
    }
}
