using System.Net;
using System.Net.Sockets;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.Silo.Telemetry;
using Downrun.Silo.Web;
using Downrun.Silo.Workers;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Downrun.Silo.Startup;

/// <summary>Puts the <c>downrun-silo</c> process together, and runs it until it is told to stop.</summary>
internal static partial class SiloHost
{
    /// <summary>Time to drain and to leave the cluster, within the 30 seconds that Kubernetes gives by default.</summary>
    public static readonly TimeSpan ShutdownTime = TimeSpan.FromSeconds(25);

    private static readonly TimeSpan TendingPeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ExpiryWarning = TimeSpan.FromDays(30);

    public static Task RunAsync(SiloSettings settings) => RunAsync(settings, _ => { });

    /// <param name="settings">From the command line.</param>
    /// <param name="configure">Has the last word on the services, for a program that hosts a silo.</param>
    public static async Task RunAsync(SiloSettings settings, Action<IServiceCollection> configure)
    {
        RequireFree(new IPEndPoint(settings.Address, settings.SiloPort), "--silo-port");
        RequireFree(new IPEndPoint(settings.Address, settings.GatewayPort), "--gateway-port");
        foreach (IPAddress address in settings.HttpAddresses)
        {
            RequireFree(new IPEndPoint(address, settings.HttpPort), "--http-port", "--http-address");
        }

        JobDatabase database = settings.Cluster ?? (JobDatabase)settings.Data.Database;
        if (settings.Cluster is null)
        {
            await database.MigrateAsync();
        }

        using IHost host = CreateBuilder(settings, database, new SiloKeys(settings, database)).ConfigureServices(configure).Build();
        ILogger logger = host.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloHost));
        if (!Gmp.IsAvailable)
        {
            LogWarning(logger, Gmp.Absence);
        }

        CancellationToken stopping = host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        try
        {
            await host.StartAsync();
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // A signal has cut the start short, which is no failure. Orleans refuses to stop a silo that has not started.
            return;
        }

        LogStart(logger, settings, database);
        try
        {
            await TendStoreAsync(database, logger, stopping);
        }
        finally
        {
            await host.StopAsync();
        }
    }

    /// <summary>The web server comes first, so that probes are answered while the silo waits for its database, joins and drains.</summary>
    private static IHostBuilder CreateBuilder(SiloSettings settings, JobDatabase database, SiloKeys keys) => new HostBuilder()
        .ConfigureAppConfiguration(configuration => configuration.AddEnvironmentVariables())
        .ConfigureHostOptions(options => options.ShutdownTimeout = ShutdownTime)
        .ConfigureServices(services => services.AddSingleton(settings).AddSingleton<Readiness>().AddSiloTelemetry(settings))
        .ConfigureSlimWebHost(
            web => HttpEndpoints.Configure(web, settings, database),
            options => options.SuppressEnvironmentConfiguration = true)
        .ConfigureServices(services =>
        {
            if (settings.Cluster is not null)
            {
                services.AddSingleton(settings.Cluster).AddHostedService<DatabaseWatch>();
            }

            services.AddSingleton(keys).AddHostedService(_ => keys);
            if (settings.Invite is not null)
            {
                services.AddSingleton(provider => ActivatorUtilities.CreateInstance<Inviter>(provider, database))
                    .AddHostedService(provider => provider.GetRequiredService<Inviter>());
            }
        })
        .UseOrleans(silo =>
        {
            silo.UseUnattendedDownrun(settings, database);
            if (settings.Tls is not null || !settings.IsInsecure)
            {
                silo.UseMutualTls(() => keys.Credentials);
            }
        });

    /// <summary>Returns when the silo is told to stop, and fails when its data folder has been removed.</summary>
    private static async Task TendStoreAsync(JobDatabase database, ILogger logger, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            await Task.Delay(TendingPeriod, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            database.RequirePresent();
            try
            {
                await database.ScrubAsync();
            }
            catch (JobException failure) when (failure.Problem == JobProblem.Storage)
            {
                LogWarning(logger, $"Traces of deleted jobs remain until the next one is deleted. {failure.Message}");
            }
        }
    }

    private static void LogStart(ILogger logger, SiloSettings settings, JobDatabase database)
    {
        if (settings.Tls?.Certificate.NotAfter.ToUniversalTime() is DateTime expiry)
        {
            LogTls(logger, expiry - DateTime.UtcNow < ExpiryWarning ? LogLevel.Warning : LogLevel.Information, expiry);
        }

        var endpoint = new IPEndPoint(settings.HttpAddresses[0], settings.HttpPort);
        LogPage(logger, settings.ServesTls ? "https" : "http", endpoint, settings.Data.OwnerTokenFile);
        LogReady(logger, settings.Address, settings.SiloPort, settings.GatewayPort, settings.Threads, database.Name);
    }

    /// <summary>Orleans asks to share its ports, so on Linux a second silo would bind them without an error.</summary>
    private static void RequireFree(IPEndPoint endpoint, string portOption, string addressOption = "--address")
    {
        try
        {
            using var probe = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(endpoint);
        }
        catch (SocketException failure)
        {
            string culprit = failure.SocketErrorCode == SocketError.AddressNotAvailable ? addressOption : portOption;
            throw new JobException(
                JobProblem.Unreachable, $"Cannot listen on {endpoint}: {failure.Message}. Choose another with {culprit}.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    private static partial void LogWarning(ILogger logger, string warning);

    [LoggerMessage(Message = "This silo's certificate expires on {Expiry:yyyy-MM-dd}.")]
    private static partial void LogTls(ILogger logger, LogLevel level, DateTime expiry);

    [LoggerMessage(LogLevel.Information, "The status page is at {Scheme}://{Endpoint}/ and the owner's token in {TokenFile}")]
    private static partial void LogPage(ILogger logger, string scheme, IPEndPoint endpoint, string tokenFile);

    [LoggerMessage(
        LogLevel.Information,
        "Ready on {Address}, silo port {SiloPort}, gateway port {GatewayPort}, with {Threads} threads, on {Database}.")]
    private static partial void LogReady(ILogger logger, IPAddress address, int siloPort, int gatewayPort, int threads, string database);
}
