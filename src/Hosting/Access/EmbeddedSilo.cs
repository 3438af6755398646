using System.Net;
using Downrun.Grains;
using Downrun.Grains.Jobs;
using Downrun.Hosting.Storage;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Downrun.Hosting.Access;

/// <summary>A silo inside the console's own process: on SQLite, with no socket, running only what it is given.</summary>
internal static class EmbeddedSilo
{
    /// <summary>Never bound: a silo merely needs an address for a name.</summary>
    private static readonly IPEndPoint Address = new(IPAddress.Loopback, 1);

    /// <summary>Returns to the caller at once, and starts on the thread pool. Dispose of the client to save and stop its jobs.</summary>
    public static Task<JobClient> StartAsync(DataFolder folder, int? threads = null) =>
        StartAsync(folder,
            new GrainSettings { Threads = threads ?? Environment.ProcessorCount, Cache = folder.Cache, OpenJournal = folder.OpenJournal });

    public static Task<JobClient> StartAsync(DataFolder folder, GrainSettings settings) => Task.Run(async () =>
    {
        SqliteDatabase database = folder.Database;
        await database.MigrateAsync();
        ServiceProvider services = new ServiceCollection().AddLogging().AddOrleans(silo =>
        {
            silo.UseDownrun(settings, database, folder.Locks);
            silo.UseDevelopmentClustering(Address);
            silo.Configure<EndpointOptions>(options =>
            {
                options.AdvertisedIPAddress = Address.Address;
                options.SiloPort = Address.Port;
                options.GatewayPort = 0;
            });
            RemoveSockets(silo.Services);
        }).BuildServiceProvider();

        await services.GetRequiredService<Orleans.Runtime.Silo>().StartAsync(CancellationToken.None);
        return new JobClient(services.GetRequiredService<IGrainFactory>(), services.GetRequiredService<RunningJobs>().StopAllAsync);
    });

    private static void RemoveSockets(IServiceCollection services)
    {
        for (int i = 0; i < services.Count; i++)
        {
            if (services[i].ServiceType == typeof(IConnectionListenerFactory))
            {
                services[i] = new ServiceDescriptor(typeof(IConnectionListenerFactory), services[i].ServiceKey, new DeafListener());
            }
        }
    }

    private sealed class DeafListener : IConnectionListenerFactory, IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> _unbound = new();

        public EndPoint EndPoint => Address;

        public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) => new(this);

        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) => new(_unbound.Task);

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

        public ValueTask DisposeAsync()
        {
            _unbound.TrySetResult(null);
            return default;
        }
    }
}
